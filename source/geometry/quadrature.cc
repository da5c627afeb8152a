#include "geometry/quadrature.h"

#include <msxfem/base/index_box.h>

#include <deal.II/base/quadrature_lib.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A rule on the unit simplex of dimension k whose weights sum to one.
    template <int k>
    Rule<k> polynomial_rule(const unsigned int n_points_1d)
    {
      const QWitherdenVincentSimplex<k> quadrature(n_points_1d);
      Rule<k> rule;
      for (unsigned int q = 0; q < quadrature.size(); ++q)
        rule.push_back({quadrature.point(q), quadrature.weight(q) * (k == 2 ? 2 : 6)});
      return rule;
    }

    const Rule<1> &gauss(const int n)
    {
      static const auto rules = []
      {
        std::array<Rule<1>, 9> all;
        for (unsigned int i = 1; i < all.size(); ++i)
        {
          const QGauss<1> quadrature(i);
          for (unsigned int q = 0; q < i; ++q)
            all[i].push_back({quadrature.point(q), quadrature.weight(q)});
        }
        return all;
      }();
      return rules.at(n);
    }

    /// A tensor-product rule collapsed on to vertex 0 and then on to the edge from there to vertex
    /// 1. Its Jacobian cancels 1/r at both. The first `n_squared` distances are the
    /// squares of their coordinates, which makes a polynomial of the square root too.
    template <int k>
    Rule<k> collapsed_rule(const std::array<int, k> &n_points, const int n_squared)
    {
      Rule<k> rule;
      for (const std::array<int, k> &index : IndexBox<k>{{}, n_points})
      {
        WeightedPoint<k> q{{}, 1};
        double remaining = 1;
        for (int level = 0; level < k; ++level)
        {
          const WeightedPoint<1> &line = gauss(n_points[level])[index[level]];
          const bool is_square = level < n_squared;
          const double s = is_square ? line.point.square() : line.point[0];
          q.weight *= (level + 1) * line.weight * (is_square ? 2 * line.point[0] : 1) * remaining;
          remaining *= s;
          q.point[level] = remaining;
          if (level > 0)
            q.point[level - 1] -= remaining;
        }
        rule.push_back(q);
      }
      return rule;
    }

    template <int k, int dim>
    void add_simplex(const std::array<Point<dim>, k + 1> &vertices, const Rule<k> &reference,
                     Rule<dim> &rule)
    {
      std::array<Tensor<1, dim>, k> edges;
      for (int i = 0; i < k; ++i)
        edges[i] = vertices[i + 1] - vertices[0];
      double size = 0;
      if constexpr (k == 1)
        size = edges[0].norm();
      else if constexpr (dim == 2)
        size = std::abs(cross_product_2d(edges[0]) * edges[1]) / 2;
      else if constexpr (k == 2)
        size = cross_product_3d(edges[0], edges[1]).norm() / 2;
      else
        size = std::abs(cross_product_3d(edges[0], edges[1]) * edges[2]) / 6;

      double bound = 1e-11; // a face that holds the apex spans nothing but roundoff
      for (const Tensor<1, dim> &edge : edges)
        bound *= edge.norm();
      if (size <= bound)
        return;
      for (const WeightedPoint<k> &q : reference)
      {
        Point<dim> point = vertices[0];
        for (int i = 0; i < k; ++i)
          point += q.point[i] * edges[i];
        rule.push_back({point, q.weight * size});
      }
    }

    /// Distances from the singularities. The faces of a piece ask for each vertex many times.
    template <int dim>
    class Clearances
    {
    public:
      Clearances(const Singularities<dim> &singularities) : singularities(singularities) {}

      double operator()(const Point<dim> &point) const
      {
        if (dim == 2 || singularities.empty())
          return distance(point, singularities);
        for (const auto &[other, value] : known)
          if (other == point)
            return value;
        return known.emplace_back(point, distance(point, singularities)).second;
      }

      const Singularities<dim> &singularities;

    private:
      mutable boost::container::small_vector<std::pair<Point<dim>, double>, 16> known;
    };

    /// The point of a facet that is nearest to a singularity, and its distance. Pieces are split
    /// at fronts, so for a polygon a vertex will do.
    template <int dim>
    std::pair<Point<dim>, double> nearest(const Facet<dim> &facet, const Clearances<dim> &clearance)
    {
      std::pair<Point<dim>, double> best(facet[0], clearance(facet[0]));
      const auto consider = [&](const Point<dim> &point)
      {
        if (const double d = clearance(point); d < best.second)
          best = {point, d};
      };
      for (std::size_t i = 1; i < facet.size(); ++i)
        consider(facet[i]);
      if (dim == 2)
        for (const auto &tip : clearance.singularities)
          consider(nearest_on_segment(facet[0], facet[1], tip.a));
      return best;
    }

    /// Calls `add` for triangles that fan out from a vertex, each with its nearer end second.
    template <typename Add>
    void fan(const Facet<3> &facet, const Point<3> &apex, const Clearances<3> &clearance,
             const Add &add)
    {
      for (std::size_t i = 0; i < facet.size(); ++i)
      {
        const Point<3> &a = facet[i];
        const Point<3> &b = facet[(i + 1) % facet.size()];
        if (a == apex || b == apex)
          continue;
        if (clearance(b) < clearance(a))
          add(b, a);
        else
          add(a, b);
      }
    }

    /// Calls `add` for stretches of an edge that each span a moderate angle seen from `apex`.
    template <typename Add>
    void grade(const Point<2> &apex, const Point<2> &from, const Point<2> &to, const double growth,
               const Add &add)
    {
      const double length = from.distance(to);
      double done = 0;
      for (double next = std::max(growth * apex.distance(from), length / 64); done < length;
           next *= 1 + growth)
      {
        const double end = 1.3 * next < length ? next : length;
        add(from + done / length * (to - from), from + end / length * (to - from));
        done = end;
      }
    }

    /// The point of a piece that is nearest to a singularity, and its distance over the piece's
    /// radius.
    template <int dim>
    std::pair<Point<dim>, double> find_apex(const Piece<dim> &piece,
                                            const Clearances<dim> &clearance)
    {
      std::pair<Point<dim>, double> apex(piece.faces[0].facet[0],
                                         std::numeric_limits<double>::max());
      if (clearance.singularities.empty())
        return apex;
      double square = 0;
      for (const auto &face : piece.faces)
      {
        if (const auto candidate = nearest(face.facet, clearance); candidate.second < apex.second)
          apex = candidate;
        for (const Point<dim> &vertex : face.facet)
          square = std::max(square, vertex.distance_square(piece.centroid));
      }
      return {apex.first, apex.second / std::sqrt(square)};
    }

    /// A rule can collapse on to one tip only. With a second one near, the piece is halved until
    /// each part is far from one of them, compared with its size.
    bool has_second_tip(const Piece<2> &piece, const Singularities<2> &tips)
    {
      return std::count_if(tips.begin(), tips.end(),
                           [&](const auto &tip)
                           { return find_apex<2>(piece, Singularities<2>{tip}).second < 0.7; }) > 1;
    }

    void add_piece(const Piece<2> &piece, const Singularities<2> &tips, const Accuracy accuracy,
                   Rule<2> &rule, const int depth = 0)
    {
      const bool is_full = accuracy == Accuracy::full;
      static const std::array<Rule<2>, 3> smooth = {collapsed_rule<2>({2, 2}, 0),
                                                    polynomial_rule<2>(3), polynomial_rule<2>(4)};
      static const std::array<Rule<2>, 2> singular = {collapsed_rule<2>({3, 3}, 1),
                                                      collapsed_rule<2>({7, 4}, 1)};
      const auto [apex, clearance] = find_apex<2>(piece, tips);
      if (is_full && tips.size() > 1 && depth < 6 && has_second_tip(piece, tips))
      {
        Tensor<1, 2> longest;
        for (const auto &face : piece.faces)
          if (const Tensor<1, 2> edge = face.facet[1] - face.facet[0];
              edge.norm() > (1 + 1e-6) * longest.norm())
            longest = edge;
        std::array<Piece<2>, 2> halves = {piece};
        const Tensor<1, 2> normal = longest / longest.norm();
        halves[1] = halves[0].split({normal, normal * piece.centroid}, 0, 1e-9 * longest.norm());
        for (Piece<2> &half : halves)
          if (!half.faces.empty())
          {
            half.compute_volume_and_centroid();
            add_piece(half, tips, accuracy, rule, depth + 1);
          }
        return;
      }

      for (const auto &face : piece.faces)
      {
        const Facet<2> &edge = face.facet;
        if (clearance > (is_full ? 1.5 : 0.5))
        {
          add_simplex<2, 2>({apex, edge[0], edge[1]}, smooth[tips.empty() ? 0 : 1 + is_full], rule);
          continue;
        }
        const Point<2> foot = nearest_on_segment(edge[0], edge[1], apex);
        if (foot.distance(apex) > 1e-9 * apex.distance(piece.centroid))
          for (const Point<2> &end : edge)
            grade(apex, foot, end, is_full ? 1.5 : 4,
                  [&, &apex = apex](const Point<2> &a, const Point<2> &b) {
                    add_simplex<2, 2>({apex, a, b}, singular[is_full], rule);
                  });
      }
    }

    void add_piece(const Piece<3> &piece, const Singularities<3> &fronts, const Accuracy accuracy,
                   Rule<3> &rule)
    {
      // By accuracy.
      static const std::array<Rule<3>, 3> smooth = {polynomial_rule<3>(3), polynomial_rule<3>(2),
                                                    polynomial_rule<3>(1)};
      static const std::array<Rule<3>, 3> singular = {
          collapsed_rule<3>({4, 4, 3}, 0), collapsed_rule<3>({3, 3, 2}, 0), polynomial_rule<3>(1)};
      const Clearances<3> clearance(fronts);
      const std::pair<Point<3>, double> apex = find_apex(piece, clearance);
      const Rule<3> &reference = (apex.second < 0.2 ? singular : smooth)[int(accuracy)];
      for (const auto &face : piece.faces)
      {
        const Point<3> corner = nearest(face.facet, clearance).first;
        fan(face.facet, corner, clearance,
            [&](const Point<3> &a, const Point<3> &b) {
              add_simplex<3, 3>({apex.first, corner, a, b}, reference, rule);
            });
      }
    }

    /// Halves a segment until only one end of each part is near a singularity.
    template <int dim>
    void add_segment(const Facet<dim> &segment, const Singularities<dim> &singularities,
                     Rule<dim> &rule, const int depth = 0)
    {
      static const Rule<1> singular = collapsed_rule<1>({6}, 1);
      const Point<dim> apex = nearest<dim>(segment, singularities).first;
      const double length = segment[0].distance(segment[1]);
      const auto is_beside = [&](const auto &other)
      {
        const Point<dim> foot = nearest_on_segment(segment[0], segment[1], other.a);
        return other.a.distance(apex) > 1e-3 * length && other.a.distance(foot) < 0.3 * length;
      };
      if (dim == 2 && depth < 6 &&
          std::any_of(singularities.begin(), singularities.end(), is_beside))
        for (const Point<dim> &end : segment)
          add_segment<dim>({end, middle<dim>(segment)}, singularities, rule, depth + 1);
      else if (distance(apex, singularities) > 0.3 * length)
        add_simplex<1, dim>({segment[0], segment[1]}, gauss(singularities.empty() ? 3 : 6), rule);
      else
        for (const Point<dim> &end : segment)
          add_simplex<1, dim>({apex, end}, singular, rule);
    }
  } // namespace

  template <int dim>
  double distance(const Point<dim> &point, const Singularities<dim> &singularities)
  {
    double square = std::numeric_limits<double>::max();
    for (const auto &segment : singularities)
      square =
          std::min(square, nearest_on_segment(segment.a, segment.b, point).distance_square(point));
    return std::sqrt(square);
  }

  template <int dim>
  Singularities<dim> segments_near(const Front<dim> &front, const Grid<dim> &grid,
                                   const Index<dim> &cell)
  {
    const Point<dim> centre = grid.centre(cell);
    const double reach = distance(centre, front.segments) + centre.distance(grid.node(cell));
    Singularities<dim> near;
    std::copy_if(
        front.segments.begin(), front.segments.end(), std::back_inserter(near),
        [&](const auto &segment)
        { return nearest_on_segment(segment.a, segment.b, centre).distance(centre) <= reach; });
    return near;
  }

  template <int dim>
  void box_rule(const Point<dim> &lower, const Point<dim> &upper, const int n_points_1d,
                Rule<dim> &rule)
  {
    rule.clear();
    const Rule<1> &line = gauss(n_points_1d);
    for (const Index<dim> &index : IndexBox<dim>{}.grown(0, n_points_1d))
    {
      WeightedPoint<dim> q{lower, 1};
      for (int axis = 0; axis < dim; ++axis)
      {
        q.point[axis] += line[index[axis]].point[0] * (upper[axis] - lower[axis]);
        q.weight *= line[index[axis]].weight * (upper[axis] - lower[axis]);
      }
      rule.push_back(q);
    }
  }

  template <int dim>
  void piece_rule(const Piece<dim> &piece, const Singularities<dim> &singularities,
                  const Accuracy accuracy, Rule<dim> &rule)
  {
    rule.clear();
    add_piece(piece, singularities, accuracy, rule);
  }

  template <int dim>
  void facet_rule(const Facet<dim> &facet, const Singularities<dim> &singularities, Rule<dim> &rule,
                  const Accuracy accuracy)
  {
    rule.clear();
    if (facet.size() == 2)
      add_segment(facet, singularities, rule);
    else if constexpr (dim == 3)
    {
      static const Rule<2> rough = polynomial_rule<2>(1);
      static const Rule<2> smooth = polynomial_rule<2>(4);
      static const Rule<2> singular = collapsed_rule<2>({5, 5}, 2);
      const Clearances<3> clearance(singularities);
      const Point<3> apex = nearest(facet, clearance).first;
      const bool is_near = clearance(apex) < 0.2 * width<3>(facet);
      fan(facet, apex, clearance,
          [&](const Point<3> &a, const Point<3> &b)
          {
            add_simplex<2, 3>({apex, a, b},
                              accuracy == Accuracy::rough ? rough
                              : is_near                   ? singular
                                                          : smooth,
                              rule);
          });
    }
  }

#define INSTANTIATE(dim)                                                                           \
  template double distance(const Point<dim> &, const Singularities<dim> &);                        \
  template Singularities<dim> segments_near(const Front<dim> &, const Grid<dim> &,                 \
                                            const Index<dim> &);                                   \
  template void box_rule(const Point<dim> &, const Point<dim> &, int, Rule<dim> &);                \
  template void piece_rule(const Piece<dim> &, const Singularities<dim> &, Accuracy, Rule<dim> &); \
  template void facet_rule(const Facet<dim> &, const Singularities<dim> &, Rule<dim> &, Accuracy);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
