#include "geometry/surface.h"

#include "geometry/flat_polygon.h"
#include "geometry/grid_walk.h"
#include "geometry/precedence.h"

#include <map>
#include <set>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The cosine of the sharpest fold within a surface.
    constexpr double sharpest_fold = 0.45;

    /// A direction that no model is likely to follow.
    double along_skew(const Tensor<1, 3> &x)
    {
      return 0.3719 * x[0] + 0.5903 * x[1] + 0.7164 * x[2];
    }

    /// An edge by its lower and its higher point, and a face that runs through it.
    struct EdgeUse
    {
      std::pair<int, int> ends;
      int face;
      bool is_forward;

      bool operator<(const EdgeUse &other) const
      {
        return std::tie(ends, face) < std::tie(other.ends, other.face);
      }
    };

    template <typename Corners>
    void add_uses(const Corners &corners, const int face, std::vector<EdgeUse> &uses)
    {
      for (std::size_t i = 0; i < corners.size(); ++i)
      {
        const int next = corners[(i + 1) % corners.size()];
        uses.push_back({std::minmax(corners[i], next), face, corners[i] < next});
      }
    }

    /// Calls `visit(first, n)` with the uses of each edge.
    template <typename Visitor>
    void for_each_edge(std::vector<EdgeUse> uses, const Visitor &visit)
    {
      std::sort(uses.begin(), uses.end());
      for (std::size_t first = 0, end = 0; first < uses.size(); first = end)
      {
        while (end < uses.size() && uses[end].ends == uses[first].ends)
          ++end;
        visit(&uses[first], int(end - first));
      }
    }

    class Joiner
    {
    public:
      Joiner(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons, const Folds folds)
          : grid(grid), polygons(polygons), tolerance(Tolerances(grid).merge),
            least_cosine(folds == Folds::any ? -2 : sharpest_fold), faces(polygons.size())
      {
        weld();
        order_faces();
        split_at_hanging_corners();
        pair_faces();
      }

      std::vector<Surface> surfaces()
      {
        std::vector<Surface> result;
        std::vector<int> surface_at(points.size(), -1);
        for (int first = 0; first < int(faces.size()); ++first)
        {
          Face &face = faces[first];
          if (face.surface >= 0 || !face.has_width)
            continue;
          if (face.original >= 0 && !faces[face.original].links.empty())
            result[faces[face.original].surface].fractures.push_back(face.fracture);
          else if (face.links.empty())
            result.push_back(lone(face));
          else
          {
            const std::vector<int> members = orient(first, result.size());
            for (const int member : members)
              for (const int corner : faces[member].corners)
                surface_at[corner] = result.size();
            result.push_back(joined(members));
          }
        }

        // Meshes often hold facets of no area.
        for (const Face &face : faces)
          if (const int surface = surface_at[face.corners[0]]; !face.has_width && surface >= 0)
            result[surface].fractures.push_back(face.fracture);
          else if (!face.has_width)
            result.push_back(lone(face));
        return result;
      }

    private:
      struct Face
      {
        int fracture = 0;
        boost::container::small_vector<int, 4> corners;
        Tensor<1, 3> normal;
        bool has_width = false;
        /// The face that it is a copy of.
        int original = -1;
        /// The faces that it joins, and whether each turns the other way.
        boost::container::small_vector<std::pair<int, bool>, 4> links;
        int surface = -1;
        bool is_reversed = false;
      };

      void weld()
      {
        struct Corner
        {
          double key;
          Point<3> point;
          int *number;
        };
        std::vector<Corner> corners;
        for (std::size_t f = 0; f < faces.size(); ++f)
        {
          faces[f].fracture = f;
          faces[f].corners.resize(polygons[f].points.size());
          for (std::size_t i = 0; i < polygons[f].points.size(); ++i)
          {
            const Point<3> point = grid.to_local(polygons[f].points[i]);
            corners.push_back({along_skew(point), point, &faces[f].corners[i]});
          }
        }
        std::sort(corners.begin(), corners.end(),
                  [](const Corner &a, const Corner &b)
                  { return a.key != b.key ? a.key < b.key : comes_before(a.point, b.point); });
        for (const auto &[key, point, number] : corners)
        {
          *number = points.size();
          for (int i = points.size(); i-- > 0 && along_skew(points[i]) >= key - 2 * tolerance;)
            if (points[i].distance(point) <= tolerance)
              *number = i;
          if (*number == int(points.size()))
            points.push_back(point);
        }
      }

      void normalise(Face &face) const
      {
        auto &corners = face.corners;
        Assert(!corners.empty(), ExcMessage("check_shapes() refuses a polygon without points."));
        corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
        if (corners.size() > 1 && corners.front() == corners.back())
          corners.pop_back();
        std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()),
                    corners.end());
        if (corners.size() > 2 && corners.back() < corners[1])
          std::reverse(corners.begin() + 1, corners.end());
        double perimeter = 0;
        for (std::size_t i = 0; i < corners.size(); ++i)
        {
          const Point<3> &next = points[corners[(i + 1) % corners.size()]];
          face.normal +=
              cross_product_3d(points[corners[i]] - points[corners[0]], next - points[corners[0]]);
          perimeter += points[corners[i]].distance(next);
        }
        face.has_width = face.normal.norm() > tolerance * perimeter;
        if (face.has_width)
          face.normal /= face.normal.norm();
      }

      /// By precedence, with ties broken by the corners. Marks the copies.
      void order_faces()
      {
        for (Face &face : faces)
          normalise(face);
        const Precedence<3> rule(polygons);
        std::stable_sort(faces.begin(), faces.end(),
                         [&](const Face &a, const Face &b)
                         {
                           return rule.is_before(a.fracture, b.fracture) ||
                                  (!rule.is_before(b.fracture, a.fracture) &&
                                   a.corners < b.corners);
                         });
        std::map<decltype(Face::corners), int> seen;
        for (int i = 0; i < int(faces.size()); ++i)
          if (const auto [entry, is_new] = seen.emplace(faces[i].corners, i); !is_new)
            faces[i].original = entry->second;
      }

      std::vector<EdgeUse> edge_uses() const
      {
        std::vector<EdgeUse> uses;
        for (std::size_t i = 0; i < faces.size(); ++i)
          if (faces[i].has_width && faces[i].original < 0)
            add_uses(faces[i].corners, i, uses);
        return uses;
      }

      /// Leads each unshared edge through the corners that lie on it.
      void split_at_hanging_corners()
      {
        std::vector<EdgeUse> open;
        std::set<int> ends;
        for_each_edge(edge_uses(),
                      [&](const EdgeUse *use, const int n)
                      {
                        if (n > 1)
                          return;
                        open.push_back(*use);
                        ends.insert({use->ends.first, use->ends.second});
                      });

        // That reaches across a facet which was left out for having no width.
        const double reach = 2.5 * tolerance;
        Bins<3> bins(grid, ends.size(), reach);
        for (const int i : ends)
          bins.insert(i, {points[i], points[i]});
        for (const EdgeUse &use : open)
        {
          const int from = use.is_forward ? use.ends.first : use.ends.second;
          const Point<3> &a = points[from];
          const Point<3> &b = points[use.ends.first + use.ends.second - from];
          auto &corners = faces[use.face].corners;
          std::vector<std::pair<double, int>> stops;
          for (const int i : bins.near({a, b}))
            if (const Point<3> foot = nearest_on_segment(a, b, points[i]);
                foot != a && foot != b && foot.distance(points[i]) <= reach &&
                std::find(corners.begin(), corners.end(), i) == corners.end())
              stops.emplace_back(foot.distance(b), i);
          std::sort(stops.begin(), stops.end());
          for (const auto &stop : stops)
            corners.insert(std::find(corners.begin(), corners.end(), from) + 1, stop.second);
        }
      }

      void pair_faces()
      {
        for_each_edge(edge_uses(),
                      [&](const EdgeUse *uses, const int n)
                      {
                        std::vector<std::tuple<double, int, int>> pairs;
                        for (int j = 1; j < n; ++j)
                          for (int i = 0; i < j; ++i)
                            if (const double cosine =
                                    (uses[i].is_forward == uses[j].is_forward ? -1 : 1) *
                                    (faces[uses[i].face].normal * faces[uses[j].face].normal);
                                cosine > least_cosine && uses[i].face != uses[j].face)
                              pairs.emplace_back(-std::round(1e9 * cosine), i, j);
                        std::sort(pairs.begin(), pairs.end());
                        std::vector<bool> is_taken(n);
                        for (const auto &[straightness, i, j] : pairs)
                          if (!is_taken[i] && !is_taken[j])
                          {
                            is_taken[i] = is_taken[j] = true;
                            const bool is_opposed = uses[i].is_forward == uses[j].is_forward;
                            faces[uses[i].face].links.emplace_back(uses[j].face, is_opposed);
                            faces[uses[j].face].links.emplace_back(uses[i].face, is_opposed);
                          }
                      });
      }

      /// Finds the faces that are joined to one, and turns them alike.
      std::vector<int> orient(const int first, const int surface)
      {
        std::vector<int> members = {first};
        faces[first].surface = surface;
        for (std::size_t k = 0; k < members.size(); ++k)
          for (const auto &[other, is_opposed] : faces[members[k]].links)
            if (faces[other].surface < 0)
            {
              faces[other].surface = surface;
              faces[other].is_reversed = faces[members[k]].is_reversed != is_opposed;
              members.push_back(other);
            }
        std::sort(members.begin(), members.end());
        return members;
      }

      Surface lone(const Face &face) const
      {
        FlatPolygon polygon = flatten(grid, polygons[face.fracture], tolerance);
        return {{face.fracture}, std::move(polygon.points), {}, polygon.plane};
      }

      Surface joined(const std::vector<int> &members) const
      {
        Surface surface;
        std::map<int, int> numbers;
        Tensor<1, 3> area;
        for (const int member : members)
        {
          const Face &face = faces[member];
          surface.fractures.push_back(face.fracture);
          FlatPolygon polygon{{}, {face.normal, 0}};
          for (const int corner : face.corners)
          {
            polygon.points.push_back(points[corner]);
            if (numbers.emplace(corner, numbers.size()).second)
              surface.points.push_back(points[corner]);
          }
          for (std::array<int, 3> corners : triangulate(polygon))
          {
            for (int &corner : corners)
              corner = numbers.at(face.corners[corner]);
            if (face.is_reversed)
              std::swap(corners[1], corners[2]);
            surface.triangles.push_back({corners, face.fracture});
            area += surface.area_of(corners);
          }
        }
        if (along_skew(area) < 0)
        {
          area *= -1;
          for (Surface::Triangle &triangle : surface.triangles)
            std::swap(triangle.corners[1], triangle.corners[2]);
        }
        if (area.norm() > 0)
          snap_if_flat(surface, area / area.norm());
        return surface;
      }

      void snap_if_flat(Surface &surface, const Tensor<1, 3> &normal) const
      {
        const auto [low, high] = std::minmax_element(surface.points.begin(), surface.points.end(),
                                                     [&](const Point<3> &a, const Point<3> &b)
                                                     { return normal * a < normal * b; });
        if (normal * (*high - *low) > tolerance)
          return;
        surface.plane = {normal, normal * (*low + *high) / 2};
        for (Point<3> &point : surface.points)
          point -= surface.plane->distance(point) * normal;
      }

      const Grid<3> &grid;
      const std::vector<Fracture<3>> &polygons;
      double tolerance;
      double least_cosine;
      std::vector<Point<3>> points;
      std::vector<Face> faces;
    };
  } // namespace

  std::vector<std::vector<Surface::Edge>> Surface::boundary() const
  {
    Assert(!triangles.empty() || points.empty() || (plane && !fractures.empty()),
           ExcMessage("A lone polygon needs its plane and its fracture."));
    std::vector<std::vector<Edge>> loops;
    if (triangles.empty())
    {
      for (int i = 0, n = points.size(); i < n; ++i)
        (i == 0 ? loops.emplace_back() : loops[0])
            .push_back({i, (i + 1) % n, plane->normal, fractures[0]});
      return loops;
    }

    std::vector<EdgeUse> uses;
    for (std::size_t i = 0; i < triangles.size(); ++i)
      add_uses(triangles[i].corners, i, uses);

    // By position, so that a loop starts at its lowest point however it is triangulated.
    const auto is_before = [this](const int a, const int b)
    { return comes_before(points[a], points[b]); };
    std::multimap<int, Edge, decltype(is_before)> edges(is_before);
    for_each_edge(
        std::move(uses),
        [&](const EdgeUse *use, const int n)
        {
          if (n > 1)
            return;
          const Triangle &triangle = triangles[use->face];
          const Tensor<1, 3> normal = plane ? plane->normal : area_of(triangle.corners);
          const auto [from, to] =
              use->is_forward ? use->ends : std::pair(use->ends.second, use->ends.first);
          if (normal.norm() > 0)
            edges.emplace(from, Edge{from, to, normal / normal.norm(), triangle.fracture});
        });
    while (!edges.empty())
    {
      std::vector<Edge> &loop = loops.emplace_back();
      for (auto next = edges.begin(); next != edges.end(); next = edges.find(loop.back().to))
      {
        loop.push_back(next->second);
        edges.erase(next);
      }
    }
    return loops;
  }

  std::vector<Surface> join_polygons(const Grid<3> &grid, const std::vector<Fracture<3>> &polygons,
                                     const Folds folds)
  {
    return Joiner(grid, polygons, folds).surfaces();
  }
} // namespace msxfem
