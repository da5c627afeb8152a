#pragma once

#include "geometry/quadrature.h"
#include "space/space_data.h"

namespace msxfem
{
  /// The shape functions of a box's vertices.
  template <int dim, typename Number>
  void evaluate_hats(const dealii::Point<dim> &lower, const dealii::Point<dim> &upper,
                     const dealii::Tensor<1, dim> &per_spacing,
                     const dealii::Tensor<1, dim, Number> &point, Number *values,
                     dealii::Tensor<1, dim, Number> *gradients)
  {
    // Each factor is measured from its own zero, so slivers keep their digits.
    std::array<std::array<Number, 2>, dim> factors;
    for (int axis = 0; axis < dim; ++axis)
      factors[axis] = {(upper[axis] - point[axis]) * per_spacing[axis],
                       (point[axis] - lower[axis]) * per_spacing[axis]};
    for (int v = 0; v < (1 << dim); ++v)
    {
      Number value = 1;
      for (int axis = 0; axis < dim; ++axis)
      {
        value *= factors[axis][(v >> axis) & 1];
        Number slope = (v >> axis) & 1 ? per_spacing[axis] : -per_spacing[axis];
        for (int other = 0; other < dim; ++other)
          if (other != axis)
            slope *= factors[other][(v >> other) & 1];
        gradients[v][axis] = slope;
      }
      values[v] = value;
    }
  }

  /// Evaluates the functions of one cell directly, which is many times cheaper than FEValues on
  /// the enriched element and gives the same numbers.
  ///
  /// The cell's *functions* are those of its nodes, vertex by vertex. On one piece most of them
  /// are zero or equal to a shape function, so only the distinct ones, the piece's *shapes*, are
  /// evaluated: first the shape functions, then the tip functions.
  template <int dim>
  class CellBasis
  {
  public:
    static constexpr int n_vertices = 1 << dim;

    /// A function that is not zero on the piece, and the shape that it equals there.
    struct Term
    {
      int function;
      int shape;
    };

    /// A further part of a function: the shape times `factor` times the function's unknowns. It is
    /// continuous across every fracture, and zero on the sides of the box.
    struct MixedTerm
    {
      int function;
      int shape;
      const dealii::Tensor<2, dim> *factor;
    };

    explicit CellBasis(const ScalarSpace<dim> &space);

    /// Moves to a cell whose nodes are known, and to its first piece if it has one.
    void reinit(const Index<dim> &cell);
    void select(int piece);

    const Index<dim> &cell() const { return index; }
    const CutCell<dim> *cut() const { return cut_cell; }
    int node(const int vertex) const { return nodes[vertex]; }
    int n_pieces() const { return cut_cell ? cut_cell->pieces.size() : 1; }
    const Piece<dim> &piece() const;

    /// Whether one piece fills the cell.
    bool is_whole() const { return !cut_cell || (n_pieces() == 1 && !cut_cell->has_void); }
    bool has_tips() const { return !tip_shapes.empty(); }

    /// Whether this is an ordinary cell of an ordinary finite element method.
    bool is_plain() const { return !cut_cell && n_functions() == n_vertices; }

    int n_functions() const { return first[n_vertices]; }
    int first_function(const int vertex) const { return first[vertex]; }

    /// The local number of a function's first unknown.
    int unknown(const int function) const { return unknowns[function]; }

    /// The local number of the unknown in a row of the cell's matrix.
    int unknown_of_row(const int row) const { return unknowns[row / dim] + row % dim; }

    /// The inverse. Negative if the unknown is not the cell's.
    int row_of_unknown(const int unknown) const
    {
      for (int v = 0; v < n_vertices; ++v)
        if (const int offset = unknown - unknowns[first[v]];
            offset >= 0 && offset < dim * (first[v + 1] - first[v]))
          return dim * first[v] + offset;
      return -1;
    }

    int n_shapes() const { return values.size(); }
    const std::vector<Term> &terms() const { return piece_terms; }
    const std::vector<MixedTerm> &mixed_terms() const { return mixed; }

    /// The fronts, near this cell, of its tip functions.
    const Singularities<dim> &singularities() const { return singular; }

    /// A rule for the piece, good for products of its shapes' gradients.
    void make_rule(Accuracy accuracy, Rule<dim> &rule) const;

    /// Fills `values` and `gradients`, by shape, at a local point of the piece.
    void evaluate(const dealii::Point<dim> &point);

    std::vector<double> values;
    std::vector<dealii::Tensor<1, dim>> gradients;

    /// The same at several points.
    void evaluate(const PointBatch<dim> &batch);

    std::vector<Lanes> lane_values;
    std::vector<LaneTensor<1, dim>> lane_gradients;

  private:
    /// The four functions of a front, on the branch that they take in the piece.
    struct Sheet
    {
      int front; // among the cell's
      Branch branch;
    };

    /// One node's shapes of one sheet.
    struct TipShapes
    {
      int vertex;
      int sheet;
      int first_shape;
      const typename NodeEnrichment<dim>::Tip *tip;
    };

    template <typename Number>
    void evaluate(const dealii::Tensor<1, dim, Number> &point, Number *shape_values,
                  dealii::Tensor<1, dim, Number> *shape_gradients) const;

    void add_front(int front);
    int find_sheet(int front, Branch branch);

    const ScalarSpace<dim> &space;
    dealii::Tensor<1, dim> per_spacing;
    Index<dim> index = {};
    dealii::Point<dim> lower;
    dealii::Point<dim> upper;
    const CutCell<dim> *cut_cell = nullptr;
    int selected = 0;
    mutable Piece<dim> whole;
    std::array<int, n_vertices> nodes = {};
    std::array<int, n_vertices + 1> first = {};
    std::vector<int> unknowns;
    std::vector<int> front_numbers;
    std::vector<TipFunctions<dim>> fronts;
    Singularities<dim> singular;
    std::vector<Term> piece_terms;
    std::vector<MixedTerm> mixed;
    std::vector<Sheet> sheets;
    std::vector<TipShapes> tip_shapes;
  };

  /// Evaluates the jump of a cell's functions across one of its fracture patches.
  template <int dim>
  class PatchBasis
  {
  public:
    using Patch = typename CutCell<dim>::Patch;

    explicit PatchBasis(const ScalarSpace<dim> &space) : below(space), above(space) {}

    /// Moves to a patch, and makes `rule` for it.
    void reinit(const CutCell<dim> &cell, const Patch &patch, Accuracy accuracy = Accuracy::full);

    /// Fills `jumps`: for each function of `below`, its value above less its value below.
    void evaluate(const dealii::Point<dim> &point);

    CellBasis<dim> below;
    CellBasis<dim> above;
    Rule<dim> rule;
    std::vector<double> jumps;

  private:
    const CutCell<dim> *current = nullptr;

    /// The functions of `above` that do not vanish on the patch, as functions of `below`.
    std::vector<typename CellBasis<dim>::Term> shared;
  };
} // namespace msxfem
