#include "analysis/tips/interaction_integral.h"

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

  } // namespace

  template <int dim>
  InteractionIntegral<dim>::InteractionIntegral(const Displacement<dim> &displacement)
      : displacement(displacement), system(displacement.system()), grid(system.space.grid()),
        law(system.space.network(), system.body), field(displacement)
  {
  }

  template <int dim>
  void InteractionIntegral<dim>::set_weights(const Index<dim> &cell)
  {
    if (cell != std::exchange(weighted_cell, cell))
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
  Lanes InteractionIntegral<dim>::energy_at(const Batch &batch) const
  {
    return needs_j ? (0.5 * batch.stress + batch.initial_stress - tip_stress) *
                         symmetrize(batch.gradient)
                   : 0;
  }

  template <int dim>
  Lanes InteractionIntegral<dim>::energy_slope_at(const Batch &batch,
                                                  const Position &position) const
  {
    if (!needs_j || !displacement.loads().initial_stress)
      return 0;
    return lanes::each(
        [&](const int lane)
        {
          const Point<dim> point = batch.point(lane);
          const Tensor<1, dim> step =
              grid.smallest_spacing() / 2 * lanes::at(position.axes[0], lane);
          const Facet<dim> ends = clip(Facet<dim>{point - step, point + step}, Point<dim>(),
                                       grid.node(grid.n_cells), 0.);
          return ends.empty() || ends[0] == ends[1]
                     ? 0
                     : (initial_stress(displacement, ends[1]) -
                        initial_stress(displacement, ends[0])) *
                           symmetrize(lanes::at(batch.gradient, lane)) / ends[0].distance(ends[1]);
        });
  }

  template <int dim>
  std::array<std::pair<Lanes, LaneTensor<1, dim>>, 2>
  InteractionIntegral<dim>::weights_at(const Batch &batch) const
  {
    Tensor<1, dim> per_spacing;
    for (int axis = 0; axis < dim; ++axis)
      per_spacing[axis] = 1 / grid.spacing(axis);
    std::array<Lanes, 1 << dim> hats;
    std::array<LaneTensor<1, dim>, 1 << dim> slopes;
    evaluate_hats<dim>(grid.node(weighted_cell),
                       grid.node(vertex_of(weighted_cell, (1 << dim) - 1)), per_spacing,
                       batch.points, hats.data(), slopes.data());
    std::array<std::pair<Lanes, LaneTensor<1, dim>>, 2> result = {};
    for (int domain = 0; domain < 2; ++domain)
      for (int v = 0; v < (1 << dim); ++v)
      {
        result[domain].first += weights[domain][v] * hats[v];
        result[domain].second += weights[domain][v] * slopes[v];
      }
    return result;
  }

  template <int dim>
  typename InteractionIntegral<dim>::Flux
  InteractionIntegral<dim>::flux(const Batch &batch, const Position &position, const Branch branch,
                                 const State &state) const
  {
    // A point on the front itself adds nothing.
    const auto &[z, axes, curvature] = position;
    const double h = grid.smallest_spacing();
    const Lanes counts = lanes::choose(std::norm(z) < 1e-20 * h * h, 0., 1.);
    const std::complex<Lanes> w =
        Lanes(std::sqrt(h)) * functions->root(z * Lanes(1 / h) + (1 - counts), branch);
    const auto modes = auxiliary->at(w);
    const auto turned = [&axes = axes](const LaneTensor<2, dim> &tensor)
    { return axes * tensor * transpose(axes); };
    const LaneTensor<2, dim> stress = turned(state.stress);
    const LaneTensor<2, dim> gradient = turned(batch.gradient);
    const LaneTensor<2, dim> derivatives = transpose(gradient);
    LaneTensor<2, dim> unbalanced;
    if (state.place == State::other_rock)
      unbalanced = stress - auxiliary->stress_of(w, turned(batch.elastic_strain));
    else if (state.place == State::auxiliary_rock && displacement.loads().initial_stress)
      unbalanced = turned(batch.initial_stress - tip_stress);
    const LaneTensor<1, dim> force = axes * state.force;

    Flux result = {};
    for (int mode = 0; mode < dim; ++mode)
    {
      const auto &[advance, advance_gradient, auxiliary_stress] = modes[mode];
      const Lanes energy = scalar_product(auxiliary_stress, gradient);
      result.vectors[mode] = stress * advance + auxiliary_stress * derivatives[0];
      result.vectors[mode][0] -= energy;
      if (state.place == State::surface)
        continue;
      result.divergences[mode] = scalar_product(unbalanced, advance_gradient) - force * advance;
      if constexpr (dim == 3)
      {
        // The frame turns along the front.
        const LaneTensor<2, 3> &s = auxiliary_stress;
        LaneTensor<1, 3> imbalance = s * curvature - s[2][2] * curvature;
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
    for (int k = 0; k <= dim; ++k)
    {
      result.vectors[k] *= counts;
      result.divergences[k] *= counts;
    }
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
    for (int piece = 0; piece < graph.end_piece(cell) - graph.first_piece(cell); ++piece)
    {
      const Branch branch = branches[graph.first_piece(cell) + piece];
      if (branch == Branch())
        continue;
      for (const Batch &batch : field.in_piece(
               cell, piece, touches_front ? Accuracy::reduced : Accuracy::rough, needs_j))
      {
        const Position position = frame.locate(batch.points);
        const Flux p = flux(batch, position, branch,
                            {batch.stress + batch.initial_stress - tip_stress, batch.force,
                             energy_at(batch), energy_slope_at(batch, position),
                             is_auxiliary ? State::auxiliary_rock : State::other_rock});
        const auto both = weights_at(batch);
        for (int domain = 0; domain < 2; ++domain)
        {
          const LaneTensor<1, dim> slope = position.axes * both[domain].second;
          for (int k = 0; k <= dim; ++k)
            sums[domain][k] +=
                batch.weights * (p.vectors[k] * slope + both[domain].first * p.divergences[k]);
        }
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_faces(const CutCell<dim> &cell, const Front<dim> &front)
  {
    const std::vector<int> &surfaces = system.space.network().geometry().surfaces;
    Singularities<dim> near_front;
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
      if (dim == 3 && is_own && near_front.empty())
        near_front = segments_near(front, grid, cell.index);
      for (const bool is_above : {false, true})
      {
        const Index<dim> &side = is_above ? next : cell.index;
        const int piece = is_above ? patch.other : patch.piece;
        const Branch branch = branches[graph.first_piece(side) + piece];
        if (branch == Branch())
          continue;
        set_weights(side);
        for (const Batch &batch :
             field.on_patch(cell, patch, is_above, is_own ? Accuracy::full : Accuracy::rough))
        {
          // The front is not quite the circle, and its own faces must end where it does.
          Position position = frame.locate(batch.points);
          if (dim == 3 && is_own && front.plane)
            position.z = -lanes::each([&](const int lane)
                                      { return distance(batch.point(lane), near_front); });
          else if (dim == 3 && is_own)
            position.z = Lanes(grid.smallest_spacing()) * functions->locate(batch.points).z;
          add_surface(batch, position, branch, patch.normal, is_above ? -1 : 1);
        }
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_walls(const CutCell<dim> &cell)
  {
    set_weights(cell.index);
    for (const auto &wall : cell.walls)
      if (const Branch branch = branches[graph.first_piece(cell.index) + wall.piece];
          branch != Branch())
        for (const Batch &batch : field.on_wall(cell, wall))
          add_surface(batch, frame.locate(batch.points), branch, wall.normal, 1);
  }

  template <int dim>
  void InteractionIntegral<dim>::add_surface(const Batch &batch, const Position &position,
                                             const Branch branch, const Tensor<1, dim> &normal,
                                             const double sign)
  {
    // Only the traction enters, and the face law knows it better than the strain does.
    const LaneTensor<1, dim> across = normal;
    const Flux p =
        flux(batch, position, branch,
             {outer_product(across, batch.force - tip_stress * across), {}, energy_at(batch)});
    const LaneTensor<1, dim> outward = sign * batch.weights * (position.axes * across);
    const auto both = weights_at(batch);
    for (int domain = 0; domain < 2; ++domain)
      for (int k = 0; k <= dim; ++k)
        sums[domain][k] -= both[domain].first * (p.vectors[k] * outward);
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
        factors[mode] = sums[domain][mode].sum() / (2 * compliances[mode] * domains[domain].extent);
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
      const double ratio =
          std::max(sums[domain][dim].sum(), 0.) / (domains[domain].extent * release);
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
    tip_stress = decltype(tip_stress)(initial_stress(displacement, frame.origin));

    sums = {};
    weighted_cell.fill(-1);
    field.trim();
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
