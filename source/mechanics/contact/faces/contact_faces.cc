#include "mechanics/contact/faces/contact_faces.h"

#include "base/mpi.h"
#include "mechanics/contact/faces/films.h"
#include "mechanics/matrix_builder.h"
#include "mechanics/supports/constraints.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In shear moduli per cell: about ten times Young's modulus.
    constexpr double rigid_factor = 25;

    /// Puts the points at the corners of a regular simplex, stretched to have the patch's centroid
    /// and second moments. In 2D those are Gauss' points.
    template <int dim>
    void place_points(const Rule<dim> &rule, typename ContactFaces<dim>::Patch &patch)
    {
      double measure = 0;
      Tensor<1, dim> offset;
      for (const WeightedPoint<dim> &q : rule)
      {
        measure += q.weight;
        offset += q.weight * (q.point - rule[0].point);
      }
      const Point<dim> centroid = rule[0].point + offset / measure;
      patch.weight = measure / dim;
      patch.points.fill(centroid);

      // Gram-Schmidt makes linear functions `dual * (x - centroid)` with unit variance.
      const Facet<dim> &facet = patch.geometry->facet;
      Tensor<1, dim> along;
      for (std::size_t k = 0; k < facet.size(); ++k)
        if (const Tensor<1, dim> edge = facet[(k + 1) % facet.size()] - facet[k];
            edge.norm() > (1 + 1e-6) * along.norm())
          along = edge;
      Tensor<1, dim> previous;
      Tensor<1, dim> previous_reach;
      for (int k = 0; k < dim - 1; ++k)
      {
        Tensor<1, dim> dual = along / along.norm();
        if constexpr (dim == 3)
          if (k == 1)
          {
            dual = cross_product_3d(patch.geometry->normal, dual);
            dual -= (dual * previous_reach) * previous;
          }
        Tensor<1, dim> reach;
        for (const WeightedPoint<dim> &q : rule)
          reach += q.weight / measure * (dual * (q.point - centroid)) * (q.point - centroid);
        const double deviation = std::sqrt(std::max(dual * reach, 0.));
        if (deviation <= 1e-7 * along.norm())
          return;
        previous = dual / deviation;
        previous_reach = reach / deviation;
        for (int i = 0; i < dim; ++i)
        {
          const double angle = 2 * numbers::PI * i / dim;
          const double corner = std::sqrt(dim - 1.) * (k == 0 ? std::cos(angle) : std::sin(angle));
          patch.points[i] += corner * previous_reach;
          patch.slopes[i] += corner / dim * previous;
        }
      }
    }
  } // namespace

  template <int dim>
  Tensor<2, dim> ContactFaces<dim>::Patch::stuck_stiffness(const int i) const
  {
    const auto parts = FaceProperties<dim>::terms(geometry->normal);
    return stiffness(normal_compliance[i]) * parts[0].projector +
           stiffness(shear_compliance[i]) * parts[1].projector;
  }

  template <int dim>
  ContactFaces<dim>::ContactFaces(const SpaceData<dim> &space, const Body<dim> &body) : space(space)
  {
    const auto is_known = [&](const Index<dim> &cell)
    {
      for (const Index<dim> &node : IndexBox<dim>::at(cell).grown(0, 1))
        if (const int n = space.mesh.number(node); n < 0 || n >= space.mesh.n_known_nodes())
          return false;
      return true;
    };
    PatchBasis<dim> basis(space);
    const auto add_cell = [&](const CutCell<dim> &cell)
    {
      first_patches.push_back(patches.size());
      if (!is_known(cell.index))
        return;
      for (const auto &geometry : cell.patches)
      {
        Patch &patch = patches.emplace_back(Patch{&cell, &geometry, terms.size()});
        if (geometry.side == CutCell<dim>::inside ||
            is_known(moved(cell.index, geometry.side / 2, 1)))
          add_patch(patch, basis, body);
      }
    };
    mpi::share_errors(space.communicator(),
                      [&]
                      {
                        for (const CutCell<dim> &cell : space.mesh.cut_cells())
                          add_cell(cell);
                      });
    first_patches.push_back(patches.size());
  }

  template <int dim>
  void ContactFaces<dim>::add_patch(Patch &patch, PatchBasis<dim> &basis, const Body<dim> &body)
  {
    const Grid<dim> &grid = space.grid();
    const auto &geometry = *patch.geometry;
    basis.reinit(*patch.cell, geometry);
    if (basis.rule.empty() || width<dim>(geometry.facet) <= Tolerances(grid).gap)
      return;
    patch.is_bonded = bonds_a_film(space, *patch.cell, geometry);
    place_points(basis.rule, patch);

    std::vector<Term> all(basis.below.n_functions());
    for (const WeightedPoint<dim> &q : basis.rule)
    {
      basis.evaluate(q.point);
      for (int i = 0; i < dim; ++i)
      {
        const double share = q.weight / patch.weight * patch.shape(i, q.point);
        for (std::size_t f = 0; f < all.size(); ++f)
          all[f].jumps[i] += share * basis.jumps[f];
      }
    }
    for (std::size_t f = 0; f < all.size(); ++f)
      if (std::any_of(all[f].jumps.begin(), all[f].jumps.end(),
                      [](const double jump) { return jump != 0; }))
        terms.push_back({basis.below.unknown(f), all[f].jumps});
    patch.n_terms = terms.size() - patch.first_term;

    double modulus = std::numeric_limits<double>::max();
    for (const Index<dim> &cell : {basis.below.cell(), basis.above.cell()})
      modulus =
          std::min(modulus, body.stiffness(grid.to_user(space.mesh.rock_point(cell)))[0][1][0][1]);
    Tensor<1, dim> cells_per_length;
    for (int axis = 0; axis < dim; ++axis)
      cells_per_length[axis] = geometry.normal[axis] / grid.spacing(axis);
    patch.rigid_stiffness = rigid_factor * modulus * cells_per_length.norm();

    const FaceProperties<dim> properties(space.network(), body);
    const auto compliance = [](const double stiffness)
    { return stiffness > 0 ? 1 / stiffness : 0; };
    for (int i = 0; i < dim; ++i)
    {
      const Point<dim> &x = patch.points[i];
      if (patch.is_bonded)
        break;
      patch.normal_compliance[i] = compliance(properties.normal_stiffness(geometry.fracture, x));
      patch.shear_compliance[i] = compliance(properties.shear_stiffness(geometry.fracture, x));
    }
  }

  template <int dim>
  std::optional<std::size_t> ContactFaces<dim>::nearest(const Point<dim> &point,
                                                        const int fracture) const
  {
    const Grid<dim> &grid = space.grid();
    const std::vector<int> &surfaces = space.network().geometry().surfaces;
    std::optional<std::size_t> result;
    double least = std::numeric_limits<double>::max();
    for (const Index<dim> &cell :
         IndexBox<dim>::at(grid.cell_at(point)).grown(1, 1).within(grid.cells()))
      for (auto [p, end] = patches_of(cell); p < end; ++p)
        if (const double distance = middle<dim>(patches[p].geometry->facet).distance(point);
            distance < least && surfaces[patches[p].geometry->fracture] == surfaces[fracture] &&
            patches[p].weight > 0)
          std::tie(least, result) = std::pair(distance, p);
    return result;
  }

  template <int dim>
  void ContactFaces<dim>::add_stuck(const CellBasis<dim> &basis, Dense &matrix) const
  {
    if (!basis.cut())
      return;
    std::vector<int> rows;
    for (const auto &geometry : basis.cut()->patches)
    {
      const Patch &patch = patches[number(*basis.cut(), geometry)];
      const Term *own = terms.data() + patch.first_term;
      rows.clear();
      for (int a = 0; a < patch.n_terms; ++a)
        rows.push_back(basis.row_of_unknown(own[a].unknown));
      std::array<Tensor<2, dim>, dim> stiffness;
      for (int i = 0; i < dim; ++i)
        stiffness[i] = patch.weight * patch.stuck_stiffness(i);
      for (int b = 0; b < patch.n_terms; ++b)
        for (int a = 0; a < patch.n_terms; ++a)
        {
          Tensor<2, dim> block;
          for (int i = 0; i < dim; ++i)
            block += (own[a].jumps[i] * own[b].jumps[i]) * stiffness[i];
          // Functions that are nearly dependent must keep more energy than this term's roundoff.
          for (int i = 0; i < dim && a == b; ++i)
            block[i][i] *= 1 + 1e-12;
          for (int j = 0; j < dim; ++j)
            for (int i = 0; i < dim; ++i)
              matrix(rows[a] + i, rows[b] + j) += block[i][j];
        }
    }
  }

  template <int dim>
  void ContactFaces<dim>::keep_pattern(const Constraints<dim> &constraints,
                                       MatrixBuilder<dim> &builder) const
  {
    // The builder keeps the whole block of two functions, so one free unknown of each will do.
    std::map<int, int> unknowns;
    for (const Patch &patch : patches)
    {
      unknowns.clear();
      for (int a = 0; a < patch.n_terms; ++a)
        for (int c = 0; c < dim; ++c)
          constraints.for_each_part(terms[patch.first_term + a].unknown + c,
                                    [&](const int unknown, double)
                                    {
                                      if (!constraints.is_fixed(unknown))
                                        unknowns.try_emplace(unknown / dim, unknown);
                                    });
      for (const Index<dim> &node : IndexBox<dim>::at(patch.cell->index).grown(0, 1))
        if (const int n = space.mesh.number(node); builder.has_rows(n))
        {
          builder.select(node, n);
          const auto end = unknowns.lower_bound(space.first_function(n) + space.n_functions(n));
          for (auto row = unknowns.lower_bound(space.first_function(n)); row != end; ++row)
            for (const auto &column : unknowns)
              builder.add(row->second, column.second, 1e-100);
        }
    }
  }

  template <int dim>
  Tensor<1, dim> FaceTractions<dim>::without_give(const ContactFaces<dim> &faces,
                                                  const std::size_t patch, const Point<dim> &point,
                                                  Tensor<1, dim> jump) const
  {
    // A patch that is too narrow to carry anything itself does as its neighbour does.
    const auto &own = faces.patches[patch];
    const auto source = own.weight > 0 ? patch : faces.nearest(point, own.geometry->fracture);
    if (!source)
      return jump;
    const Patch &found = patches[*source];
    for (int i = 0; i < dim && own.weight > 0; ++i)
      jump -= own.shape(i, point) * found.give[i];
    const Tensor<1, dim> across = (jump * own.geometry->normal) * own.geometry->normal;
    return (found.is_shut ? Tensor<1, dim>() : across) +
           (found.is_locked ? Tensor<1, dim>() : jump - across);
  }

  template class ContactFaces<2>;
  template class ContactFaces<3>;
  template struct FaceTractions<2>;
  template struct FaceTractions<3>;
} // namespace msxfem
