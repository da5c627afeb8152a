#include "geometry/quadrature.h"
#include "mechanics/system_data.h"
#include "support/problem.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// Over the pieces of a one-cell grid that `is_counted` accepts.
  template <int dim, typename Filter, typename Integrand>
  double integrate(const Fracture<dim> &cut, const Filter &is_counted, const Integrand &integrand)
  {
    const Grid<dim> grid = cube<dim>(0, 1, 1);
    const FractureNetwork<dim> network(grid, {cut});
    const auto &fronts = network.geometry().fronts;
    const auto cells = cut_cells<dim>(network, grid.cells(), [](const auto &) { return true; });
    double sum = 0;
    Rule<dim> rule;
    for (const Piece<dim> &piece : cells.at(0).pieces)
      if (is_counted(piece.centroid))
      {
        piece_rule(piece, fronts.empty() ? Singularities<dim>() : fronts[0].segments,
                   Accuracy::full, rule);
        for (const WeightedPoint<dim> &q : rule)
          sum += q.weight * integrand(q.point);
      }
    return sum;
  }

  /// Counts tips and blocks on a 16 x 16 grid of unit cells.
  void check_topology(const std::string &name, const std::vector<std::vector<double>> &traces,
                      const int n_tips, const int n_blocks)
  {
    std::vector<Fracture<2>> fractures;
    std::transform(traces.begin(), traces.end(), std::back_inserter(fractures), fracture<2>);
    const Problem<2> problem(cube<2>(0, 16, 16), fractures, rock<2>(1, 0.25, all_sides<2>()));
    const auto &fronts = problem.network.geometry().fronts;
    check(name + " has " + std::to_string(n_tips) + " tips and " + std::to_string(n_blocks) +
              " blocks",
          std::count_if(fronts.begin(), fronts.end(), std::mem_fn(&Front<2>::has_free_end)) ==
                  n_tips &&
              problem.system.data().motions.blocks.size() == n_blocks);
  }

  int count_blocks(const std::vector<std::vector<double>> &polygons)
  {
    std::vector<Fracture<3>> fractures;
    std::transform(polygons.begin(), polygons.end(), std::back_inserter(fractures), fracture<3>);
    return Problem<3>(cube<3>(0, 4, 4), fractures, rock<3>(1, 0.25, all_sides<3>()))
        .system.data()
        .motions.blocks.size();
  }
} // namespace

MSXFEM_TEST(quadrature_is_exact)
{
  const auto all = [](const auto &) { return true; };
  const auto one = [](const auto &) { return 1.; };
  const Fracture<2> line = fracture<2>({0.8, 0, 0, 0.5});
  const auto in_triangle = [](const Point<2> &p) { return p[0] / 0.8 + p[1] / 0.5 < 1; };
  check_below("error in a triangle's area", integrate(line, in_triangle, one) - 0.2, 1e-14);
  check_below("error in its moment xy",
              integrate(line, in_triangle, [](const Point<2> &p) { return p[0] * p[1]; }) -
                  0.16 / 24,
              1e-14);

  const Fracture<3> plane = fracture<3>({2, -1, 0, -1, 2, 0, -1, -1, 3, 0, -1, 2});
  const auto in_corner = [](const Point<3> &p) { return p[0] + p[1] + p[2] < 1; };
  check_below("error in a tetrahedron's volume", integrate(plane, in_corner, one) - 1. / 6, 1e-14);
  check_below(
      "error in its moment xxyy",
      integrate(plane, in_corner, [](const Point<3> &p) { return std::pow(p[0] * p[1], 2); }) -
          4. / 5040,
      1e-14);

  // Over a rectangle with a corner at the tip, 1/r has the integral a asinh(b/a) + b asinh(a/b).
  double exact = 0;
  for (const double a : {0.3, 0.7})
    for (const double b : {0.1, 0.9})
      exact += a * std::asinh(b / a) + b * std::asinh(a / b);
  const auto inverse_distance = [](const auto &p)
  { return 1 / std::hypot(p[0] - 0.3, p[1] - 0.1); };
  check_below("relative error of 1/r round a tip",
              integrate(fracture<2>({1, 0.6, 0.3, 0.1}), all, inverse_distance) / exact - 1, 1e-4);
  check_below("relative error of 1/r round a front",
              integrate(fracture<3>({1, 0.6, -1, 0.3, 0.1, -1, 0.3, 0.1, 2, 1, 0.6, 2}), all,
                        inverse_distance) /
                      exact -
                  1,
              2e-2);
}

