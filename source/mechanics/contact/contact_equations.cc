#include "mechanics/contact/contact_equations.h"

#include "base/mpi.h"
#include "base/stopwatch.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The least damping. Without any, the matrix of a loose block is singular.
    constexpr double least_damping = 1e-6;
  } // namespace

  template <int dim>
  void ContactEquations<dim>::Iterate::move_towards(const Iterate &other, const double share)
  {
    d.sadd(1 - share, share, other.d);
    r.sadd(1 - share, share, other.r);
    for (std::size_t q = 0; q < g.size(); ++q)
    {
      g[q] += share * (other.g[q] - g[q]);
      t[q] += share * (other.t[q] - t[q]);
    }
  }

  template <int dim>
  ContactEquations<dim>::ContactEquations(LinearSystem<dim> &stuck, const SolverSettings &settings,
                                          ContactEquations *earlier,
                                          const Succession<dim> *succession)
      : system(stuck.data()), settings(settings), d(system.space.owned_map),
        tangent(system, stuck.lend_matrix()), local_mean(system.space, *system.faces)
  {
    Wirebasket wirebasket =
        settings.method == Method::direct ? Wirebasket() : stuck.take_wirebasket();
    tangent.keep_local_matrices(wirebasket);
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
      set_stress(earlier->stress);
    }
    method = SolutionMethod::create(system.matrix, std::move(wirebasket), settings,
                                    earlier ? earlier->method.get() : nullptr);
  }

  template <int dim>
  double ContactEquations<dim>::spring_at(const std::size_t q, const Easing &easing) const
  {
    return points[q].is_between_blocks ? easing.spring * points[q].weight() : 0;
  }

  template <int dim>
  double ContactEquations<dim>::against_steps(const std::size_t q, const Easing &easing) const
  {
    const double damping = easing.damping.empty() ? 0 : easing.damping[q];
    return spring_at(q, easing) + std::max(damping, least_damping) * points[q].weight();
  }

  template <int dim>
  void ContactEquations<dim>::for_each_point(const std::function<void(std::size_t)> &visit) const
  {
    mpi::share_errors(system.space.communicator(),
                      [&]
                      {
                        for (std::size_t q = 0; q < points.size(); ++q)
                          if (system.faces->patches[q / dim].weight > 0)
                            visit(q);
                      });
  }

  template <int dim>
  double ContactEquations<dim>::size_of(const std::function<double(std::size_t)> &square) const
  {
    double sum = 0;
    for_each_point(
        [&](const std::size_t q)
        {
          if (weights[q] > 0)
            sum += weights[q] / system.faces->patches[q / dim].rigid_stiffness * square(q);
        });
    return std::sqrt(mpi::sum(sum, system.space.communicator()));
  }

  template <int dim>
  typename ContactEquations<dim>::Iterate ContactEquations<dim>::start(const la::Vector &f) const
  {
    Iterate x{d, la::Vector(f.map()), {}, {}};
    for (int i = 0; i < f.size(); ++i)
      if (system.constraints.is_fixed(i))
        x.d[i] = f[i];
    x.g = tangent.jumps(x.d);
    for (const ContactPoint<dim> &point : points)
      x.t.push_back(point.memory.traction);
    tangent.residual(x.r, f, x.d, x.t);
    return x;
  }

  template <int dim>
  la::Vector ContactEquations<dim>::imbalance(const la::Vector &f) const
  {
    Vectors t(points.size());
    for_each_point(
        [&](const std::size_t q)
        {
          const auto &memory = points[q].memory;
          t[q] = memory.traction - points[q].residual(memory.traction, memory.jump, {});
        });
    la::Vector r(f.map());
    tangent.residual(r, f, d, std::move(t));
    return r;
  }

  template <int dim>
  double ContactEquations<dim>::residual(const Iterate &x, const Easing &easing) const
  {
    return residual(x, x, 0, easing);
  }

  template <int dim>
  double ContactEquations<dim>::residual(const Iterate &x, const Iterate &full, const double share,
                                         const Easing &easing) const
  {
    // The forces are linear in the iterate.
    double forces = 0;
    for (int i = 0; i < x.r.size(); ++i)
      forces += std::pow(x.r[i] + share * (full.r[i] - x.r[i]), 2);
    const double faces = size_of([&](const std::size_t q)
                                 { return violation(x, full, share, easing, q).norm_square(); });
    return std::sqrt(mpi::sum(forces, system.space.communicator()) + faces * faces);
  }

  template <int dim>
  Tensor<1, dim> ContactEquations<dim>::violation(const Iterate &x, const Iterate &full,
                                                  const double share, const Easing &easing,
                                                  const std::size_t q) const
  {
    const Tensor<1, dim> move = share * (full.g[q] - x.g[q]);
    const Tensor<1, dim> t =
        on_faces(x, q, easing) + share * (full.t[q] - x.t[q]) - against_steps(q, easing) * move;
    return points[q].residual(t, x.g[q] + move, easing.rounding);
  }

  template <int dim>
  double ContactEquations<dim>::unit() const
  {
    // Without any faces, sizes are zero and so are their means.
    return std::max(size_of([](std::size_t) { return 1.; }), 1e-150);
  }

  template <int dim>
  double ContactEquations<dim>::mean_traction(const Iterate &x) const
  {
    return size_of([&](const std::size_t q) { return x.t[q].norm_square(); }) / unit();
  }

  template <int dim>
  double ContactEquations<dim>::mean_violation(const Iterate &x) const
  {
    return size_of([&](const std::size_t q)
                   { return points[q].residual(x.t[q], x.g[q], {}).norm_square(); }) /
           unit();
  }

  template <int dim>
  void ContactEquations<dim>::set_stress(const double typical)
  {
    stress = typical;
    for (ContactPoint<dim> &point : points)
      point.held.stress = typical;
  }

  template <int dim>
  bool ContactEquations<dim>::review_touch(const Iterate &x, const Easing &easing,
                                           const bool may_part)
  {
    bool has_changed = false;
    for_each_point(
        [&](const std::size_t q)
        { has_changed |= points[q].review_touch(on_faces(x, q, easing), x.g[q], may_part); });
    return mpi::max(has_changed, system.space.communicator()) > 0;
  }

  template <int dim>
  typename ContactEquations<dim>::Iterate
  ContactEquations<dim>::solve_linearised(const la::Vector &f, const Iterate &x,
                                          const Easing &easing, const double tolerance,
                                          NewtonStep &step)
  {
    // Each point's traction is eliminated, which leaves a matrix of the usual pattern.
    const std::size_t n = points.size();
    Vectors offsets(n);
    typename Tangent<dim>::Stiffnesses slopes(n);
    {
      typename Tangent<dim>::Stiffnesses symmetric(n);
      const Tensor<2, dim> identity(unit_symmetric_tensor<dim>());
      for_each_point(
          [&](const std::size_t q)
          {
            const auto linear =
                points[q].linearise(on_faces(x, q, easing), x.g[q], easing.rounding);
            const Tensor<2, dim> springs = against_steps(q, easing) * identity;
            offsets[q] = linear.offset;
            slopes[q] = linear.tangent + springs;
            symmetric[q] = linear.symmetric_part + springs;
          });
      const Stopwatch watch;
      LocalChanges changes = tangent.set(slopes, symmetric, !method->levels());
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
  void ContactEquations<dim>::accept(const Iterate &x)
  {
    d = x.d;
    for_each_point([&](const std::size_t q) { points[q].remember(x.t[q], x.g[q]); });
  }

  template <int dim>
  ContactShares
  ContactEquations<dim>::count(const std::function<FaceState(std::size_t)> &state) const
  {
    std::vector<FaceState> states(system.faces->patches.size(), FaceState::open);
    for_each_point([&](const std::size_t q)
                   { states[q / dim] = std::max(states[q / dim], state(q)); });
    std::vector<double> sums(3);
    for (std::size_t p = 0; p < states.size(); ++p)
      sums[int(states[p])] += weights[dim * p];
    mpi::sum(sums, system.space.communicator());
    const double total = sums[0] + sums[1] + sums[2];
    return total > 0 ? ContactShares{sums[0] / total, sums[1] / total, sums[2] / total}
                     : ContactShares();
  }

  template <int dim>
  ContactShares ContactEquations<dim>::shares() const
  {
    return count([&](const std::size_t q) { return points[q].memory.state; });
  }

  template <int dim>
  ContactShares ContactEquations<dim>::shares(const Iterate &x) const
  {
    return count([&](const std::size_t q) { return points[q].state(x.t[q], x.g[q]); });
  }

  template class ContactEquations<2>;
  template class ContactEquations<3>;
} // namespace msxfem
