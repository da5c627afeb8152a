#include "evolution/equilibrium.h"

#include "mechanics/contact/load_steps.h"
#include "solver/coarse/multiscale.h"

namespace msxfem
{
  namespace
  {
    class LinearEquilibrium : public Equilibrium
    {
    public:
      LinearEquilibrium(LinearSystem<2> &system, const SolverSettings &settings,
                        LinearEquilibrium *earlier = nullptr,
                        const Succession<2> *succession = nullptr)
          : system(system), settings(settings), d(system.data().space.owned_map)
      {
        Wirebasket wirebasket =
            settings.method == Method::direct ? Wirebasket() : system.take_wirebasket();
        wirebasket.allows_updates = true;
        if (earlier)
        {
          wirebasket.is_inherited = succession->changes.inherited_cells();
          has_guess = earlier->has_guess;
          carry_solution(earlier->system.data(), earlier->d, *succession, system.data(), d);
        }
        method = SolutionMethod::create(system.data().matrix, std::move(wirebasket), settings,
                                        earlier ? earlier->method.get() : nullptr);
        if (method->levels())
          method->levels()->interiors.keep_factors();
      }

      std::unique_ptr<Equilibrium> succeed(LinearSystem<2> &next,
                                           const Succession<2> &succession) override
      {
        return std::make_unique<LinearEquilibrium>(next, settings, this, &succession);
      }

      Balance solve(const Loads<2> &new_loads, const la::Vector &f,
                    const ContactSolver<2>::Monitor &) override
      {
        loads = new_loads;

        for (int i = 0; i < d.size(); ++i)
          if (system.data().constraints.is_fixed(i))
            d[i] = f[i];
        const SolverReport report = method->solve(f, d, {}, has_guess);
        has_guess = report.converged;
        return {report.converged ? Balance::Outcome::found : Balance::Outcome::not_converged,
                report};
      }

      Displacement<2> displacement() const override { return {system, loads, d}; }
      int n_coarse_unknowns() const override { return method->n_coarse_unknowns(); }
      double error_energy() const override { return method->error_energy(); }

    private:
      const LinearSystem<2> &system;
      SolverSettings settings;
      std::unique_ptr<SolutionMethod> method;
      Loads<2> loads;

      la::Vector d;
      bool has_guess = false;
    };

    class ContactEquilibrium : public Equilibrium
    {
    public:
      ContactEquilibrium(LinearSystem<2> &system, const SolverSettings &settings,
                         ContactEquilibrium *earlier = nullptr,
                         const Succession<2> *succession = nullptr)
          : settings(settings),
            steps(system, settings, earlier ? &earlier->steps : nullptr, succession)
      {
      }

      std::unique_ptr<Equilibrium> succeed(LinearSystem<2> &next,
                                           const Succession<2> &succession) override
      {
        return std::make_unique<ContactEquilibrium>(next, settings, this, &succession);
      }

      Balance solve(const Loads<2> &loads, const la::Vector &f,
                    const ContactSolver<2>::Monitor &monitor) override
      {
        const ContactReport<2> report = steps.solve(loads, f, monitor);
        return {report.converged() ? Balance::Outcome::found
                : report.outcome == ContactReport<2>::Outcome::no_equilibrium
                    ? Balance::Outcome::broken
                    : Balance::Outcome::not_converged,
                {report.converged(), report.linear_iterations, report.residual},
                report};
      }

      Displacement<2> displacement() const override { return steps.displacement(); }
      int n_coarse_unknowns() const override { return steps.equations.method->n_coarse_unknowns(); }
      ContactShares shares() const override { return steps.equations.shares(); }

      FaceMemory record() const override
      {
        return steps.is_at_start ? FaceMemory()
                                 : record_faces(*steps.system.data().faces, steps.equations.points);
      }

      void restore(const FaceMemory &memory) override
      {
        const SystemData<2> &system = steps.system.data();
        steps.is_at_start = mpi::max(!memory.empty(), system.space.communicator()) == 0;
        if (!steps.is_at_start)
          restore_faces(memory, system.space.grid(), *system.faces, steps.equations.points);
      }

    private:
      SolverSettings settings;
      ContactSolver<2>::Implementation steps;
    };
  } // namespace

  std::unique_ptr<Equilibrium> Equilibrium::create(LinearSystem<2> &system,
                                                   const SolverSettings &settings)
  {
    if (system.data().faces)
      return std::make_unique<ContactEquilibrium>(system, settings);
    return std::make_unique<LinearEquilibrium>(system, settings);
  }
} // namespace msxfem
