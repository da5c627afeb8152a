#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  CellMatrix<dim>::CellMatrix(const SpaceData<dim> &space, const Body<dim> &body,
                              const FreeMotions<dim> &motions)
      : basis(space), space(space), body(body), motions(motions), law(space.network(), body),
        patch_basis(space), dilatation(space)
  {
  }

  template <int dim>
  void CellMatrix<dim>::compute(const Index<dim> &cell, const bool with_springs)
  {
    basis.reinit(cell);
    matrix.reinit(dim * basis.n_functions(), dim * basis.n_functions());
    const SplitStiffness<dim> rock(stiffness_of(space.mesh, body, cell));
    add_rock(rock.regular());
    add_dilatation(rock.excess);
    if (with_springs && !motions.springs.empty())
      add_springs(rock);
    if (basis.is_plain())
      return;
    add_joints();
    regularise();
  }

  template <int dim>
  auto CellMatrix<dim>::first_spring(const Index<dim> &cell) const
  {
    return std::lower_bound(motions.springs.begin(), motions.springs.end(), cell,
                            [](const auto &a, const Index<dim> &b) { return a.cell < b; });
  }

  template <int dim>
  bool CellMatrix<dim>::has_spring(const Index<dim> &cell) const
  {
    const auto spring = first_spring(cell);
    return spring != motions.springs.end() && spring->cell == cell;
  }

  template <int dim>
  void CellMatrix<dim>::compute_rest(const Index<dim> &cell, const bool with_dilatation)
  {
    basis.reinit(cell);
    matrix.reinit(dim * basis.n_functions(), dim * basis.n_functions());
    const SplitStiffness<dim> rock(stiffness_of(space.mesh, body, cell));
    if (with_dilatation)
      add_dilatation(rock.excess);
    add_springs(rock);
    if (with_dilatation && rock.excess > 0)
      regularise();
  }

  template <int dim>
  void CellMatrix<dim>::add_dilatation(const double excess)
  {
    if (excess == 0)
      return;
    dilatation.reinit(basis.cell());
    dilatation.add_to(matrix, excess);
  }

  template <int dim>
  void CellMatrix<dim>::add_rock(const SymmetricTensor<4, dim> &stiffness)
  {
    for (int p = 0; p < basis.n_pieces(); ++p)
    {
      if (p > 0)
        basis.select(p);
      const bool is_ordinary = basis.is_whole() && !basis.has_tips();
      if (!is_ordinary || !whole_cell)
      {
        basis.make_rule(Accuracy::full, rule);
        (is_ordinary ? whole_cell.emplace() : piece).integrate(basis, rule);
      }
      (is_ordinary ? *whole_cell : piece).add_to(matrix, basis, stiffness);
    }
  }

  template <int dim>
  void CellMatrix<dim>::add_joints()
  {
    if (!basis.cut())
      return;
    std::vector<int> active;
    for (const auto &patch : basis.cut()->patches)
    {
      if (!law.may_be_joint(patch.fracture))
        continue;
      patch_basis.reinit(*basis.cut(), patch);
      const Rule<dim> &points = patch_basis.rule;
      Dense jumps(basis.n_functions(), points.size());
      for (std::size_t q = 0; q < points.size(); ++q)
      {
        patch_basis.evaluate(points[q].point);
        std::copy(patch_basis.jumps.begin(), patch_basis.jumps.end(), jumps.column(q));
      }

      // Most functions are continuous across the patch. No jump is too small to count, since a
      // function on a sliver is as small.
      active.clear();
      for (int f = 0; f < jumps.n_rows; ++f)
        for (int q = 0; q < jumps.n_columns && (active.empty() || active.back() != f); ++q)
          if (jumps(f, q) != 0)
            active.push_back(f);

      for (const auto &term : FaceProperties<dim>::terms(patch.normal))
      {
        Dense weighted(active.size(), points.size());
        for (int q = 0; q < weighted.n_columns; ++q)
        {
          const double k = (law.*term.stiffness)(patch.fracture, points[q].point);
          for (int a = 0; a < weighted.n_rows; ++a)
            weighted(a, q) = std::sqrt(k * points[q].weight) * jumps(active[a], q);
        }
        const Dense products = product("NT", weighted, weighted);
        for (int b = 0; b < products.n_rows; ++b)
          for (int j = 0; j < dim; ++j)
            for (int a = 0; a < products.n_rows; ++a)
              for (int i = 0; i < dim; ++i)
                matrix(dim * active[a] + i, dim * active[b] + j) +=
                    products(std::max(a, b), std::min(a, b)) * term.projector[i][j];
      }
    }
  }

  template <int dim>
  void CellMatrix<dim>::add_springs(const SplitStiffness<dim> &rock)
  {
    for (auto spring = first_spring(basis.cell());
         spring != motions.springs.end() && spring->cell == basis.cell(); ++spring)
    {
      basis.select(spring->piece);
      basis.evaluate(spring->point);
      const double k = rock.regular()[0][0][0][0] * std::pow(basis.piece().volume, 1. / dim) *
                       std::pow(space.grid().smallest_spacing(), dim - 3);
      for (const auto &a : basis.terms())
        for (const auto &b : basis.terms())
          matrix(dim * a.function + spring->direction, dim * b.function + spring->direction) +=
              k * (basis.values[a.shape] * basis.values[b.shape]);
    }
  }

  template <int dim>
  void CellMatrix<dim>::regularise()
  {
    for (int v = 0; v < CellBasis<dim>::n_vertices; ++v)
      for (int i = dim * (basis.first_function(v) + space.first_raised(basis.node(v)));
           i < dim * basis.first_function(v + 1); ++i)
        matrix(i, i) *= space.diagonal_factor(basis.node(v));
  }

  template <int dim>
  void keep_boundary_entries(const TwoLevelMesh<dim> &mesh, const CellBasis<dim> &basis,
                             const Dense &matrix, std::vector<Wirebasket::Entry> &entries)
  {
    const IndexBox<dim> interior_nodes =
        mesh.cells_in(mesh.coarse_cell_of(basis.cell())).grown(-1, 0);
    boost::container::small_vector<int, 64> rows;
    for (int v = 0; v < (1 << dim); ++v)
      if (!interior_nodes.contains(vertex_of(basis.cell(), v)))
        for (int i = dim * basis.first_function(v); i < dim * basis.first_function(v + 1); ++i)
          rows.push_back(i);

    for (std::size_t j = 0; j < rows.size(); ++j)
      for (std::size_t i = j; i < rows.size(); ++i)
        if (const double value = matrix(rows[i], rows[j]); value != 0)
          entries.push_back({basis.unknown_of_row(rows[i]), basis.unknown_of_row(rows[j]), value});
  }

  template void keep_boundary_entries(const TwoLevelMesh<2> &, const CellBasis<2> &, const Dense &,
                                      std::vector<Wirebasket::Entry> &);
  template void keep_boundary_entries(const TwoLevelMesh<3> &, const CellBasis<3> &, const Dense &,
                                      std::vector<Wirebasket::Entry> &);

  template class CellMatrix<2>;
  template class CellMatrix<3>;
} // namespace msxfem
