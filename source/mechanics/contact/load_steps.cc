#include "mechanics/contact/load_steps.h"

#include "mechanics/contact/face_tractions.h"
#include "mechanics/contact/mean_updates.h"
#include "mechanics/loads/partial_loads.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The shares of a load step that are solved for are multiples of this.
    constexpr double smallest_part = 1. / 32;

    /// Newton steps for one share. Once a collapse is known, the rest only finds the last state in
    /// balance, with fewer steps for each share, and stops refining it after `steps_to_refine` if
    /// it is near.
    constexpr unsigned int max_steps = 100;
    constexpr unsigned int max_steps_after_collapse = 40;
    constexpr unsigned int steps_to_refine = 60;

    /// Half way, or as near below as the parts allow.
    double part_between(const double low, const double high)
    {
      return smallest_part * std::floor((low + high) / 2 / smallest_part);
    }

    /// Of blocks that leave early and late in a step, the one to name.
    LeavingBlock earlier_or_alone(const LeavingBlock &early, const LeavingBlock &late)
    {
      return early.is_alone || !late.is_alone ? early : late;
    }

    template <int dim>
    LinearSystem<dim> &checked(LinearSystem<dim> &system, const SolverSettings &settings)
    {
      if (!system.data().faces)
        throw InputError(
            "ContactSolver needs a body with contact. Set Body::contact to a FaceLaw.");
      if (settings.method == Method::ms || settings.method == Method::ims)
        throw InputError(
            "Solver/Method: ms and ims do not work with Fractures/Contact. Use cg or direct.");
      return system;
    }
  } // namespace

  template <int dim>
  struct ContactSolver<dim>::Implementation::Path
  {
    /// At the end of a part that starts at `done`.
    Loads<dim> loads(const double done, const double share) const
    {
      Loads<dim> result = share < 1 ? loads_between(from, to, share) : to;
      result.time_step = (share - done) * to.time_step;
      return result;
    }

    /// A part of the step leaves a part of the forces that are out of balance at its start. That
    /// works for a user's own forces too, and for an in-situ stress that is not in balance.
    la::Vector forces(const double share) const
    {
      la::Vector result(f);
      result.add(share - 1, imbalance);
      return result;
    }

    Loads<dim> from;
    const Loads<dim> &to;
    const la::Vector &f;
    la::Vector imbalance;
  };

  template <int dim>
  ContactSolver<dim>::Implementation::Implementation(LinearSystem<dim> &system,
                                                     const SolverSettings &settings,
                                                     Implementation *earlier,
                                                     const Succession<dim> *succession)
      : system(system), equations(checked(system, settings), settings,
                                  earlier ? &earlier->equations : nullptr, succession)
  {
    if (earlier)
      std::tie(loads, reference) = std::tie(earlier->loads, earlier->reference);
  }

  template <int dim>
  Displacement<dim> ContactSolver<dim>::Implementation::displacement() const
  {
    const auto faces = std::make_shared<const FaceTractions<dim>>(read_tractions(equations));
    return Displacement<dim>(Displacement<dim>(system, equations.d), loads, faces);
  }

  template <int dim>
  void ContactSolver<dim>::Implementation::set_loads(const Loads<dim> &new_loads)
  {
    const SystemData<dim> &data = system.data();
    equations.for_each_point(
        [&](const std::size_t q) {
          equations.points[q].set_loads(data.space.network(), data.body, new_loads, is_at_start);
        });
  }

  template <int dim>
  typename ContactSolver<dim>::Implementation::State
  ContactSolver<dim>::Implementation::state() const
  {
    State result{equations.d, {}, {}, equations.stress, loads, is_at_start};
    for (const ContactPoint<dim> &point : equations.points)
    {
      result.memories.push_back(point.memory);
      result.held.push_back(point.held);
    }
    return result;
  }

  template <int dim>
  void ContactSolver<dim>::Implementation::restore(const State &state)
  {
    equations.d = state.d;
    for (std::size_t q = 0; q < state.memories.size(); ++q)
      std::tie(equations.points[q].memory, equations.points[q].held) =
          std::tie(state.memories[q], state.held[q]);
    equations.set_stress(state.stress);
    loads = state.loads;
    is_at_start = state.is_at_start;
    set_loads(loads);
  }

  template <int dim>
  void ContactSolver<dim>::Implementation::keep_part_of_step()
  {
    if (part_of_step)
      restore(*part_of_step);
    part_of_step.reset();
  }

  template <int dim>
  double ContactSolver<dim>::Implementation::share_that_stands(const Path &path, double done,
                                                               double limit,
                                                               Collapse<dim> &collapse)
  {
    const auto cone = [&](const std::size_t q)
    { return collapse.mobilised.empty() ? equations.points[q].cone() : collapse.mobilised[q]; };
    const double start = done;
    while (limit - done > smallest_part)
    {
      // At the very limit there is no single solution, so a share must stand with some room.
      const double share = part_between(done, limit);
      const double beyond = share + smallest_part / 16;
      set_loads(path.loads(start, beyond));
      const auto block = collapse.statics->leaving_block(path.forces(beyond), cone);
      (block ? limit : done) = share;
      if (block)
        collapse.block = earlier_or_alone(*block, collapse.block);
    }
    return done;
  }

  template <int dim>
  ContactReport<dim> ContactSolver<dim>::Implementation::solve(const Loads<dim> &new_loads,
                                                               const la::Vector &f,
                                                               const Monitor &monitor)
  {
    if (!(new_loads.time_step >= 0))
      throw InputError("Loads::time_step must be at least 0.");
    part_of_step.reset();
    if (is_at_start || reference == 0)
      loads = new_loads;
    const State start = state();
    set_loads(new_loads);
    const double on_faces = equations.size_of(
        [&](const std::size_t q) { return equations.points[q].initial_traction().norm_square(); });
    reference = std::max({reference, norm(f), on_faces});

    ContactReport<dim> report;
    double &done = report.load_fraction;
    const auto try_share =
        [&](const double share, const la::Vector &forces, const bool knows_of_collapse)
    {
      for (ContactPoint<dim> &point : equations.points)
        point.start_step();
      if (!is_at_start)
        MeanUpdates<dim>(equations).follow(equations.start(forces).t, false, 0);
      const auto tell = [&](NewtonStep step)
      {
        step.number = ++report.newton_steps;
        step.load_fraction = share;
        report.linear_iterations += step.linear_iterations;
        if (monitor)
          monitor(step);
      };

      // A long part may take more of a fault through its weakening at once than the true path
      // does. So the first jump of a step counts only if the smallest part shows it too.
      std::vector<int> &runaways = report.runaway_fractures;
      const bool may_jump = share - done <= smallest_part || !runaways.empty() || knows_of_collapse;
      const unsigned int most = knows_of_collapse ? max_steps_after_collapse : max_steps;
      NewtonResult<dim> result =
          solve_by_newton(equations, forces, reference, most, may_jump, tell);
      if (result.converged)
      {
        result.runaways.insert(runaways.begin(), runaways.end());
        runaways.assign(result.runaways.begin(), result.runaways.end());
      }
      return result;
    };
    NewtonResult<dim> result = reference > 0 ? try_share(1, f, false) : NewtonResult<dim>{true};
    report.residual = result.residual;
    if (result.converged)
    {
      done = 1;
      loads = new_loads;
      is_at_start = false;
      return report;
    }

    const State failed = state();
    restore(start);
    const Path path{is_at_start ? loads_at_rest(new_loads) : loads, new_loads, f,
                    equations.imbalance(f)};
    restore(failed);

    // A mere failure halves the part that is tried next. After a collapse, the statics say which
    // share to try. If that fails too, the shares lie ever further below, until one stands.
    State reached = start;
    std::optional<Collapse<dim>> collapse;
    double limit = 1;
    double part = 1;
    bool has_jumped = false;
    double retreat = smallest_part / 2;
    for (double share = 1; done < 1;)
    {
      double guess = 0;
      if (result.converged)
      {
        loads = path.loads(done, share);
        done = share;
        if (!result.runaways.empty() && !std::exchange(has_jumped, true))
          part = 1;
        is_at_start = false;
        reached = state();
        if (collapse && report.newton_steps > steps_to_refine && limit - done < 0.2)
          break;
      }
      else
      {
        ++report.n_cuts;
        report.residual = result.residual;
        part = part_between(0, share - done);
        guess = result.collapse ? share_that_stands(path, done, share, *result.collapse) : share;
        if (result.collapse && collapse)
          result.collapse->block = earlier_or_alone(result.collapse->block, collapse->block);
        if (result.collapse)
          collapse = std::move(result.collapse);
        if (collapse)
        {
          limit = collapse->mobilised.empty() ? std::min(guess + smallest_part, share) : share;
          retreat *= 2;
          guess = std::min(guess, limit - retreat);
        }
        restore(reached);
      }
      share = !collapse      ? std::min(done + part, 1.)
              : guess > done ? guess
                             : part_between(done, limit);
      if (share <= done)
        break;
      set_loads(path.loads(done, share));
      result = try_share(share, path.forces(share), collapse.has_value());
    }
    if (done == 1)
    {
      report.residual = result.residual;
      return report;
    }

    part_of_step.emplace(std::move(reached));
    restore(start);
    report.outcome = ContactReport<dim>::Outcome::stalled;
    if (collapse)
    {
      const auto &shape = system.data().motions.blocks.shape(collapse->block.number);
      report.outcome = ContactReport<dim>::Outcome::no_equilibrium;
      report.block_centroid = system.data().space.grid().to_user(shape.centroid);
      report.block_volume = shape.volume;
    }
    return report;
  }

  template struct ContactSolver<2>::Implementation;
  template struct ContactSolver<3>::Implementation;
} // namespace msxfem
