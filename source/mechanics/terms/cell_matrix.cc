#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  CellMatrix<dim>::CellMatrix(const SystemData<dim> &system, const unsigned int kinds)
      : basis(system.space), system(system)
  {
    for (const auto &[kind, make] : {std::pair(TermKind::weak_form, &rock_term<dim>),
                                     {TermKind::corrections, &dilatation_term<dim>},
                                     {TermKind::springs, &spring_term<dim>},
                                     {TermKind::weak_form, &joint_term<dim>},
                                     {TermKind::corrections, &sliver_term<dim>},
                                     {TermKind::contact, &contact_term<dim>}})
      if ((kind & kinds) != 0)
        terms.push_back(make(system));
  }

  template <int dim>
  bool CellMatrix<dim>::compute(const Index<dim> &cell)
  {
    const SplitStiffness<dim> rock = system.rock(cell);
    if (std::none_of(terms.begin(), terms.end(),
                     [&](const TermPointer<dim> &term) { return term->acts_on(cell, rock); }))
      return false;
    start(cell);
    add_terms(rock);
    return true;
  }

  template <int dim>
  void CellMatrix<dim>::start(const Index<dim> &cell)
  {
    basis.reinit(cell);
    matrix.reinit(dim * basis.n_functions(), dim * basis.n_functions());
  }

  template <int dim>
  void CellMatrix<dim>::add_terms(const SplitStiffness<dim> &rock)
  {
    AssertDimension(matrix.n_rows, dim * basis.n_functions());
    for (const TermPointer<dim> &term : terms)
      if (term->acts_on(basis.cell(), rock))
        term->add_to(matrix, basis, rock);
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
