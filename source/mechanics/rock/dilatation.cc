#include "mechanics/rock/dilatation.h"

#include "base/disjoint_sets.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  SplitStiffness<dim>::SplitStiffness(const SymmetricTensor<4, dim> &stiffness) : whole(stiffness)
  {
    double bulk = 0;
    double sum = 0;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
      {
        bulk += stiffness[i][i][j][j] / (dim * dim);
        sum += stiffness[i][j][i][j];
      }
    const double shear = (sum - dim * bulk) / (dim * (dim + 1) - 2);
    const double limit = (4 + 2. / dim) * shear;
    if (!(bulk > (1 + 1e-9) * limit))
      return;

    // Anisotropic rock is softer under a uniform pressure than under a uniform strain, and no more
    // than that modulus can be taken out of it.
    const SymmetricTensor<2, dim> strain = invert(stiffness) * unit_symmetric_tensor<dim>();
    excess = std::max(1 / trace(strain) - limit, 0.);
    relief = excess * strain;
  }

  template <int dim>
  void MeanDilatation<dim>::reinit(const Index<dim> &cell)
  {
    if (!parts.empty() && basis.cell() == cell)
      return;
    basis.reinit(cell);
    DisjointSets sets(basis.n_pieces());
    if (basis.cut())
      for (const auto &link : basis.cut()->links)
        if (link.side == CutCell<dim>::inside)
          sets.join(link.piece, link.other);

    parts.clear();
    volumes.assign(basis.n_pieces(), 0);
    integrals.reinit(dim * basis.n_functions(), basis.n_pieces());
    for (int piece = 0; piece < basis.n_pieces(); ++piece)
    {
      const int part = parts.emplace_back(sets.find(piece));
      basis.select(piece);
      basis.make_rule(Accuracy::full, rule);
      for (const WeightedPoint<dim> &q : rule)
      {
        basis.evaluate(q.point);
        volumes[part] += q.weight;
        for (const auto &term : basis.terms())
          for (int c = 0; c < dim; ++c)
            integrals(dim * term.function + c, part) += q.weight * basis.gradients[term.shape][c];
        for (const auto &term : basis.mixed_terms())
        {
          const Tensor<1, dim> dilatations = basis.gradients[term.shape] * *term.factor;
          for (int c = 0; c < dim; ++c)
            integrals(dim * term.function + c, part) += q.weight * dilatations[c];
        }
      }
    }
  }

  template <int dim>
  double MeanDilatation<dim>::of(const int piece, const std::vector<double> &values) const
  {
    double sum = 0;
    for (int i = 0; i < integrals.n_rows; ++i)
      sum += integrals(i, parts[piece]) * values[basis.unknown_of_row(i)];
    return volumes[parts[piece]] > 0 ? sum / volumes[parts[piece]] : 0;
  }

  template <int dim>
  void MeanDilatation<dim>::add_to(Dense &matrix, const double excess) const
  {
    for (int part = 0; part < integrals.n_columns; ++part)
      for (int j = 0; j < integrals.n_rows && volumes[part] > 0; ++j)
        for (int i = 0; i < integrals.n_rows && integrals(j, part) != 0; ++i)
          matrix(i, j) += excess / volumes[part] * (integrals(i, part) * integrals(j, part));
  }

  template struct SplitStiffness<2>;
  template struct SplitStiffness<3>;
  template class MeanDilatation<2>;
  template class MeanDilatation<3>;
} // namespace msxfem
