#include "mechanics/rock/piece_matrix.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A matrix of dim rows, each in the first lanes of a vector.
    template <int dim>
    using Block = std::array<Lanes, dim>;

    /// C_ijkl as a block over i and k, for each j and l.
    template <int dim>
    using Moduli = std::array<std::array<Block<dim>, dim>, dim>;

    /// block += left right.
    template <int dim, typename Left>
    void add_product(Block<dim> &block, const Left &left, const Block<dim> &right)
    {
      for (int i = 0; i < dim; ++i)
        for (int k = 0; k < dim; ++k)
          block[i] += left[i][k] * right[k];
    }

    /// A function on the piece, as a sum of shapes with factors. The first has none.
    template <int dim>
    struct Sum
    {
      int function;
      int n_parts;
      std::array<int, 4> shapes;
      std::array<const Tensor<2, dim> *, 4> factors;
    };

    template <int dim>
    boost::container::small_vector<Sum<dim>, 32> list_sums(const CellBasis<dim> &basis)
    {
      boost::container::small_vector<Sum<dim>, 32> list;
      auto mixed = basis.mixed_terms().begin();
      for (const auto &term : basis.terms())
        for (Sum<dim> &sum = list.emplace_back(Sum<dim>{term.function, 1, {term.shape}, {}});
             mixed != basis.mixed_terms().end() && mixed->function == term.function; ++mixed)
        {
          sum.shapes[sum.n_parts] = mixed->shape;
          sum.factors[sum.n_parts++] = mixed->factor;
        }
      return list;
    }

    /// Between two functions. `moduli` have the factors of the first one's parts.
    template <int dim>
    Block<dim> between(const Sum<dim> &a, const std::array<Moduli<dim>, 4> &moduli,
                       const Sum<dim> &b, const Dense &products)
    {
      Block<dim> block = {};
      for (int q = 0; q < b.n_parts; ++q)
      {
        Block<dim> part = {};
        for (int p = 0; p < a.n_parts; ++p)
          for (int j = 0; j < dim; ++j)
            for (int l = 0; l < dim; ++l)
              for (int i = 0; i < dim; ++i)
                part[i] +=
                    moduli[p][j][l][i] * products(dim * b.shapes[q] + l, dim * a.shapes[p] + j);
        if (q == 0)
        {
          block = part;
          continue;
        }
        Block<dim> factor;
        for (int k = 0; k < dim; ++k)
          factor[k] =
              lanes::each([&](const int i) { return i < dim ? (*b.factors[q])[k][i] : 0.; });
        add_product<dim>(block, part, factor);
      }
      return block;
    }
  } // namespace

  template <int dim>
  void PieceMatrix<dim>::integrate(CellBasis<dim> &basis, const Rule<dim> &rule,
                                   const unsigned int ignored_axes)
  {
    // At the lower end of an edge, a shape function has the opposite slope to that at the upper.
    // So only every other one is integrated, and they take the rows before the tip functions'.
    constexpr int n_standard = dim << dim;
    constexpr int n_spared = n_standard / 2;
    const int n = dim * basis.n_shapes();
    std::array<std::pair<int, double>, n_standard> places;
    for (int i = n_standard - 1, row = 0; i >= 0; --i)
      if (const int step = 1 << (i % dim); (i / dim) & step)
        places[i] = {row++, 1};
      else
        places[i] = {places[i + dim * step].first, -1};

    gram.reinit(n - n_spared);
    for_each_batch(rule,
                   [&](const PointBatch<dim> &batch)
                   {
                     basis.evaluate(batch);
                     std::array<Lanes, dim> weights;
                     weights.fill(lanes::sqrt(batch.weights));
                     for (int axis = 0; axis < dim; ++axis)
                       if ((ignored_axes >> axis) & 1)
                         weights[axis] = 0;
                     const LaneTensor<1, dim> *gradients = basis.lane_gradients.data();
                     const GramMatrix::Column column = gram.column();
                     for (int i = 0; i < n_standard; ++i)
                       if (places[i].second > 0)
                         column[places[i].first] = weights[i % dim] * gradients[i / dim][i % dim];
                     for (int shape = 1 << dim, i = n_spared; i < n - n_spared; ++shape)
                       for (int axis = 0; axis < dim; ++axis)
                         column[i++] = weights[axis] * gradients[shape][axis];
                     gram.next();
                   });

    const Dense &lower = gram.finish();
    const auto place = [&](const int i)
    { return i < n_standard ? places[i] : std::pair(i - n_spared, 1.); };
    products.n_rows = products.n_columns = n;
    products.values.resize(std::max<std::size_t>(products.values.size(), std::size_t(n) * n));
    for (int j = 0; j < n; ++j)
    {
      const auto [column, sign] = place(j);
      const auto entry = [&, column = column](const int row)
      { return lower(std::max(row, column), std::min(row, column)); };
      for (int i = 0; i < n_standard; ++i)
        products(i, j) = places[i].second * sign * entry(places[i].first);
      for (int i = n_standard; i < std::min((j / dim + 4) * dim, n); ++i)
        products(i, j) = sign * entry(i - n_spared);
    }
  }

  template <int dim>
  void PieceMatrix<dim>::add_to(Dense &matrix, const CellBasis<dim> &basis,
                                const SymmetricTensor<4, dim> &stiffness) const
  {
    const Tensor<4, dim> c(stiffness);
    std::array<Moduli<dim>, 4> moduli;
    for (int j = 0; j < dim; ++j)
      for (int l = 0; l < dim; ++l)
        for (int i = 0; i < dim; ++i)
          moduli[0][j][l][i] =
              lanes::each([&](const int k) { return k < dim ? c[i][j][k][l] : 0.; });

    const auto sums = list_sums(basis);
    for (const Sum<dim> &a : sums)
    {
      for (int p = 1; p < a.n_parts; ++p)
        for (int j = 0; j < dim; ++j)
          for (int l = 0; l < dim; ++l)
            add_product<dim>(moduli[p][j][l] = {}, transpose(*a.factors[p]), moduli[0][j][l]);
      for (const Sum<dim> &b : sums)
      {
        if (std::tie(a.shapes[0], a.function) < std::tie(b.shapes[0], b.function))
          continue;
        const Block<dim> block = between<dim>(a, moduli, b, products);
        for (int i = 0; i < dim; ++i)
          for (int k = 0; k < dim; ++k)
            if (const int row = dim * a.function + i, column = dim * b.function + k;
                &a != &b || k <= i)
              matrix(row, column) = matrix(column, row) += block[i][k];
      }
    }
  }

  template class PieceMatrix<2>;
  template class PieceMatrix<3>;
} // namespace msxfem
