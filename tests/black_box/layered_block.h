#pragma once

#include <msxfem/solver/preconditioner.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace msxfem::testing
{
  /// A small XFEM code that shares nothing with the library: layers of unit cells with a Poisson
  /// ratio of zero, clamped at y = 0 and pulled at the top by a unit traction. Each crack runs from
  /// x = 0 through the middle of a layer. The unknowns are numbered at random.
  class LayeredBlock
  {
  public:
    using Node = std::array<int, 3>;

    /// A 2D block has no cells along z.
    LayeredBlock(const Node &n_cells, const std::vector<int> &cracked_layers, const int crack_cells)
        : dim(n_cells[2] > 0 ? 3 : 2), nodes(IndexBox<3>{{}, n_cells}.grown(0, 1)),
          functions(nodes.size())
    {
      for (const Node &node : nodes)
      {
        add_function(node, -1);
        for (const int layer : cracked_layers)
          if (node[0] < crack_cells && (node[1] == layer || node[1] == layer + 1))
            add_function(node, layer);
      }
      numbers.resize(unknowns.size());
      std::iota(numbers.begin(), numbers.end(), 0);
      std::shuffle(numbers.begin(), numbers.end(), std::mt19937(1));
      const std::vector<UnknownLabel> in_order = unknowns;
      for (std::size_t i = 0; i < numbers.size(); ++i)
        unknowns[numbers[i]] = in_order[i];

      const unsigned int all_axes = (1U << dim) - 1;
      for (unsigned int axes = 1; axes <= all_axes; ++axes)
        for (const Node &node : nodes)
          if (const IndexBox<3> corners = corners_of(node, axes);
              corners.within(nodes).size() == corners.size())
            (axes == all_axes ? cells : rods_and_membranes).push_back(integrate(corners));
    }

    static double modulus(const int layer) { return 1e9 * std::pow(10, std::sin(1.3 * layer)); }

    bool is_clamped(const int i) const { return unknowns[i].position[1] == 0; }

    double load(const int i) const
    {
      const auto &[x, component, kind, scale] = unknowns[i];
      double share = x[1] == nodes.upper[1] - 1 && component == 1 && kind == UnknownKind::standard;
      for (int a = 0; a < dim; a += 2)
        share /= x[a] == 0 || x[a] == nodes.upper[a] - 1 ? 2 : 1;
      return share;
    }

    /// The layers are springs in series.
    double solution_without_cracks(const int i) const
    {
      double stretch = 0;
      for (int layer = 0; layer < unknowns[i].position[1] && unknowns[i].component == 1; ++layer)
        stretch += 1 / modulus(layer);
      return stretch;
    }

    std::vector<UnknownLabel> unknowns;
    std::vector<ElementMatrix> cells;
    std::vector<ElementMatrix> rods_and_membranes;

  private:
    struct Function
    {
      Node node;

      /// That of its crack, or -1 for the standard function.
      int layer;
      int first_unknown;
    };

    void add_function(const Node &node, const int layer)
    {
      functions[nodes.position(node)].push_back({node, layer, int(unknowns.size())});
      for (int c = 0; c < dim; ++c)
        unknowns.push_back({{1. * node[0], 1. * node[1], 1. * node[2]},
                            unsigned(c),
                            layer < 0 ? UnknownKind::standard : UnknownKind::jump});
    }

    static IndexBox<3> corners_of(const Node &node, const unsigned int axes)
    {
      IndexBox<3> corners = IndexBox<3>::at(node);
      for (int a = 0; a < 3; ++a)
        corners.upper[a] += (axes >> a) & 1;
      return corners;
    }

    /// Along the axes that the element spans.
    static std::array<double, 3> gradient(const Function &f, const IndexBox<3> &corners,
                                          const std::array<double, 3> &x)
    {
      const double step = f.layer < 0 ? 1 : (x[1] > f.layer + 0.5) - (f.node[1] > f.layer);
      std::array<double, 3> result = {};
      for (int a = 0; a < 3; ++a)
      {
        result[a] = corners.extent(a) == 1 ? 0 : f.node[a] > x[a] ? step : -step;
        for (int b = 0; b < 3; ++b)
          result[a] *= b == a ? 1 : 1 - std::abs(x[b] - f.node[b]);
      }
      return result;
    }

    /// By the two-point Gauss rule on each half of each axis.
    ElementMatrix integrate(const IndexBox<3> &corners) const
    {
      std::vector<Function> own;
      ElementMatrix element;
      for (const Node &node : corners)
        for (const Function &f : functions[nodes.position(node)])
        {
          own.push_back(f);
          for (int c = 0; c < dim; ++c)
            element.unknowns.push_back(numbers[f.first_unknown + c]);
        }
      const int n = element.unknowns.size();
      element.values.resize(n * n);
      IndexBox<3> points = {};
      for (int a = 0; a < 3; ++a)
        points.upper[a] = corners.extent(a) == 1 ? 1 : 4;
      const double weight = modulus(corners.lower[1]) / 2 / points.size();
      std::vector<std::array<double, 3>> g(own.size());
      for (const Node &point : points)
      {
        std::array<double, 3> x;
        for (int a = 0; a < 3; ++a)
          x[a] = corners.lower[a] +
                 (corners.extent(a) - 1) * 0.25 *
                     ((point[a] < 2 ? 1 : 3) + (point[a] % 2 * 2 - 1) / std::sqrt(3));
        for (std::size_t f = 0; f < own.size(); ++f)
          g[f] = gradient(own[f], corners, x);
        for (int i = 0; i < n; ++i)
          for (int j = 0; j < n; ++j)
          {
            const auto &p = g[i / dim];
            const auto &q = g[j / dim];
            const double along = i % dim == j % dim ? p[0] * q[0] + p[1] * q[1] + p[2] * q[2] : 0;
            element.values[i * n + j] += weight * (along + p[j % dim] * q[i % dim]);
          }
      }
      return element;
    }

    int dim;
    IndexBox<3> nodes;
    std::vector<std::vector<Function>> functions;
    std::vector<int> numbers;
  };
} // namespace msxfem::testing
