#include "analysis/interaction_integral.h"

#include <numeric>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool has_seed(const CutCell<dim> *cell, const int front)
    {
      return cell && std::any_of(cell->seeds.begin(), cell->seeds.end(),
                                 [&](const auto &seed) { return seed.front == front; });
    }

    template <int dim>
    double interpolate(const CellBasis<dim> &basis, const std::array<double, (1 << dim)> &weights)
    {
      return std::inner_product(weights.begin(), weights.end(), basis.values.begin(), 0.);
    }
  } // namespace

  template <int dim>
  InteractionIntegral<dim>::InteractionIntegral(const Displacement<dim> &displacement)
      : displacement(displacement), system(displacement.system()), grid(system.space.grid()),
        law(system.space.network(), system.body), field(displacement), patch_basis(system.space)
  {
  }

  template <int dim>
  void InteractionIntegral<dim>::set_weights(const Index<dim> &cell)
  {
    weights = {domains[0].at(cell), domains[1].at(cell)};
  }

  template <int dim>
  bool InteractionIntegral<dim>::find_pieces(const int front, const double radius)
  {
    IndexBox<dim> cells;
    for (int axis = 0; axis < dim; ++axis)
    {
      const double centre = frame.origin[axis] / grid.spacing(axis);
      cells.lower[axis] = std::floor(centre - radius + 1e-6);
      cells.upper[axis] = std::ceil(centre + radius - 1e-6);
    }
    graph.reinit(system.space.mesh, cells.within(grid.cells()));

    std::pair<double, int> start(std::numeric_limits<double>::max(), -1);
    for (const Index<dim> &cell : graph.box)
      if (const CutCell<dim> *cut = system.space.mesh.cut_cell(cell))
        for (const auto &seed : cut->seeds)
          if (seed.front == front)
            start = std::min(start, {cut->excess(seed.piece, frame.origin),
                                     graph.first_piece(cell) + seed.piece});
    functions.emplace(system.space.network().geometry().fronts[front], grid, graph.box);
    return start.second >= 0 && functions->follow(graph, start.second, branches);
  }

  template <int dim>
  std::vector<FrontPoint<dim>>
  InteractionIntegral<dim>::points_in_reach(const Front<dim> &front) const
  {
    std::vector<FrontPoint<dim>> points = front_rule(
        front, frame.origin, grid.node(graph.box.upper).distance(grid.node(graph.box.lower)),
        grid.smallest_spacing() / 8);
    const auto is_in_other_rock = [&](const FrontPoint<dim> &q)
    {
      const Index<dim> cell = grid.cell_at(q.point);
      if (!graph.box.contains(cell) || !system.space.mesh.has_rock(cell))
        return dim == 3 || !graph.box.contains(cell);
      const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
      return dim == 3 &&
             branches[graph.first_piece(cell) + (cut ? cut->piece_at(q.point) : 0)] == Branch();
    };
    points.erase(std::remove_if(points.begin(), points.end(), is_in_other_rock), points.end());
    return points;
  }

  template <int dim>
  typename InteractionIntegral<dim>::State
  InteractionIntegral<dim>::state_at(const Point<dim> &point, const SplitStiffness<dim> &stiffness)
  {
    const Loads<dim> &loads = displacement.loads();
    const SymmetricTensor<2, dim> strain = field.elastic_strain(stiffness);
    const SymmetricTensor<2, dim> elastic = stiffness.whole * strain;
    const SymmetricTensor<2, dim> initial = initial_stress(displacement, point) - tip_stress;
    State state{elastic + initial,
                loads.body_force ? loads.body_force(grid.to_user(point)) : Tensor<1, dim>(),
                (0.5 * elastic + initial) * field.strain(),
                0,
                initial,
                strain};
    if (needs_j && loads.initial_stress)
    {
      const double h = grid.smallest_spacing();
      const Tensor<1, dim> step = h / 2 * frame.locate(point).axes[0];
      const Facet<dim> ends =
          clip(Facet<dim>{point - step, point + step}, Point<dim>(), grid.node(grid.n_cells), 0.);
      if (!ends.empty() && ends[0] != ends[1])
        state.energy_slope =
            (initial_stress(displacement, ends[1]) - initial_stress(displacement, ends[0])) *
            field.strain() / ends[0].distance(ends[1]);
    }
    return state;
  }

  template <int dim>
  typename InteractionIntegral<dim>::Flux
  InteractionIntegral<dim>::flux(const typename FrontFrame<dim>::Position &position,
                                 const Branch branch, const State &state) const
  {
    const auto &[z, axes, curvature] = position;
    const double h = grid.smallest_spacing();
    Flux result = {};
    if (std::norm(z) < 1e-20 * h * h)
      return result;
    const std::complex<double> w = std::sqrt(h) * functions->root(z / h, branch);
    const auto modes = auxiliary->at(w);
    const auto turned = [&axes = axes](const Tensor<2, dim> &tensor)
    { return axes * tensor * transpose(axes); };
    const Tensor<2, dim> stress = turned(state.stress);
    const Tensor<2, dim> gradient = turned(field.gradient);
    const Tensor<2, dim> derivatives = transpose(gradient);
    const Tensor<2, dim> unbalanced =
        state.elastic_strain ? stress - auxiliary->stress_of(w, turned(*state.elastic_strain))
                             : turned(state.initial_stress);
    const Tensor<1, dim> force = axes * state.force;
    for (int mode = 0; mode < dim; ++mode)
    {
      const auto &[advance, advance_gradient, auxiliary_stress] = modes[mode];
      const double energy = scalar_product(auxiliary_stress, gradient);
      result.vectors[mode] = stress * advance + auxiliary_stress * derivatives[0];
      result.vectors[mode][0] -= energy;
      result.divergences[mode] = scalar_product(unbalanced, advance_gradient) - force * advance;
      if constexpr (dim == 3)
      {
        // The frame turns along the front.
        const Tensor<2, 3> &s = auxiliary_stress;
        Tensor<1, 3> imbalance = s * curvature - s[2][2] * curvature;
        imbalance[2] += s[2] * curvature;
        result.divergences[mode] +=
            stress[2][2] * (advance * curvature) - advance[2] * (transpose(stress)[2] * curvature) +
            imbalance * derivatives[0] + curvature[0] * (s[2] * derivatives[2] - energy);
      }
    }
    result.vectors[dim] = stress * derivatives[0];
    result.vectors[dim][0] -= state.energy;
    result.divergences[dim] =
        curvature[0] * (stress[dim - 1] * derivatives[dim - 1] - state.energy) -
        force * derivatives[0] - state.energy_slope;
    return result;
  }

  template <int dim>
  void InteractionIntegral<dim>::add_volume(const Index<dim> &cell, const bool touches_front)
  {
    const Loads<dim> &loads = displacement.loads();
    const bool is_flat =
        std::all_of(weights[1].begin(), weights[1].end(), [](const double q) { return q == 1; });
    if (dim == 2 && is_flat && rock->is_uniform && !loads.body_force && !loads.initial_stress)
      return;

    // A change of material on the front itself would make the divergence grow like 1/r^2. And the
    // cells can only come near to an interface that the fracture follows.
    const double height = frame.locate(grid.centre(cell)).z.imag();
    const bool is_auxiliary =
        touches_front || rock->is_uniform ||
        (rock->is_on_interface &&
         std::abs(height) < grid.node(vertex_of(Index<dim>{}, (1 << dim) - 1)).norm() / 2);
    const SplitStiffness<dim> stiffness = system.rock(cell);
    field.basis.reinit(cell);
    for (int piece = 0; piece < field.basis.n_pieces(); ++piece)
    {
      const Branch branch = branches[graph.first_piece(cell) + piece];
      if (branch == Branch())
        continue;
      field.select(piece);
      field.basis.make_rule(touches_front || (needs_j && field.basis.has_tips()) ? Accuracy::reduced
                                                                                 : Accuracy::rough,
                            rule);
      for (const auto &[point, volume] : rule)
      {
        field.evaluate(point);
        State state = state_at(point, stiffness);
        if (is_auxiliary)
          state.elastic_strain.reset();
        const typename FrontFrame<dim>::Position position = frame.locate(point);
        const Flux p = flux(position, branch, state);
        for (int domain = 0; domain < 2; ++domain)
        {
          Tensor<1, dim> slope;
          for (int v = 0; v < (1 << dim); ++v)
            slope += weights[domain][v] * field.basis.gradients[v];
          slope = position.axes * slope;
          const double q = interpolate(field.basis, weights[domain]);
          for (int k = 0; k <= dim; ++k)
            sums[domain][k] += volume * (p.vectors[k] * slope + q * p.divergences[k]);
        }
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_faces(const CutCell<dim> &cell, const Front<dim> &front)
  {
    const std::vector<int> &surfaces = system.space.network().geometry().surfaces;
    const Singularities<dim> near_front = segments_near(front, grid, cell.index);
    for (const auto &patch : cell.patches)
    {
      const Index<dim> next =
          patch.side == CutCell<dim>::inside ? cell.index : moved(cell.index, patch.side / 2, 1);
      if (!graph.box.contains(next))
        continue;
      const bool is_own = surfaces[patch.fracture] == front.fracture;
      const bool is_loaded = system.faces || law.may_be_joint(patch.fracture) ||
                             law.may_hold_pressure(displacement.loads(), patch.fracture) ||
                             displacement.loads().initial_stress;
      if (dim == 3 && is_own && front.plane && !is_loaded)
        continue; // neither field has a traction there
      patch_basis.reinit(cell, patch, is_own ? Accuracy::full : Accuracy::rough);
      for (const bool is_above : {false, true})
      {
        const Index<dim> &side = is_above ? next : cell.index;
        const int piece = is_above ? patch.other : patch.piece;
        const Branch branch = branches[graph.first_piece(side) + piece];
        if (branch == Branch())
          continue;
        if (field.basis.cell() != side)
          field.basis.reinit(side);
        field.select(piece);
        set_weights(side);
        const SplitStiffness<dim> stiffness = system.rock(side);
        for (const auto &[point, area] : patch_basis.rule)
        {
          // Only the traction enters, and the face law knows it better than the strain does.
          const Tensor<1, dim> traction =
              face_traction(displacement, patch_basis, patch, point) -
              (law.pressure(displacement.loads(), patch.fracture, point) * patch.normal +
               tip_stress * patch.normal);
          field.evaluate(point);

          // The front is not quite the circle, and its own faces must end where it does.
          typename FrontFrame<dim>::Position position = frame.locate(point);
          if (dim == 3 && is_own && front.plane)
            position.z = -distance(point, near_front);
          else if (dim == 3 && is_own)
            position.z = grid.smallest_spacing() * functions->locate(point).z;
          const double sign = is_above ? -1 : 1;
          add_surface_point({point, area}, position, branch, sign * patch.normal, sign * traction,
                            stiffness);
        }
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_walls(const CutCell<dim> &cell)
  {
    const SplitStiffness<dim> stiffness = system.rock(cell.index);
    field.basis.reinit(cell.index);
    set_weights(cell.index);
    for (const auto &wall : cell.walls)
    {
      const Branch branch = branches[graph.first_piece(cell.index) + wall.piece];
      if (branch == Branch())
        continue;
      field.select(wall.piece);
      facet_rule(wall.facet, field.basis.singularities(), rule);
      for (const WeightedPoint<dim> &q : rule)
      {
        field.evaluate(q.point);
        add_surface_point(q, frame.locate(q.point), branch, wall.normal,
                          law.wall_traction(displacement.loads(), wall, q.point) -
                              tip_stress * wall.normal,
                          stiffness);
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_surface_point(
      const WeightedPoint<dim> &q, const typename FrontFrame<dim>::Position &position,
      const Branch branch, const Tensor<1, dim> &outward, const Tensor<1, dim> &traction,
      const SplitStiffness<dim> &stiffness)
  {
    const Flux p = flux(
        position, branch,
        {outer_product(outward, traction), {}, needs_j ? state_at(q.point, stiffness).energy : 0});
    for (int domain = 0; domain < 2; ++domain)
      for (int k = 0; k <= dim; ++k)
        sums[domain][k] -= q.weight * interpolate(field.basis, weights[domain]) *
                           (p.vectors[k] * (position.axes * outward));
  }

  template <int dim>
  typename InteractionIntegral<dim>::Result
  InteractionIntegral<dim>::finish(const double length) const
  {
    const AuxiliaryField<dim> at_tip(rock->at_tip, length, rock->field_at_tip);
    Result result{{}, at_tip.compliances(), *rock, domains[0], 1, at_tip.coupling()};
    const Factors compliances = auxiliary->compliances();
    const double coupling = auxiliary->coupling();
    for (int domain = 1; domain >= 0; --domain)
    {
      Factors &factors = result.factors[domain];
      for (int mode = 0; mode < dim; ++mode)
        factors[mode] = sums[domain][mode] / (2 * compliances[mode] * domains[domain].extent);
      if (coupling != 0)
      {
        const std::array<double, 2> shares = {coupling / compliances[0], coupling / compliances[1]};
        factors[0] = (factors[0] - shares[0] * factors[1]) / (1 - shares[0] * shares[1]);
        factors[1] -= shares[1] * factors[0];
      }
      double release = 2 * result.coupling * factors[0] * factors[1];
      for (int mode = 0; mode < dim; ++mode)
        release += result.compliances[mode] * factors[mode] * factors[mode];
      if (!needs_j || release == 0)
        continue;
      const double ratio = std::max(sums[domain][dim], 0.) / (domains[domain].extent * release);
      result.correction = std::sqrt(ratio);
      for (int mode = 0; mode < dim; ++mode)
        if (rock->has_known_field())
          factors[mode] *= result.correction;
        else if (domain == 0)
          result.compliances[mode] *= ratio;
    }
    return result;
  }

  template <int dim>
  std::optional<typename InteractionIntegral<dim>::Result>
  InteractionIntegral<dim>::compute(const int number, const FrontFrame<dim> &at,
                                    const double radius, const double length)
  {
    frame = at;
    if (!find_pieces(number, radius))
      return {};
    const Front<dim> &front = system.space.network().geometry().fronts[number];
    const std::vector<FrontPoint<dim>> points = points_in_reach(front);
    domains = {{grid, frame, radius, points}, {grid, frame, 0.7 * radius, points}};
    if (!(domains[1].extent > 0))
      return {};
    rock.emplace(system, front, frame, graph.box, radius);
    auxiliary.emplace(rock->is_on_interface ? rock->at_tip : rock->of_cells, length,
                      rock->field_of_cells);
    needs_j = rock->is_layered && !(rock->is_uniform && rock->has_known_field());
    tip_stress = initial_stress(displacement, frame.origin);

    sums = {};
    for (const Index<dim> &cell : graph.box)
    {
      set_weights(cell);
      if (weights[0] == typename IntegralDomain<dim>::Weights{})
        continue;
      const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
      add_volume(cell, has_seed(cut, number));
      if (cut)
        add_faces(*cut, front);
      if (cut && !cut->walls.empty())
        add_walls(*cut);
    }
    return finish(length);
  }

  template class InteractionIntegral<2>;
  template class InteractionIntegral<3>;
} // namespace msxfem
