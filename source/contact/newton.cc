#include "contact/newton.h"

#include "base/mpi.h"
#include "base/stopwatch.h"

#include <deque>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr int max_steps = 80;

    /// Every point keeps this share of its stiffness in the Jacobian, so that loose blocks stay
    /// put.
    constexpr double least_stiffness = 1e-9;

    /// The linear residual, as a share of the nonlinear one.
    constexpr double forcing = 0.01;

    /// The first step is solved more closely: stuck faces magnify its error into tractions.
    constexpr double first_forcing = 1e-4;

    /// As the rounding ends, its last forces would swing slivers about. This share of the stiffness
    /// calms them. It is lowered whenever it slows the iteration down.
    constexpr double first_calming = 2e-6;

    /// The factor by which the rounding narrows after each full step.
    constexpr double narrowing = 0.3;
  } // namespace

  template <int dim>
  Newton<dim>::Newton(const SystemData<dim> &system, Wirebasket wirebasket,
                      const SolverSettings &settings, Newton *earlier,
                      const Succession<dim> *succession)
      : d(system.space.owned_map), tangent(system, wirebasket), system(system), settings(settings)
  {
    const SpaceData<dim> &space = system.space;
    points.reserve(system.faces->n_points());
    for (const auto &patch : system.faces->patches)
    {
      const auto [below, above] = patch.weight > 0
                                      ? system.motions.blocks.of_patch(*patch.cell, *patch.geometry)
                                      : std::pair(0, 0);
      for (int i = 0; i < dim; ++i)
      {
        points.emplace_back(patch, i, space.grid(), *system.body.contact, below != above);
        weights.push_back(space.mesh.owns(patch.cell->index) ? patch.weight : 0);
      }
    }
    wirebasket.allows_updates = true;
    if (earlier)
    {
      tangent.inherit(earlier->tangent, *succession, wirebasket);
      carry_solution(earlier->system, earlier->d, *succession, system, d);
      stress = earlier->stress;
    }
    method = SolutionMethod::create(system.matrix, std::move(wirebasket), settings,
                                    earlier ? earlier->method.get() : nullptr);
  }

  template <int dim>
  la::Vector Newton<dim>::imbalance(const la::Vector &f) const
  {
    Vectors t;
    for (const ContactPoint<dim> &point : points)
      t.push_back(point.memory.traction -
                  point.residual(point.memory.traction, point.memory.jump, {}));
    la::Vector r(f.map());
    tangent.residual(r, f, d, std::move(t));
    return r;
  }

  template <int dim>
  double Newton<dim>::size_of(const std::function<double(std::size_t)> &square) const
  {
    double sum = 0;
    for (std::size_t q = 0; q < points.size(); ++q)
      if (weights[q] > 0)
        sum += weights[q] / system.faces->patches[q / dim].rigid_stiffness * square(q);
    return std::sqrt(mpi::sum(sum, system.space.communicator()));
  }

  template <int dim>
  double Newton<dim>::merit(const Iterate &x, const Rounding &rounding) const
  {
    return std::hypot(
        norm(x.r), size_of([&](const std::size_t q)
                           { return points[q].residual(x.t[q], x.g[q], rounding).norm_square(); }));
  }

  template <int dim>
  double Newton<dim>::violation(const Iterate &x) const
  {
    std::vector<double> sums(2);
    for (std::size_t q = 0; q < points.size(); ++q)
      if (weights[q] > 0)
      {
        const double size = points[q].residual(x.t[q], x.g[q], {}).norm();
        sums[0] += weights[q] * size;
        sums[1] += weights[q] * size * size;
      }
    mpi::sum(sums, system.space.communicator());
    return sums[0] > 0 ? sums[1] / sums[0] : 0;
  }

  template <int dim>
  typename Newton<dim>::Iterate Newton<dim>::advance(const la::Vector &f, const Iterate &x,
                                                     const Rounding &rounding, const double damping,
                                                     const double tolerance, NewtonStep &step)
  {
    // Each point's traction is eliminated, which leaves a matrix of the usual pattern.
    const std::size_t n = points.size();
    Vectors offsets(n);
    typename Tangent<dim>::Stiffnesses slopes(n);
    {
      typename Tangent<dim>::Stiffnesses exact(n);
      typename Tangent<dim>::Stiffnesses symmetric(n);
      for (std::size_t q = 0; q < n; ++q)
      {
        if (system.faces->patches[q / dim].weight == 0)
          continue;
        const auto linear = points[q].linearise(x.t[q], x.g[q], rounding, stress);
        const Tensor<2, dim> floor((least_stiffness + damping) / points[q].compliance() *
                                   unit_symmetric_tensor<dim>());
        offsets[q] = linear.offset;
        slopes[q] = linear.tangent;
        exact[q] = linear.tangent + floor;
        symmetric[q] = linear.symmetric_part + floor;
      }
      const Stopwatch watch;
      LocalChanges changes = tangent.set(std::move(exact), symmetric, !method->levels());
      const double n_changed = mpi::sum(changes.size(), system.space.communicator());
      step.rebuilt_fraction = n_changed / system.space.mesh.mesh().coarse_cells().size();
      if (n_changed > 0)
        method->update(std::move(changes));
      step.seconds_setting_up = watch.elapsed();
    }

    Iterate full{la::Vector(f.map()), x.r, {}, x.t};
    tangent.subtract_forces(offsets, full.r);
    step.linear_iterations =
        method->solve_perturbed(tangent.lag(), full.r, full.d, tolerance).iterations;
    for (int i = 0; i < f.size(); ++i)
      if (system.constraints.is_fixed(i))
        full.d[i] = 0;
    full.g = tangent.jumps(full.d);
    for (std::size_t q = 0; q < n; ++q)
    {
      full.t[q] += offsets[q] + slopes[q] * full.g[q];
      full.g[q] += x.g[q];
    }
    full.d.add(1, x.d);
    tangent.residual(full.r, f, full.d, full.t);
    return full;
  }

  template <int dim>
  double Newton<dim>::search_line(const Iterate &x, const Iterate &full, const Rounding &rounding,
                                  const double enough) const
  {
    // The forces are linear in the iterate.
    const std::array<double, 3> products = {dot(x.r, x.r), dot(x.r, full.r), dot(full.r, full.r)};
    const auto merit_at = [&](const double a)
    {
      const double faces = size_of(
          [&](const std::size_t q)
          {
            return points[q]
                .residual(x.t[q] + a * (full.t[q] - x.t[q]), x.g[q] + a * (full.g[q] - x.g[q]),
                          rounding)
                .norm_square();
          });
      return std::sqrt((1 - a) * (1 - a) * products[0] + 2 * a * (1 - a) * products[1] +
                       a * a * products[2] + faces * faces);
    };
    const double bound = std::max(merit_at(0), enough);
    double length = 1;
    while (length > 1e-3 && !(merit_at(length) < bound))
      length /= 2;
    return length;
  }

  template <int dim>
  std::pair<double, int> Newton<dim>::largest_motion(const Iterate &x, const Iterate &full) const
  {
    const Grid<dim> &grid = system.space.grid();
    const double n_cells = grid.lower.distance(grid.upper) / grid.smallest_spacing();
    std::pair<double, int> largest(0, -1);
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      if (weights[q] == 0 || !points[q].is_between_blocks)
        continue;
      const auto &patch = system.faces->patches[q / dim];
      const double elastic =
          stress * (10 * n_cells / patch.rigid_stiffness + points[q].compliance());
      if (const double motion = (full.g[q] - x.g[q]).norm() / elastic; motion > largest.first)
      {
        const FreeMotions<dim> &motions = system.motions;
        const auto looseness = [&](const int block)
        { return std::pair(!motions.touches_support[block], -motions.blocks.shape(block).volume); };
        const auto [below, above] = motions.blocks.of_patch(*patch.cell, *patch.geometry);
        largest = {motion, looseness(below) > looseness(above) ? below : above};
      }
    }
    const auto all = mpi::all_gather(std::vector{largest}, system.space.communicator());
    return *std::max_element(all.begin(), all.end());
  }

  template <int dim>
  void Newton<dim>::hold_friction(const Iterate &x, const Rounding &rounding)
  {
    for (std::size_t q = 0; q < points.size(); ++q)
      if (system.faces->patches[q / dim].weight > 0)
        points[q].hold_friction(x.t[q], x.g[q], rounding);
  }

  template <int dim>
  typename Newton<dim>::Result Newton<dim>::solve(const la::Vector &f, const double reference,
                                                  const std::function<void(NewtonStep)> &monitor)
  {
    Iterate x{d, la::Vector(f.map()), {}, {}};
    for (int i = 0; i < f.size(); ++i)
      if (system.constraints.is_fixed(i))
        x.d[i] = f[i];
    x.g = tangent.jumps(x.d);
    for (const ContactPoint<dim> &point : points)
      x.t.push_back(point.memory.traction);
    tangent.residual(x.r, f, x.d, x.t);

    const double unit = size_of([](std::size_t) { return 1.; });
    const double goal = settings.tolerance * reference;
    const auto typical_traction = [&]
    {
      return unit > 0 ? size_of([&](const std::size_t q) { return x.t[q].norm_square(); }) / unit
                      : 0;
    };
    stress = std::max(stress, typical_traction());
    if (stress == 0)
      stress = unit > 0 ? reference / unit : 1;

    // The first step lets nothing slip or open, and shows how much would like to.
    Rounding rounding{0, 0, true};
    double first_width = 0;
    double first_violation = 0;
    double merit_at_fold = 0;
    double damping = 0;
    double calming = first_calming;
    std::deque<double> recent;
    double residual = merit(x, {});
    std::pair<double, int> motion(0, -1);
    for (int count = 0, n_runaways = 0; residual > goal && count < max_steps && n_runaways < 4;
         ++count)
    {
      NewtonStep step;
      const double before = merit(x, rounding);
      const double tolerance =
          std::max((rounding.keeps_state ? first_forcing : forcing) * before, 0.3 * goal);
      const bool is_late = residual < 1e-3 * first_violation;
      const Iterate full =
          advance(f, x, rounding, damping + (is_late ? calming : 0), tolerance, step);
      if (!rounding.keeps_state)
      {
        // A sliver that swings into contact overshoots, and the next step mends that. So a step
        // need only do better than the worst of the last few.
        recent.push_back(before);
        if (recent.size() > 3)
          recent.pop_front();
        const double worst =
            merit_at_fold > 0 ? 0 : *std::max_element(recent.begin(), recent.end());
        step.length = search_line(x, full, rounding, std::max(rounding.width * unit, 0.5 * worst));
      }
      motion = largest_motion(x, full);
      n_runaways = motion.first > 100 ? n_runaways + 1 : 0;
      x.d.sadd(1 - step.length, step.length, full.d);
      x.r.sadd(1 - step.length, step.length, full.r);
      for (std::size_t q = 0; q < points.size(); ++q)
      {
        x.g[q] += step.length * (full.g[q] - x.g[q]);
        x.t[q] += step.length * (full.t[q] - x.t[q]);
      }
      const double previous = std::exchange(residual, merit(x, {}));
      if (is_late && residual > 0.4 * previous && residual < 2 * previous)
        calming /= 4;
      step.residual = residual / reference;
      step.shares = shares([&](const std::size_t q) { return points[q].state(x.t[q], x.g[q]); });
      monitor(step);

      // Once it has stalled, the iteration keeps barely held pieces from overshooting.
      if (step.length < 0.2 && merit_at_fold > 0)
        damping = std::clamp(10 * damping, 1e-7, 1e-3);
      else if (step.length == 1)
        damping /= 10;

      // No descent is left at this width, so the iteration goes back to a smoother problem.
      if (step.length < 0.01 && merit_at_fold > 0)
      {
        rounding.width = std::min(first_width, rounding.width / narrowing);
        damping = 0;
      }

      if (rounding.keeps_state)
      {
        // Where that is the answer, it only has to be solved more closely.
        if (residual <= 2 * merit(x, rounding))
          continue;
        rounding = {first_width = 0.5 * violation(x)};
        first_violation = residual;
        stress = std::max(typical_traction(), first_width);
      }
      else if (rounding.holds_friction)
      {
        if (step.length >= 0.25)
        {
          hold_friction(x, rounding);
          rounding.holds_friction =
              merit(x, {rounding.width, rounding.tether}) > 0.5 * merit_at_fold;
        }
      }
      else if (step.length == 1)
        rounding.width *= narrowing;
      else if (step.length < 0.1)
      {
        // Friction can jam a thin wedge, where the equation has a fold that no descent passes. With
        // the limits held, the problem is convex, and renewing them leads past the fold.
        merit_at_fold = merit(x, rounding);
        hold_friction(x, rounding);
        rounding.holds_friction = true;
      }
      rounding.width = std::max(rounding.width, unit > 0 ? 0.01 * goal / unit : 0);
      rounding.tether = std::pow(rounding.width / first_width, 1.5);
    }
    if (!(residual <= goal))
      return {false, residual / reference, motion.first > 1 ? motion.second : -1};

    d = x.d;
    for (std::size_t q = 0; q < points.size(); ++q)
      if (system.faces->patches[q / dim].weight > 0)
        points[q].remember(x.t[q], x.g[q]);
    return {true, residual / reference};
  }

  template <int dim>
  ContactShares Newton<dim>::shares(const std::function<FaceState(std::size_t)> &state) const
  {
    std::vector<double> sums(3);
    for (std::size_t q = 0; q < points.size(); ++q)
      if (weights[q] > 0)
        sums[int(state(q))] += weights[q];
    mpi::sum(sums, system.space.communicator());
    const double total = sums[0] + sums[1] + sums[2];
    return total > 0 ? ContactShares{sums[0] / total, sums[1] / total, sums[2] / total}
                     : ContactShares();
  }

  template <int dim>
  ContactShares Newton<dim>::shares() const
  {
    return shares([&](const std::size_t q) { return points[q].memory.state; });
  }

  template class Newton<2>;
  template class Newton<3>;
} // namespace msxfem
