#include "simulation/in_situ.h"

#include "io/output/log/contact_log.h"
#include "io/output/number_text.h"
#include "simulation/processes/process.h"

namespace msxfem
{
  namespace
  {
    /// What counts as moving: the first share of the strain that the in-situ stress stands for, in
    /// the mean, or a jump of the second share of what that stretches a cell.
    constexpr double strain_share = 1e-3;
    constexpr double jump_share = 1e-2;

    /// The energy that the in-situ stress stands for, and its root mean square strain. Both are
    /// rough, since a modulus takes the place of the stiffness.
    template <int dim>
    std::pair<double, double> size_of_stress(const SystemData<dim> &system, const Loads<dim> &loads)
    {
      const Grid<dim> &grid = system.space.grid();
      std::vector<double> sums(3);
      const auto add_cell = [&](const Index<dim> &cell)
      {
        if (!loads.initial_stress || !system.space.mesh.has_rock(cell))
          return;
        const double stress =
            loads.initial_stress(grid.to_user(system.space.mesh.rock_point(cell))).norm();
        const double strain = stress / (2 * system.stiffness(cell)[0][1][0][1]);
        sums[0] += grid.cell_volume() * stress * strain / 2;
        sums[1] += strain * strain;
        ++sums[2];
      };
      mpi::share_errors(system.space.communicator(),
                        [&] { system.space.mesh.for_each_owned_cell(add_cell); });
      mpi::sum(sums, system.space.communicator());
      return {sums[0], std::sqrt(sums[1] / std::max(sums[2], 1.))};
    }

    /// In words, or nothing if the state has stayed at rest.
    template <int dim>
    std::string describe_motion(const Displacement<dim> &state)
    {
      const SpaceData<dim> &space = state.system().space;
      const auto [energy, strain] = size_of_stress(state.system(), state.loads());
      std::vector<double> jumps(space.network().fractures().size());
      for (const FracturePatch<dim> &patch : compute_openings(state).patches)
        jumps[patch.fracture] = std::max(
            jumps[patch.fracture], std::hypot(patch.middle.opening, patch.middle.slip.norm()));
      mpi::max(jumps, space.communicator());
      const auto most = std::max_element(jumps.begin(), jumps.end());
      if (most != jumps.end() && *most > jump_share * strain * space.grid().smallest_spacing())
        return "fractures slip, open or close by up to " + rounded(*most) + ", most of all " +
               space.network().fractures()[most - jumps.begin()].place;
      if (state.strain_energy() > strain_share * strain_share * energy)
        return "the rock deforms, since the stress does not balance its weight or the loads on its "
               "sides";
      return "";
    }
  } // namespace

  template <int dim>
  void settle_in_situ(Run<dim> &run)
  {
    if (!run.setup.in_situ || run.setup.upscaling.sides != UpscalingSides::none)
      return;
    Model<dim> &model = *run.model;
    model.set_loads(*run.setup.in_situ);
    if (run.setup.equilibrate)
    {
      run.log.say("Bringing the in-situ state to rest");
      if (run.solve(Run<dim>::Voice::full))
      {
        log_solve(run);
        const std::string motion = describe_motion(model.displacement());
        run.log.say("In situ, " + (motion.empty() ? "nothing moves" : motion) +
                    ". Results count from there.");
        model.count_from_here();
        run.shown = run.last;
      }
      else if (run.last.imbalance)
        throw UnbalancedLoads("Loads/Equilibrate: " + run.last.imbalance->cause(),
                              "The in-situ state has the tractions of t = 0, and they must carry "
                              "the in-situ stress and the weight.");
      else
      {
        run.log.warn("Loads/Equilibrate: the in-situ state does not come to rest.");
        end_in_last_balance(run, false);
      }
      return;
    }

    const bool is_solved = run.solve(Run<dim>::Voice::quiet);
    const std::string motion = is_solved            ? describe_motion(model.displacement())
                               : run.last.imbalance ? "the loads on a free block do not balance"
                               : run.last.contact   ? "no equilibrium is found for it"
                                                    : "";
    if (!motion.empty())
      run.log.warn("Loads/Total stress: the in-situ state does not stand by itself: " + motion +
                   ". The results include that, as if the loads had caused it. Set "
                   "Loads/Equilibrate = true to let it come to rest first, or check the stress, "
                   "the pressure and " +
                   (run.setup.body.contact ? "the friction."
                                           : "Fractures/Contact, without which faces carry none."));
    model.forget_solves();
    run.record.history = {};
  }

  template void settle_in_situ(Run<2> &);
  template void settle_in_situ(Run<3> &);
} // namespace msxfem
