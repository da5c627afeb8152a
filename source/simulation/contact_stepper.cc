#include "io/output/contact_log.h"
#include "mechanics/system_data.h"
#include "simulation/stepper.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    class ContactStepper : public Stepper<dim>
    {
    public:
      ContactStepper(const Case<dim> &setup, LinearSystem<dim> &system, Log &log)
          : Stepper<dim>(setup, system, log), solver(system, setup.solver)
      {
      }

      Solution<dim> solution() const override
      {
        Solution<dim> result{solver.displacement(),
                             this->step - (contact.failure ? 1 : 0),
                             iterations,
                             report,
                             solver.n_coarse_unknowns(),
                             contact};
        result.contact->shares = solver.shares();
        return result;
      }

      Solution<dim> last_solution() const override
      {
        Solution<dim> result = solution();
        result.history = history;
        return result;
      }

    private:
      bool solve(const Loads<dim> &loads) override
      {
        Log &log = this->log;
        log.begin("solver_iterations", "solving for contact");
        double seconds_setting_up = 0;
        const auto monitor = [&](const NewtonStep &step)
        {
          report.iterations += step.linear_iterations;
          seconds_setting_up += step.seconds_setting_up;
          history.add(report.iterations, step.residual, log);
          history.add_columns({{"step", this->step}, {"nonlinear_iteration", step.number}});
          log.say(describe(step));
        };
        const ContactReport<dim> found = solver.solve(loads, monitor);
        log.transfer("solver_iterations", "solver_setup", seconds_setting_up);
        contact.total_newton_steps += found.newton_steps;
        report.converged = found.converged();
        report.residual = found.residual;
        if (!found.converged())
        {
          contact.failure = found;
          solver.keep_part_of_step();
          log.warn(describe(found, this->step) + " The results are those of " +
                   (found.load_fraction > 0 ? "the last state in balance, at " +
                                                  percent(found.load_fraction) + " of that step."
                    : this->step == 1 ? "the start."
                                      : "step " + std::to_string(this->step - 1) + "."));
          return false;
        }
        contact.newton_steps = found.newton_steps;
        iterations = found.linear_iterations;
        const ContactShares shares = solver.shares();
        log.say("Contact: " + percent(shares.open) + " open, " + percent(shares.slip) +
                " slipping and " + percent(shares.stick) + " stuck, after " +
                std::to_string(found.newton_steps) + " Newton steps and " +
                std::to_string(iterations) + " iterations");
        return true;
      }

      ContactSolver<dim> solver;
      typename Solution<dim>::Contact contact;
      SolverReport report;
      unsigned int iterations = 0;
      History history;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Stepper<dim>> make_contact_stepper(const Case<dim> &setup,
                                                     LinearSystem<dim> &system, Log &log)
  {
    log.begin("solver_setup", "setting the solver up");
    log.transfer("assembly", "solver_setup", system.seconds_for_local_matrices());
    return std::make_unique<ContactStepper<dim>>(setup, system, log);
  }

  template std::unique_ptr<Stepper<2>> make_contact_stepper(const Case<2> &, LinearSystem<2> &,
                                                            Log &);
  template std::unique_ptr<Stepper<3>> make_contact_stepper(const Case<3> &, LinearSystem<3> &,
                                                            Log &);
} // namespace msxfem