MSXFEM_TEST(arrangements_of_traces)
{
  check_topology("a chain of segments", {{2, 2, 5, 3}, {9, 3, 5, 3}, {9, 3, 12.5, 7.2}}, 2, 1);
  check_topology("a trace with a partial copy", {{2, 2, 10, 6}, {8, 5, 4, 3, 4, 3}}, 2, 1);
  check_topology("two that overlap", {{2, 2, 8, 5}, {6, 4, 12, 7}}, 2, 1);
  check_topology("a ring through nodes", {{4, 4, 9, 4, 9, 9, 4, 9, 4, 4}}, 0, 2);
  check_topology("a ring inside a cell", {{4.2, 4.2, 4.8, 4.3, 4.5, 4.9, 4.2, 4.2}}, 0, 2);
  check_topology("a ring that misses by a millionth",
                 {{4.2, 4.2, 9.8, 4.3, 6.5, 9.9, 4.2, 4.200001}}, 0, 2);
  check_topology("a ring that misses by a hundredth", {{4.2, 4.2, 9.8, 4.3, 6.5, 9.9, 4.2, 4.21}},
                 2, 1);
  check_topology("a near abutment", {{0, 8.3, 16, 8.3}, {5.5, 0, 5.5, 8.299999}}, 0, 3);
  check_topology("a star on a node",
                 {{0, 0, 16, 16}, {0, 16, 16, 0}, {8, -1, 8, 17}, {-3, 8, 19, 8}}, 0, 8);
  check_topology("a star in a cell",
                 {{8.5, 8.5, 3, 4},
                  {8.5, 8.5, 13, 3},
                  {8.5, 8.5, 12, 14},
                  {8.5, 8.5, 2, 11},
                  {8.5, 8.5, 8.5, 15}},
                 5, 1);
  check_topology("a trace along a side", {{0, 3, 0, 9}}, 0, 1);
  check_topology("a trace that leaves and returns", {{3, -1, 3, 3, 7, 3, 7, -2, 11, -2, 11, 5}}, 1,
                 2);
  check_topology("a sliver between copies", {{-1, 5.5, 17, 5.5}, {-1, 5.501, 17, 5.501}}, 0, 3);

  std::vector<Fracture<2>> crowd;
  crowd.reserve(65);
  for (int i = 0; i < 65; ++i)
    crowd.push_back(fracture<2>({0, 0.01 * (i + 1), 1, 0.01 * (i + 1)}));
  check("65 fractures in a cell are refused", refusal(
                                                  [&] {
                                                    Problem<2>(cube<2>(0, 1, 1), crowd,
                                                               rock<2>(1, 0.25));
                                                  }).find("65 fractures") != std::string::npos);
  check("a map outside the box is refused",
        refusal(
            [] {
              FractureNetwork<2>(cube<2>(0, 1, 4), {fracture<2>({2, 2, 3, 3})});
            }).find("outside") != std::string::npos);
}

MSXFEM_TEST(arrangements_of_polygons)
{
  const std::vector<double> floor = {0, 0, 2, 4, 0, 2, 4, 4, 2, 0, 4, 2};
  check("a polygon on a grid plane parts the box", count_blocks({floor}) == 2);
  check("so do two copies", count_blocks({floor, floor}) == 2);
  check("a wall that nearly abuts it makes three blocks",
        count_blocks({floor, {1.3, 0, 0, 1.9, 4, 0, 1.9, 4, 1.999999, 1.3, 0, 1.999999}}) == 3);
  const std::vector<double> ell = {0,   0,   2.3, 4,   0, 2.3, 4, 1.5, 2.3,
                                   1.5, 1.5, 2.3, 1.5, 4, 2.3, 0, 4,   2.3};
  check("an L leaves a bridge", count_blocks({ell}) == 1);
  check("its missing corner closes it",
        count_blocks({ell, {1.5, 1.5, 2.3, 4, 1.5, 2.3, 4, 4, 2.3, 1.5, 4, 2.3}}) == 2);
  check("four triangles enclose a block",
        count_blocks({{1, 1, 1, 3.2, 1.1, 1, 1.4, 3, 1.3},
                      {1, 1, 1, 3.2, 1.1, 1, 2, 2, 3.1},
                      {1, 1, 1, 1.4, 3, 1.3, 2, 2, 3.1},
                      {3.2, 1.1, 1, 1.4, 3, 1.3, 2, 2, 3.1}}) == 2);
}

MSXFEM_TEST(a_network_refuses_bad_polygons)
{
  const auto message = [](const std::vector<double> &corners)
  { return refusal([&] { FractureNetwork<3>(cube<3>(0, 4, 4), {fracture<3>(corners)}); }); };
  check("a bow tie",
        message({1, 1, 2, 3, 3, 2, 3, 1, 2, 1, 3, 2}).find("fracture 1: the polygon crosses") == 0);
  check("a warped one",
        message({1, 1, 2, 3, 1, 2, 3, 3, 3, 1, 3, 2}).find("not planar") != std::string::npos);
  check("but not a rounded one", message({1, 1, 2, 3, 1, 2, 3, 3, 2.001, 1, 3, 2}).empty());
}
