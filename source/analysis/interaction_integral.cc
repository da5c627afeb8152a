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
  double InteractionIntegral<dim>::weight(const Index<dim> &node, const double radius) const
  {
    if (!grid.nodes().grown(-1, -1).contains(node))
      return 0;
    Tensor<1, dim> offset;
    for (int axis = 0; axis < dim; ++axis)
      offset[axis] = node[axis] - frame.origin[axis] / grid.spacing(axis);

    // Flat round the tip, where the solution is least accurate.
    const double plateau = std::min(std::max(radius / 2, 1.5), 0.9 * radius);
    return std::clamp((radius - offset.norm()) / (radius - plateau), 0., 1.);
  }

  template <int dim>
  void InteractionIntegral<dim>::set_weights(const Index<dim> &cell)
  {
    for (int v = 0; v < (1 << dim); ++v)
    {
      weights[0][v] = weight(vertex_of(cell, v), reach);
      weights[1][v] = weight(vertex_of(cell, v), 0.7 * reach);
    }
  }

  template <int dim>
  bool InteractionIntegral<dim>::find_rock(const int front, const double radius)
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
    return start.second >= 0 &&
           TipFunctions<dim>(system.space.network().geometry().fronts[front], grid, graph.box)
               .follow(graph, start.second, branches);
  }

  template <int dim>
  void InteractionIntegral<dim>::choose_material(const int front)
  {
    tip_stiffness = 0;
    int n_cells = 0;
    for (const Index<dim> &cell : graph.box)
      if (has_seed(system.space.mesh.cut_cell(cell), front))
      {
        tip_stiffness += system.stiffness(cell);
        ++n_cells;
      }
    tip_stiffness /= n_cells;
    auxiliary = {tip_stiffness[0][0][1][1], tip_stiffness[0][1][0][1]};
    tip_stress = initial_stress(displacement, frame.origin);
  }

  template <int dim>
  typename InteractionIntegral<dim>::Flux
  InteractionIntegral<dim>::flux(const typename FrontFrame<dim>::Position &position,
                                 const Branch branch, const Tensor<2, dim> &global_stress,
                                 const Tensor<1, dim> &global_force) const
  {
    const auto [z, axes, curvature] = position;
    const double h = grid.smallest_spacing();
    Flux result{axes, {}, {}};
    if (std::norm(z) < 1e-20 * h * h)
      return result;
    const auto modes = auxiliary.at(std::sqrt(h) * TipFunctions<dim>::root(z / h, branch));
    const Tensor<2, dim> stress = axes * global_stress * transpose(axes);
    const Tensor<2, dim> gradient = axes * field.gradient * transpose(axes);
    const Tensor<2, dim> derivatives = transpose(gradient);
    const Tensor<2, dim> unbalanced = stress - auxiliary.stress_of(gradient);
    const Tensor<1, dim> force = axes * global_force;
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
        const Tensor<1, 3> imbalance({s[0][0] - s[2][2], s[0][1], 2 * s[0][2]});
        result.divergences[mode] +=
            curvature * (stress[2][2] * advance[0] - stress[0][2] * advance[2] +
                         imbalance * derivatives[0] + s[2] * derivatives[2] - energy);
      }
    }
    return result;
  }

  template <int dim>
  void InteractionIntegral<dim>::add_volume(const Index<dim> &cell, const bool touches_front)
  {
    // A change of material on the front itself would make the divergence grow like 1/r^2.
    const SymmetricTensor<4, dim> stiffness =
        touches_front ? tip_stiffness : system.stiffness(cell);
    const Loads<dim> &loads = displacement.loads();
    const bool is_flat =
        std::all_of(weights[1].begin(), weights[1].end(), [](const double q) { return q == 1; });
    if (is_flat && stiffness == tip_stiffness && !loads.body_force && !loads.initial_stress &&
        frame.curvature == 0)
      return;

    field.basis.reinit(cell);
    for (int piece = 0; piece < field.basis.n_pieces(); ++piece)
    {
      const Branch branch = branches[graph.first_piece(cell) + piece];
      if (branch == Branch())
        continue;
      field.select(piece);
      field.basis.make_rule(touches_front ? Accuracy::reduced : Accuracy::rough, rule);
      for (const auto &[point, volume] : rule)
      {
        field.evaluate(point);
        const Tensor<2, dim> stress(stiffness * field.strain() +
                                    initial_stress(displacement, point) - tip_stress);
        const Flux p =
            flux(frame.locate(point), branch, stress,
                 loads.body_force ? loads.body_force(grid.to_user(point)) : Tensor<1, dim>());
        for (int domain = 0; domain < 2; ++domain)
        {
          Tensor<1, dim> slope;
          for (int v = 0; v < (1 << dim); ++v)
            slope += weights[domain][v] * field.basis.gradients[v];
          slope = p.axes * slope;
          const double q = interpolate(field.basis, weights[domain]);
          for (int mode = 0; mode < dim; ++mode)
            sums[domain][mode] += volume * (p.vectors[mode] * slope + q * p.divergences[mode]);
        }
      }
    }
  }

  template <int dim>
  void InteractionIntegral<dim>::add_faces(const CutCell<dim> &cell, const Front<dim> &front)
  {
    const Singularities<dim> near_front = segments_near(front, grid, cell.index);
    for (const auto &patch : cell.patches)
    {
      const Index<dim> next =
          patch.side == CutCell<dim>::inside ? cell.index : moved(cell.index, patch.side / 2, 1);
      if (!graph.box.contains(next))
        continue;
      const bool is_own = patch.fracture == front.fracture;
      const bool is_loaded = system.faces || law.may_be_joint(patch.fracture) ||
                             law.may_hold_pressure(displacement.loads(), patch.fracture) ||
                             displacement.loads().initial_stress;
      if (dim == 3 && is_own && !is_loaded)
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
          if (dim == 3 && is_own)
            position.z = -distance(point, near_front);
          const Flux p = flux(position, branch, outer_product(patch.normal, traction), {});
          const Tensor<1, dim> outward = (is_above ? -1. : 1.) * (p.axes * patch.normal);
          for (int domain = 0; domain < 2; ++domain)
            for (int mode = 0; mode < dim; ++mode)
              sums[domain][mode] -=
                  area * interpolate(field.basis, weights[domain]) * (p.vectors[mode] * outward);
        }
      }
    }
  }

  template <int dim>
  std::optional<typename InteractionIntegral<dim>::Result>
  InteractionIntegral<dim>::compute(const int front, const FrontFrame<dim> &at, const double radius)
  {
    frame = at;
    reach = radius;
    if (!find_rock(front, radius))
      return {};
    choose_material(front);

    // The integral of q along the front, as far as it lies in the same rock.
    std::array<double, 2> extents = {};
    const double h = grid.smallest_spacing();
    for (const auto &[point, length] :
         front_rule(system.space.network().geometry().fronts[front], frame.origin,
                    grid.node(graph.box.upper).distance(grid.node(graph.box.lower)), h / 8))
      if (const Index<dim> cell = grid.cell_at(point); graph.box.contains(cell))
      {
        const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
        if (dim == 3 &&
            branches[graph.first_piece(cell) + (cut ? cut->piece_at(point) : 0)] == Branch())
          continue;
        set_weights(cell);
        field.basis.reinit(cell);
        field.basis.evaluate(point);
        for (int domain = 0; domain < 2; ++domain)
          extents[domain] += length * interpolate(field.basis, weights[domain]);
      }
    if (!(extents[1] > 0))
      return {};

    sums = {};
    for (const Index<dim> &cell : graph.box)
    {
      set_weights(cell);
      if (*std::max_element(weights[0].begin(), weights[0].end()) == 0)
        continue;
      const CutCell<dim> *cut = system.space.mesh.cut_cell(cell);
      add_volume(cell, has_seed(cut, front));
      if (cut)
        add_faces(*cut, system.space.network().geometry().fronts[front]);
    }

    Result result{sums, false};
    for (int domain = 0; domain < 2; ++domain)
      for (int mode = 0; mode < dim; ++mode)
        result.factors[domain][mode] *= auxiliary.modulus(mode) / extents[domain];
    const SymmetricTensor<4, dim> isotropic =
        auxiliary.lambda *
            outer_product(unit_symmetric_tensor<dim>(), unit_symmetric_tensor<dim>()) +
        2 * auxiliary.mu * SymmetricTensor<4, dim>(identity_tensor<dim>());
    result.is_sound = (tip_stiffness - isotropic).norm() < 1e-3 * isotropic.norm() &&
                      extents[0] > (dim == 2 ? 0.999 : h);
    return result;
  }

  template class InteractionIntegral<2>;
  template class InteractionIntegral<3>;
} // namespace msxfem
