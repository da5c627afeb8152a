#include "mechanics/loads/cell_loads.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    struct VolumeLoad
    {
      VolumeLoad operator-(const VolumeLoad &other) const
      {
        return {force - other.force, stress - other.stress};
      }

      Tensor<1, dim> force;
      SymmetricTensor<2, dim> stress;
    };
  } // namespace

  template <int dim>
  CellLoads<dim>::CellLoads(const SpaceData<dim> &space, const Body<dim> &body,
                            const Loads<dim> &loads)
      : basis(space), space(space), body(body), loads(loads), law(space.network(), body),
        patch_basis(space), divided(space.network(), loads)
  {
    for (const auto &side : loads.traction)
      for (const Field<dim> &component : side)
        on_sides.emplace_back(space.grid()).follow(component);
  }

  template <int dim>
  bool CellLoads<dim>::may_act_on(const Index<dim> &cell) const
  {
    if (!space.mesh.has_rock(cell))
      return false;
    if (loads.body_force || loads.initial_stress ||
        !space.grid().cells().grown(-1, -1).contains(cell))
      return true;
    const CutCell<dim> *cut = space.mesh.cut_cell(cell);
    if (cut && !cut->walls.empty())
      return true;
    return cut && std::any_of(cut->patches.begin(), cut->patches.end(),
                              [&](const auto &patch)
                              { return law.may_hold_pressure(loads, patch.fracture); });
  }

  template <int dim>
  void CellLoads<dim>::compute(const Index<dim> &cell)
  {
    basis.reinit(cell);
    forces.assign(dim * basis.n_functions(), 0.);
    for (int piece = 0; piece < basis.n_pieces(); ++piece)
    {
      basis.select(piece);
      if (loads.body_force || loads.initial_stress)
        add_volume_loads();
      for (int side = 0; side < 2 * dim; ++side)
        if (cell[side / 2] == (side % 2) * (space.grid().n_cells[side / 2] - 1))
          add_traction(side);
    }
    if (!basis.cut())
      return;
    add_pressure();
    add_wall_loads();
  }

  template <int dim>
  void CellLoads<dim>::add(const int function, const Tensor<1, dim> &force)
  {
    for (int c = 0; c < dim; ++c)
      forces[dim * function + c] += force[c];
  }

  template <int dim>
  void CellLoads<dim>::add_volume_loads()
  {
    on_shapes.assign(basis.n_shapes(), {});
    const auto load = [&](const Point<dim> &local)
    {
      const Point<dim> point = space.grid().to_user(local);
      VolumeLoad<dim> result;
      if (loads.body_force)
        result.force = loads.body_force(point);
      if (loads.initial_stress)
        result.stress = loads.initial_stress(point);
      return result;
    };
    const auto add_rule = [&](const Rule<dim> &points, const auto &load_at)
    {
      for_each_batch(points,
                     [&](const PointBatch<dim> &batch)
                     {
                       LaneTensor<1, dim> force;
                       LaneTensor<2, dim> stress;
                       for (int lane = 0; lane < Lanes::width; ++lane)
                       {
                         const VolumeLoad<dim> value = load_at(batch.point(lane));
                         lanes::set(force, lane, value.force);
                         if (loads.initial_stress)
                           lanes::set(stress, lane, Tensor<2, dim>(value.stress));
                       }
                       basis.evaluate(batch);
                       for (int shape = 0; shape < basis.n_shapes(); ++shape)
                         on_shapes[shape] += batch.weights * (basis.lane_values[shape] * force -
                                                              stress * basis.lane_gradients[shape]);
                     });
    };
    basis.make_rule(Accuracy::full, rule);
    integrate_load(rule, divided.in_piece(basis), load, add_rule);
    for (const auto &term : basis.terms())
      add(term.function, lanes::sum(on_shapes[term.shape]));
    for (const auto &term : basis.mixed_terms())
      add(term.function, lanes::sum(on_shapes[term.shape]) * *term.factor);
  }

  template <int dim>
  void CellLoads<dim>::add_traction(const int side)
  {
    for (int c = 0; c < dim; ++c)
    {
      if (!loads.traction[side][c] || body.is_fixed[side][c])
        continue;
      const auto load = [&](const Point<dim> &point)
      { return loads.traction[side][c](space.grid().to_user(point)); };
      const auto add_rule = [&](const Rule<dim> &points, const auto &load_at)
      {
        for (const WeightedPoint<dim> &q : points)
        {
          basis.evaluate(q.point);
          const double force = q.weight * load_at(q.point);
          for (const auto &term : basis.terms())
            forces[dim * term.function + c] += force * basis.values[term.shape];
        }
      };
      for (const auto &face : basis.piece().faces)
      {
        if (face.plane != side)
          continue;
        facet_rule(face.facet, basis.singularities(), rule);
        integrate_load(rule, on_sides[dim * side + c].divide(basis, face.facet), load, add_rule);
      }
    }
  }

  template <int dim>
  void CellLoads<dim>::add_pressure()
  {
    for (const auto &patch : basis.cut()->patches)
    {
      if (!law.may_hold_pressure(loads, patch.fracture))
        continue;
      const auto load = [&](const Point<dim> &point)
      { return law.pressure(loads, patch.fracture, point); };
      const auto add_rule = [&](const Rule<dim> &points, const auto &load_at)
      {
        for (const WeightedPoint<dim> &q : points)
        {
          patch_basis.evaluate(q.point);
          const double force = q.weight * load_at(q.point);
          for (int f = 0; f < basis.n_functions(); ++f)
            add(f, force * patch_basis.jumps[f] * patch.normal);
        }
      };
      patch_basis.reinit(*basis.cut(), patch);
      integrate_load(patch_basis.rule, divided.on_patch(basis, patch), load, add_rule);
    }
  }

  template <int dim>
  void CellLoads<dim>::add_wall_loads()
  {
    const auto add_rule = [&](const Rule<dim> &points, const auto &load_at)
    {
      for (const WeightedPoint<dim> &q : points)
      {
        const Tensor<1, dim> force = q.weight * load_at(q.point);
        if (force.norm_square() == 0)
          continue;
        basis.evaluate(q.point);
        for (const auto &term : basis.terms())
          add(term.function, basis.values[term.shape] * force);
        for (const auto &term : basis.mixed_terms())
          add(term.function, basis.values[term.shape] * force * *term.factor);
      }
    };
    for (const auto &wall : basis.cut()->walls)
    {
      basis.select(wall.piece);
      facet_rule(wall.facet, basis.singularities(), rule);
      integrate_load(
          rule, divided.on_wall(basis, wall),
          [&](const Point<dim> &point) { return law.wall_traction(loads, wall, point); }, add_rule);
    }
  }

  template class CellLoads<2>;
  template class CellLoads<3>;
} // namespace msxfem
