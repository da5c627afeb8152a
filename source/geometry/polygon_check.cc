#include "geometry/polygon_check.h"

#include <msxfem/base/input_error.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

namespace msxfem
{
  namespace
  {
    /// Not deal.II's Tensor, so that the readers, which call this, build and are fuzzed without it.
    using Vector = std::array<double, 3>;

    /// Both as shares of the diameter.
    constexpr double warp_tolerance = 0.01;
    constexpr double touch_tolerance = 1e-6;

    Vector operator-(const Vector &a, const Vector &b)
    {
      return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    }

    double dot(const Vector &a, const Vector &b)
    {
      return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }

    Vector cross(const Vector &a, const Vector &b)
    {
      return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    }

    double norm(const Vector &a)
    {
      return std::sqrt(dot(a, a));
    }

    template <typename Measure>
    Vector furthest(const std::vector<Vector> &corners, const Measure &measure)
    {
      return *std::max_element(corners.begin(), corners.end(),
                               [&](const Vector &a, const Vector &b)
                               { return measure(a) < measure(b); });
    }

    /// Twice the vector area, which is normal to the mean plane.
    Vector vector_area(const std::vector<Vector> &corners)
    {
      Vector area = {};
      for (std::size_t i = 2; i < corners.size(); ++i)
        area = area - cross(corners[i] - corners[0], corners[i - 1] - corners[0]);
      return area;
    }

    /// Half the thickness of the thinnest slab with this normal that holds the corners.
    double warp(const std::vector<Vector> &corners, const Vector &normal)
    {
      const auto height = [&](const Vector &p) { return dot(p - corners[0], normal); };
      const auto depth = [&](const Vector &p) { return -height(p); };
      return (height(furthest(corners, height)) + depth(furthest(corners, depth))) /
             (2 * norm(normal));
    }

    /// A binary tree of boxes round runs of edges, as they are seen along the normal.
    class EdgeTree
    {
    public:
      EdgeTree(const std::vector<Vector> &corners, const Vector &u, const Vector &v)
      {
        while (n_leaves < corners.size())
          n_leaves *= 2;
        boxes.assign(2 * n_leaves, {HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL});
        const auto box_of = [&](const std::size_t i)
        {
          const Vector p = corners[i % corners.size()] - corners[0];
          return Box{dot(p, u), dot(p, v), dot(p, u), dot(p, v)};
        };
        for (std::size_t i = 0; i < corners.size(); ++i)
          boxes[n_leaves + i] = joined(box_of(i), box_of(i + 1));
        for (std::size_t node = n_leaves - 1; node > 0; --node)
          boxes[node] = joined(boxes[2 * node], boxes[2 * node + 1]);
      }

      /// In ascending order, each edge whose box meets that of edge `i`.
      template <typename Visitor>
      void for_each_near(const std::size_t i, const Visitor &visit,
                         const std::size_t node = 1) const
      {
        const Box &a = boxes[n_leaves + i];
        const Box &b = boxes[node];
        if (a[0] > b[2] || b[0] > a[2] || a[1] > b[3] || b[1] > a[3])
          return;
        if (node >= n_leaves)
          return visit(node - n_leaves);
        for_each_near(i, visit, 2 * node);
        for_each_near(i, visit, 2 * node + 1);
      }

    private:
      /// The lower corner, and then the upper one.
      using Box = std::array<double, 4>;

      static Box joined(const Box &a, const Box &b)
      {
        return {std::min(a[0], b[0]), std::min(a[1], b[1]), std::max(a[2], b[2]),
                std::max(a[3], b[3])};
      }

      std::size_t n_leaves = 1;
      std::vector<Box> boxes;
    };

