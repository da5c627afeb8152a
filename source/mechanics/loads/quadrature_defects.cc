#include "mechanics/loads/quadrature_defects.h"

#include "mechanics/face_properties.h"
#include "space/cell_basis.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// By shape: the integral of its gradient over the piece, less that of its value over the
    /// piece's part of the box's sides and of the walls.
    template <int dim>
    std::vector<Tensor<1, dim>> integrate_shapes(const Grid<dim> &grid, CellBasis<dim> &basis,
                                                 const int piece, Rule<dim> &rule)
    {
      std::vector<LaneTensor<1, dim>> partial(basis.n_shapes());
      basis.make_rule(Accuracy::full, rule);
      for_each_batch(rule,
                     [&](const PointBatch<dim> &batch)
                     {
                       basis.evaluate(batch);
                       for (int shape = 0; shape < basis.n_shapes(); ++shape)
                         partial[shape] += batch.weights * basis.lane_gradients[shape];
                     });
      std::vector<Tensor<1, dim>> sums(partial.size());
      std::transform(partial.begin(), partial.end(), sums.begin(), lanes::sum<1, dim>);
      const auto subtract = [&](const Facet<dim> &facet, const Tensor<1, dim> &normal)
      {
        facet_rule(facet, basis.singularities(), rule);
        for (const WeightedPoint<dim> &q : rule)
        {
          basis.evaluate(q.point);
          for (int shape = 0; shape < basis.n_shapes(); ++shape)
            sums[shape] -= q.weight * basis.values[shape] * normal;
        }
      };
      if (basis.cut())
        for (const auto &wall : basis.cut()->walls)
          if (wall.piece == piece)
            subtract(wall.facet, wall.normal);
      if (grid.cells().grown(-1, -1).contains(basis.cell()))
        return sums;
      for (const auto &face : basis.piece().faces)
        if (const int axis = face.plane / 2, end = face.plane % 2;
            axis < dim && basis.cell()[axis] == end * (grid.n_cells[axis] - 1))
          subtract(face.facet, (2. * end - 1) * Point<dim>::unit_vector(axis));
      return sums;
    }
  } // namespace

  template <int dim>
  QuadratureDefects<dim>::QuadratureDefects(const SpaceData<dim> &space, const Body<dim> &body,
                                            const std::optional<ContactFaces<dim>> &faces,
                                            const std::vector<bool> &is_wanted)
      : space(space), body(body), places(space.n_owned_unknowns() / dim, -1)
  {
    add_nodes(is_wanted);
    CellBasis<dim> basis(space);
    PatchBasis<dim> patch_basis(space);
    Rule<dim> rule;
    std::vector<Defect *> own;
    const auto has_defect = [&](const int function)
    { return function < int(places.size()) && places[function] >= 0; };
    const auto add_jumps = [&](const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch)
    {
      patch_basis.reinit(cell, patch);
      for (const WeightedPoint<dim> &q : patch_basis.rule)
      {
        patch_basis.evaluate(q.point);
        for (std::size_t f = 0; f < own.size(); ++f)
          if (own[f] && patch_basis.jumps[f] != 0)
            own[f]->value += q.weight * patch_basis.jumps[f] * patch.normal;
      }
    };
    const auto add_cell = [&](const Index<dim> &cell)
    {
      bool is_needed = false;
      for (int v = 0; v < (1 << dim); ++v)
        is_needed |= has_defect(space.first_function(space.mesh.number(vertex_of(cell, v))));
      if (!is_needed)
        return;
      basis.reinit(cell);
      own.clear();
      for (int f = 0; f < basis.n_functions(); ++f)
        own.push_back(has_defect(basis.unknown(f) / dim) ? &defects[places[basis.unknown(f) / dim]]
                                                         : nullptr);
      for (int piece = 0; piece < basis.n_pieces(); ++piece)
      {
        basis.select(piece);
        const std::vector<Tensor<1, dim>> sums = integrate_shapes(space.grid(), basis, piece, rule);
        for (const auto &term : basis.terms())
          if (own[term.function])
            own[term.function]->value += sums[term.shape];
        for (const auto &term : basis.mixed_terms())
          if (own[term.function])
            own[term.function]->mixed += outer_product(transpose(*term.factor), sums[term.shape]);
      }
      if (!basis.cut())
        return;
      for (const auto &patch : basis.cut()->patches)
      {
        if (!faces)
          add_jumps(*basis.cut(), patch);
        const double size = measure<dim>(patch.facet);
        for (Defect *defect : own)
          if (defect && size > (1 + 1e-6) * defect->merit)
            *defect = {defect->value, size, patch.fracture, middle<dim>(patch.facet), patch.normal};
      }
    };
    space.mesh.for_each_cell_at_owned_nodes(add_cell);
    if (!faces)
      return;
    for (const auto &patch : faces->patches)
      for (int a = 0; a < patch.n_terms; ++a)
        if (const auto &[unknown, jumps] = faces->terms[patch.first_term + a];
            has_defect(unknown / dim))
          for (const double jump : jumps)
            defects[places[unknown / dim]].value += patch.weight * jump * patch.geometry->normal;
  }

  template <int dim>
  void QuadratureDefects<dim>::add_nodes(const std::vector<bool> &is_wanted)
  {
    space.mesh.for_each_owned_node(
        [&](const Index<dim> &node, const int number)
        {
          const NodeEnrichment<dim> *enrichment = space.enrichment(number);
          if (!enrichment || !enrichment->is_ill_conditioned ||
              !(is_wanted.empty() || is_wanted[number]))
            return;
          const auto first = places.begin() + space.first_function(number);
          std::iota(first, first + space.n_functions(number), defects.size());
          defects.resize(defects.size() + space.n_components(number));
          const Point<dim> position = space.grid().node(node);
          for (const auto &tip : enrichment->tips)
          {
            Defect defect;
            for (const auto &segment : space.network().geometry().fronts[tip.front].segments)
              if (const Point<dim> foot = nearest_on_segment(segment.a, segment.b, position);
                  defect.merit == 0 ||
                  foot.distance_square(position) < defect.point.distance_square(position))
                defect = {{},
                          std::numeric_limits<double>::infinity(),
                          segment.fracture,
                          foot,
                          segment.normal};
            defects.insert(defects.end(), tip.n_functions(), defect);
          }
        });
  }

  template <int dim>
  void QuadratureDefects<dim>::correct(const Loads<dim> &loads, double *forces) const
  {
    const FaceProperties<dim> law(space.network(), body);
    for (std::size_t function = 0; function < places.size(); ++function)
    {
      if (places[function] < 0 || defects[places[function]].merit == 0)
        continue;
      const auto &[value, merit, fracture, point, normal, mixed] = defects[places[function]];
      SymmetricTensor<2, dim> stress;
      if (loads.initial_stress)
        stress = loads.initial_stress(space.grid().to_user(point));

      // A free face carries the pressure alone.
      if (!body.contact &&
          !(law.may_be_joint(fracture) && law.normal_stiffness(fracture, point) > 0))
        stress -= (normal * stress * normal + law.pressure(loads, fracture, point)) *
                  unit_symmetric_tensor<dim>();
      const Tensor<1, dim> force = stress * value;
      for (int c = 0; c < dim; ++c)
        forces[dim * function + c] += force[c] + scalar_product(mixed[c], stress);
    }
  }

  template class QuadratureDefects<2>;
  template class QuadratureDefects<3>;
} // namespace msxfem
