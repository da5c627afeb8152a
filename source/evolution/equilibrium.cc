#include "evolution/equilibrium.h"

#include "mechanics/contact/load_steps.h"
#include "solver/coarse/multiscale.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    class LinearEquilibrium : public Equilibrium<dim>
    {
    public:
      LinearEquilibrium(LinearSystem<dim> &system, const SolverSettings &settings,
                        const bool has_successor, LinearEquilibrium *earlier = nullptr,
                        const Succession<dim> *succession = nullptr)
          : system(system), settings(settings), has_successor(has_successor),
            d(system.data().space.owned_map)
      {
        Wirebasket wirebasket =
            settings.method == Method::direct ? Wirebasket() : system.take_wirebasket();
        wirebasket.allows_updates = has_successor;
        if (earlier)
        {
          wirebasket.is_inherited = succession->changes.inherited_cells();
          has_guess = earlier->has_guess;
          carry_solution(earlier->system.data(), earlier->d, *succession, system.data(), d);
        }
        solver = SolutionMethod::create(system.data().matrix, std::move(wirebasket), settings,
                                        earlier ? earlier->solver.get() : nullptr);
        if (has_successor && solver->levels())
          solver->levels()->interiors.keep_factors();
      }

      std::unique_ptr<Equilibrium<dim>> succeed(LinearSystem<dim> &next,
                                                const Succession<dim> &succession) override
      {
        Assert(has_successor, dealii::ExcInternalError());
        return std::make_unique<LinearEquilibrium>(next, settings, true, this, &succession);
      }

      BalanceReport<dim> solve(const Loads<dim> &new_loads, const la::Vector &f,
                               const SolveMonitors &monitors) override
      {
        AssertDimension(f.size(), d.size());
        loads = new_loads;
        for (int i = 0; i < d.size() && has_guess; ++i)
          if (system.data().constraints.is_fixed(i))
            d[i] = f[i];
        BalanceReport<dim> balance;
        balance.report = solver->solve(f, d, monitors.iteration, has_guess);
        balance.error_energy = solver->error_energy();
        if (!balance.report.converged)
          balance.outcome = BalanceReport<dim>::Outcome::not_converged;

        // A step of growth changes the solution little, while other loads may change it wholly.
        has_guess = has_successor && balance.is_found();
        return balance;
      }

      void reset() override { has_guess = false; }
      Displacement<dim> displacement() const override { return {system, loads, d}; }
      const la::Vector &unknowns() const override { return d; }
      const SolutionMethod &method() const override { return *solver; }

    private:
      const LinearSystem<dim> &system;
      SolverSettings settings;
      bool has_successor;
      std::unique_ptr<SolutionMethod> solver;
      Loads<dim> loads;

      la::Vector d;
      bool has_guess = false;
    };

    template <int dim>
    class ContactEquilibrium : public Equilibrium<dim>
    {
    public:
      ContactEquilibrium(LinearSystem<dim> &system, const SolverSettings &settings,
                         ContactEquilibrium *earlier = nullptr,
                         const Succession<dim> *succession = nullptr)
          : steps(system, settings, earlier ? &earlier->steps : nullptr, succession),
            knows_loads(earlier && earlier->knows_loads)
      {
      }

      std::unique_ptr<Equilibrium<dim>> succeed(LinearSystem<dim> &next,
                                                const Succession<dim> &succession) override
      {
        return std::make_unique<ContactEquilibrium>(next, steps.equations.settings, this,
                                                    &succession);
      }

      BalanceReport<dim> solve(const Loads<dim> &loads, const la::Vector &f,
                               const SolveMonitors &monitors) override
      {
        using Outcome = typename BalanceReport<dim>::Outcome;

        // A memory that was restored is that of the first loads that are solved for.
        if (!std::exchange(knows_loads, true))
          steps.loads = loads;
        const ContactReport<dim> report = steps.solve(loads, f, monitors.newton_step);
        return {report.converged() ? Outcome::found
                : report.outcome == ContactReport<dim>::Outcome::no_equilibrium
                    ? Outcome::broken
                    : Outcome::not_converged,
                {report.converged(), report.linear_iterations, report.residual},
                report};
      }

      void keep_part_of_step() override { steps.keep_part_of_step(); }

      void reset() override
      {
        steps.equations.d = 0;
        for (ContactPoint<dim> &point : steps.equations.points)
        {
          point.memory = {};
          point.held = {};
        }
        steps.is_at_start = true;
        steps.reference = 0;
      }

      Displacement<dim> displacement() const override { return steps.displacement(); }
      const la::Vector &unknowns() const override { return steps.equations.d; }
      const SolutionMethod &method() const override { return *steps.equations.method; }
      ContactShares shares() const override { return steps.equations.shares(); }

      FaceMemory<dim> record() const override
      {
        if (steps.is_at_start)
          return {};
        return {record_faces(*steps.system.data().faces, steps.equations.points), steps.reference};
      }

      void restore(const FaceMemory<dim> &memory) override
      {
        const SystemData<dim> &system = steps.system.data();
        steps.is_at_start = mpi::max(!memory.patches.empty(), system.space.communicator()) == 0;
        steps.reference = std::max(steps.reference, memory.largest_load);
        if (!steps.is_at_start)
          restore_faces(memory.patches, system.space.grid(), *system.faces, steps.equations.points);
      }

    private:
      typename ContactSolver<dim>::Implementation steps;
      bool knows_loads;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Equilibrium<dim>> Equilibrium<dim>::create(LinearSystem<dim> &system,
                                                             const SolverSettings &settings,
                                                             const bool has_successor)
  {
    if (system.data().faces)
      return std::make_unique<ContactEquilibrium<dim>>(system, settings);
    return std::make_unique<LinearEquilibrium<dim>>(system, settings, has_successor);
  }

  template class Equilibrium<2>;
  template class Equilibrium<3>;
} // namespace msxfem