    /// `along` is a direction in the polygon.
    void check_crossings(const std::vector<Vector> &corners, const Vector &normal,
                         const Vector &along, const double tolerance, const std::string &place)
    {
      const std::size_t n = corners.size();
      if (n < 4)
        return;
      std::vector<Vector> across(n);
      std::vector<double> margin(n);
      for (std::size_t i = 0; i < n; ++i)
      {
        across[i] = cross(normal, corners[(i + 1) % n] - corners[i]);
        margin[i] = tolerance * norm(across[i]);
      }
      const auto separates = [&](const std::size_t i, const std::size_t j)
      {
        const double a = dot(across[i], corners[j] - corners[i]);
        const double b = dot(across[i], corners[(j + 1) % n] - corners[i]);
        return std::min(a, b) < -margin[i] && std::max(a, b) > margin[i];
      };
      const Vector u = cross(normal, along);
      const EdgeTree tree(corners, u, cross(normal, u));
      for (std::size_t i = 0; i < n; ++i)
        tree.for_each_near(i,
                           [&](const std::size_t j)
                           {
                             if (j > i + 1 && separates(i, j) && separates(j, i))
                               throw InputError(
                                   place +
                                   ": the polygon crosses itself, on the edges after corners " +
                                   std::to_string(i + 1) + " and " + std::to_string(j + 1) +
                                   ". List the corners in order round the outline.");
                           });
    }

    /// A simple outline turns once round. One that crosses itself in a corner, which the test of
    /// edges lets pass, does not.
    void check_turns(const std::vector<Vector> &corners, const Vector &normal,
                     const double tolerance, const std::string &place)
    {
      std::vector<Vector> edges;
      for (std::size_t i = 0; i < corners.size(); ++i)
        if (const Vector edge = corners[(i + 1) % corners.size()] - corners[i];
            norm(edge) > tolerance)
          edges.push_back(edge);
      const double pi = std::acos(-1.);
      double angle = 0;
      for (std::size_t i = 0; i < edges.size(); ++i)
      {
        const Vector &next = edges[(i + 1) % edges.size()];
        const double turn =
            std::atan2(dot(cross(edges[i], next), normal) / norm(normal), dot(edges[i], next));
        if (std::abs(turn) > pi - 1e-3)
          return; // A spike turns to neither side.
        angle += turn;
      }
      if (std::abs(std::abs(angle) - 2 * pi) > pi)
        throw InputError(
            place + ": the polygon crosses itself in a corner. List the corners in order round the "
                    "outline.");
    }
  } // namespace

  void check_polygon(const std::vector<double> &coordinates, const std::string &place)
  {
    std::vector<Vector> corners;
    for (std::size_t i = 0; i + 2 < coordinates.size(); i += 3)
      corners.push_back({coordinates[i], coordinates[i + 1], coordinates[i + 2]});

    // A large triangle of corners gives a plane even where the signed areas cancel.
    const Vector a = furthest(corners, [&](const Vector &p) { return norm(p - corners[0]); });
    const Vector b = furthest(corners, [&](const Vector &p) { return norm(p - a); });
    const Vector c = furthest(corners, [&](const Vector &p) { return norm(cross(b - a, p - a)); });
    const double diameter = norm(b - a);
    Vector normal = cross(b - a, c - a);
    if (norm(normal) <= touch_tolerance * diameter * diameter)
      return;
    const Vector area = vector_area(corners);
    if (norm(area) > 0 && warp(corners, area) < warp(corners, normal))
      normal = area;

    if (const double distance = warp(corners, normal); distance > warp_tolerance * diameter)
    {
      std::ostringstream message;
      message << place << ": the polygon is not planar: corners lie "
              << std::round(1000 * distance / diameter) / 10
              << "% of its diameter off its plane, and the limit is " << 100 * warp_tolerance
              << "%. Correct the corners, or split it into planar parts.";
      throw InputError(message.str());
    }
    check_crossings(corners, normal, b - a, touch_tolerance * diameter, place);
    check_turns(corners, normal, touch_tolerance * diameter, place);
  }
} // namespace msxfem
