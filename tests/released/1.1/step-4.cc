// Step 4: the multiscale preconditioner as a black box, on a matrix that is assembled here.

#include <msxfem/solver/preconditioner.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

#include <fstream>
#include <iostream>

using namespace dealii;
using namespace msxfem;

namespace
{
  // A strip of unit cells, with a crack from its west side through the middle of one row.
  constexpr int width = 96;
  constexpr int height = 287;
  constexpr int crack_row = height / 2;
  constexpr int crack_length = 32;

  // Plane stress with a Young's modulus of one.
  constexpr double poisson = 0.25;
  constexpr double mu = 0.5 / (1 + poisson);
  constexpr double lambda = poisson / (1 - poisson * poisson);

  /// A node's bilinear function, or its product with the crack's shifted step function.
  /// Function f has the unknowns 2 f and 2 f + 1.
  struct ShapeFunction
  {
    int x, y;
    bool is_jump;

    int number() const
    {
      return is_jump ? (width + 1) * (height + 1) + 2 * x + (y - crack_row) : y * (width + 1) + x;
    }

    Tensor<1, 2> gradient(const Point<2> &p) const
    {
      const double step = is_jump ? (p[1] > crack_row + 0.5) - (y > crack_row) : 1;
      return step * Tensor<1, 2>({(x > p[0] ? 1 : -1) * (1 - std::abs(p[1] - y)),
                                  (y > p[1] ? 1 : -1) * (1 - std::abs(p[0] - x))});
    }
  };

  /// Also labels the cell's unknowns. That is all the preconditioner learns about them.
  ElementMatrix integrate_cell(const std::array<int, 2> &cell, std::vector<UnknownLabel> &labels)
  {
    std::vector<ShapeFunction> functions;
    for (const auto [x, y] : IndexBox<2>::at(cell).grown(0, 1))
    {
      functions.push_back({x, y, false});
      if (cell[1] == crack_row && x < crack_length)
        functions.push_back({x, y, true});
    }
    ElementMatrix element;
    for (const ShapeFunction &f : functions)
      for (unsigned int c = 0; c < 2; ++c)
        labels[element.unknowns.emplace_back(2 * f.number() + c)] = {
            {1. * f.x, 1. * f.y}, c, f.is_jump ? UnknownKind::jump : UnknownKind::standard};

    // The rule is exact on each side of the crack.
    static const QIterated<2> rule(QGauss<1>(2), 2);
    const int n = element.unknowns.size();
    element.values.resize(n * n);
    for (unsigned int q = 0; q < rule.size(); ++q)
    {
      const Point<2> point = rule.point(q) + Point<2>(cell[0], cell[1]);
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
        {
          const Tensor<1, 2> u = functions[i / 2].gradient(point);
          const Tensor<1, 2> v = functions[j / 2].gradient(point);
          element.values[i * n + j] +=
              rule.weight(q) * (lambda * u[i % 2] * v[j % 2] + mu * u[j % 2] * v[i % 2] +
                                (i % 2 == j % 2 ? mu * (u * v) : 0));
        }
    }
    return element;
  }

  /// The south side is on rollers, and its first node is pinned.
  bool is_constrained(const int i)
  {
    return i == 0 || (i % 2 == 1 && i < 2 * (width + 1));
  }

  /// At the mouth of an edge crack in a long strip under unit tension, to 1% (Tada's formula).
  double exact_opening()
  {
    const double c = std::cos(numbers::PI / 2 * crack_length / width);
    return 4 * crack_length * (1.46 + 3.42 * (1 - c)) / (c * c);
  }
} // namespace

int main(int argc, char **argv)
try
{
  // The matrix is serial, but the preconditioner needs MPI to be running.
  const Utilities::MPI::MPI_InitFinalize session(argc, argv, 1);

  // Assembly, as any XFEM code does it. A constrained unknown keeps nothing but its diagonal.
  const int n = 2 * ((width + 1) * (height + 1) + 2 * crack_length);
  MultiscalePreconditioner::AdditionalData data;
  data.unknowns.resize(n);
  std::vector<ElementMatrix> elements;
  SparsityPattern pattern(n, n, 30);
  for (const std::array<int, 2> cell : IndexBox<2>{{}, {width, height}})
  {
    const ElementMatrix &element = elements.emplace_back(integrate_cell(cell, data.unknowns));
    for (const int i : element.unknowns)
      for (const int j : element.unknowns)
        pattern.add(i, j);
  }
  pattern.compress();
  SparseMatrix<double> matrix(pattern);
  for (const ElementMatrix &element : elements)
  {
    const double *value = element.values.data();
    for (const int i : element.unknowns)
      for (const int j : element.unknowns)
        if (const double entry = *value++; i == j || !(is_constrained(i) || is_constrained(j)))
          matrix.add(i, j, entry);
  }
  Vector<double> load(n);
  for (int x = 0; x <= width; ++x)
    load[2 * ShapeFunction{x, height, false}.number() + 1] = x == 0 || x == width ? 0.5 : 1;

  // The preconditioner goes where any of deal.II's would.
  Vector<double> solution(n);
  const auto solve = [&](const char *title)
  {
    MultiscalePreconditioner preconditioner;
    preconditioner.initialize(matrix, data);
    SolverControl control(100, 1e-8 * load.l2_norm());
    solution = 0;
    SolverCG<Vector<double>>(control).solve(matrix, solution, load, preconditioner);
    std::cout << title << ": " << preconditioner.n_coarse_unknowns() << " coarse unknowns, "
              << control.last_step() << " iterations\n";
  };
  std::cout << n << " unknowns\n";
  solve("from K alone");

  // With the element matrices, it picks only the coarse functions that it needs.
  data.local_matrices = std::move(elements);
  solve("with local matrices");

  // The crack lies halfway between two rows of nodes, so the opening is the mean of their jumps.
  const auto opening = [&](const int x)
  {
    const int below = 2 * ShapeFunction{x, crack_row, true}.number() + 1;
    return (solution[below] + solution[below + 2]) / 2;
  };
  std::ofstream table("opening.csv");
  table << "x,opening\n";
  for (int x = 0; x <= crack_length; ++x)
    table << x << ',' << (x < crack_length ? opening(x) : 0) << '\n';
  const double ratio = opening(0) / exact_opening();
  std::cout << "opening at the mouth / Tada's formula: " << ratio << '\n';
  return std::abs(ratio - 1) < 0.05 ? 0 : 1;
}
catch (const std::exception &error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
