#include "space/tip_functions.h"

#include "base/disjoint_sets.h"
#include "geometry/quadrature.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Edges count up to this many times the least squared distance.
    constexpr double blend = 2;

    template <typename Number>
    Number alignment(const std::complex<Number> &a, const Branch b)
    {
      return a.real() * b.real() + a.imag() * b.imag();
    }
  } // namespace

  template <int dim>
  TipFunctions<dim>::TipFunctions(const Front<dim> &front, const Grid<dim> &grid,
                                  const IndexBox<dim> &region)
      : front(&front), per_length(1 / grid.smallest_spacing())
  {
    if constexpr (dim == 3)
    {
      const Point<3> lower = grid.node(region.lower);
      const Point<3> upper = grid.node(region.upper);
      centre = (lower + upper) / 2;
      if (front.plane)
      {
        centre -= front.plane->distance(centre) * front.plane->normal;
        axes = {front.outline[0].ahead,
                cross_product_3d(front.plane->normal, front.outline[0].ahead)};
      }
      const double radius = 0.505 * lower.distance(upper);
      const double reach =
          (front.plane ? 1 : std::sqrt(blend)) * (distance(centre, front.outline) + radius) +
          radius;
      for (int i = 0; i < int(front.outline.size()); ++i)
        if (const Point<3> &a = front.outline[i].a, &b = front.outline[i].b;
            nearest_on_segment(a, b, centre).distance_square(centre) <= reach * reach)
        {
          const auto in_plane = [&](const Tensor<1, 3> &vector) {
            return std::array{vector * axes[0], vector * axes[1]};
          };
          const double length = a.distance(b);
          NearEdge &edge =
              near_edges.emplace_back(NearEdge{in_plane(a - centre), in_plane((b - a) / length),
                                               length, i, in_plane(front.outline[i].ahead)});
          for (int end = 0; end < 2 && front.plane; ++end)
            edge.from_corners[end] =
                in_plane(front.outline[i].ahead + front.outline[front.neighbours[i][end]].ahead);
        }
    }
  }

  template <int dim>
  template <typename Number>
  typename TipFunctions<dim>::template Position<Number>
  TipFunctions<dim>::locate(const Tensor<1, dim, Number> &point) const
  {
    if constexpr (dim == 2)
    {
      const auto &tip = front->segments[0];
      const Tensor<1, dim, Number> offset = per_length * (point - tip.a);
      return {{offset * tip.ahead, offset * tip.normal}, {tip.ahead, tip.normal}};
    }
    else
    {
      if (front->plane)
        return locate_on_flat(point);
      Position<Number> result = {};
      std::array<Number, 2> z = {};
      for (int lane = 0; lane < lanes::width<Number>; ++lane)
      {
        const Position<double> one = locate_on_curved(Point<dim>(lanes::at(point, lane)));
        for (int k = 0; k < 2; ++k)
        {
          lanes::set(z[k], lane, k == 0 ? one.z.real() : one.z.imag());
          lanes::set(result.gradients[k], lane, one.gradients[k]);
        }
      }
      result.z = {z[0], z[1]};
      return result;
    }
  }

  template <int dim>
  template <typename Number>
  typename TipFunctions<dim>::template Position<Number>
  TipFunctions<dim>::locate_on_flat(const Tensor<1, dim, Number> &point) const
  {
    using lanes::choose;
    const Number height = point * front->plane->normal - front->plane->offset;
    const Number x = (point - centre) * axes[0];
    const Number y = (point - centre) * axes[1];

    // From the nearest edge: the way to the point, how far that is beyond an end, and its number.
    Number least = std::numeric_limits<double>::max();
    std::array<Number, 2> way = {};
    Number beyond = 0;
    Number nearest = 0;
    Number number = 0;
    for (const NearEdge &edge : near_edges)
    {
      const Number dx = x - edge.start[0];
      const Number dy = y - edge.start[1];
      const Number along = dx * edge.direction[0] + dy * edge.direction[1];
      const Number foot = lanes::max<Number>(0, choose(along < edge.length, along, edge.length));
      const std::array<Number, 2> offset = {dx - foot * edge.direction[0],
                                            dy - foot * edge.direction[1]};
      const Number square = offset[0] * offset[0] + offset[1] * offset[1];
      // Midway between two edges the gradient jumps, and roundoff must not choose its side.
      const auto is_nearer = square < (1 - 1e-11) * least;
      least = choose(is_nearer, square, least);
      way = {choose(is_nearer, offset[0], way[0]), choose(is_nearer, offset[1], way[1])};
      beyond = choose(is_nearer, along - foot, beyond);
      nearest = choose(is_nearer, number, nearest);
      number += 1;
    }

    std::array<const NearEdge *, lanes::width<Number>> edges;
    for (int lane = 0; lane < lanes::width<Number>; ++lane)
      edges[lane] = &near_edges[int(lanes::at(nearest, lane))];
    Number outwards = 0;
    for (int k = 0; k < 2; ++k)
      outwards += way[k] * lanes::each<Number>(
                               [&](const int lane) {
                                 return edges[lane]->from_corners[lanes::at(beyond, lane) > 0][k];
                               });
    const auto is_at_corner = lanes::abs(beyond) > 0 && least * (per_length * per_length) > 1e-20;
    const Number scale =
        choose(outwards < 0, -1., 1.) / lanes::sqrt(choose(is_at_corner, least, 1.));
    std::array<Number, 2> ahead;
    for (int k = 0; k < 2; ++k)
      ahead[k] = choose(is_at_corner, scale * way[k],
                        lanes::each<Number>([&](const int lane) { return edges[lane]->ahead[k]; }));
    return {{per_length * (ahead[0] * way[0] + ahead[1] * way[1]), per_length * height},
            {ahead[0] * axes[0] + ahead[1] * axes[1], front->plane->normal}};
  }

  template <int dim>
  typename TipFunctions<dim>::template Position<double>
  TipFunctions<dim>::locate_on_curved(const Point<dim> &point) const
  {
    // Each edge has linear coordinates of its own. Their weights are continuous, and on an edge
    // its own is the only one.
    boost::container::small_vector<Tensor<1, dim>, 32> offsets;
    Tensor<1, dim> nearest;
    for (const NearEdge &near : near_edges)
    {
      const auto &edge = front->outline[near.number];
      offsets.push_back(point - nearest_on_segment(edge.a, edge.b, point));
      if (offsets.size() == 1 || offsets.back().norm_square() < nearest.norm_square())
        nearest = offsets.back();
    }
    if (nearest.norm_square() * per_length * per_length < 1e-30)
      return {};

    const double per_square = 1 / nearest.norm_square();
    double total = 0;
    Tensor<1, dim> total_gradient;
    std::array<double, 2> sums = {};
    Position<double> result;
    for (std::size_t i = 0; i < offsets.size(); ++i)
      if (const double ratio = offsets[i].norm_square() * per_square; ratio < blend)
      {
        const auto &edge = front->outline[near_edges[i].number];
        const double weight = (blend - ratio) * (blend - ratio);
        const Tensor<1, dim> slope =
            4 * (ratio - blend) * per_square * (offsets[i] - ratio * nearest);
        total += weight;
        total_gradient += slope;
        for (int k = 0; k < 2; ++k)
        {
          const Tensor<1, dim> &axis = k == 0 ? edge.ahead : edge.normal;
          sums[k] += weight * (axis * offsets[i]);
          result.gradients[k] += weight * axis + (axis * offsets[i]) * slope;
        }
      }
    for (int k = 0; k < 2; ++k)
      result.gradients[k] = (result.gradients[k] - sums[k] / total * total_gradient) / total;
    result.z = per_length / total * std::complex<double>(sums[0], sums[1]);
    return result;
  }

  template <int dim>
  template <typename Number>
  std::complex<Number> TipFunctions<dim>::root(const std::complex<Number> &z,
                                               const Branch branch) const
  {
    using lanes::choose;
    const Number larger = lanes::sqrt(0.5 * (lanes::sqrt(std::norm(z)) + lanes::abs(z.real())));
    const Number smaller = z.imag() / lanes::max<Number>(2 * larger, 1e-300);
    const auto is_behind = z.real() < 0;
    const std::complex<Number> w(choose(is_behind, lanes::abs(smaller), larger),
                                 choose(is_behind, choose(z.imag() < 0, -larger, larger), smaller));

    // In 3D the principal root is right, except between the fracture and the plane behind its
    // front.
    const double reach = front->plane ? 1e-6 : std::numeric_limits<double>::max();
    const auto is_other =
        dim == 2 ? alignment(w, branch) < 0
                 : is_behind && lanes::abs(z.imag()) < reach && w.imag() * branch.imag() < 0;
    return w * choose(is_other, -1., 1.);
  }

  template <int dim>
  template <typename Number>
  void TipFunctions<dim>::evaluate(const Tensor<1, dim, Number> &point, const Branch branch,
                                   std::array<Number, 4> &values,
                                   std::array<Tensor<1, dim, Number>, 4> &gradients) const
  {
    // All vanish on the front itself.
    const auto [z, slopes] = locate(point);
    std::complex<Number> w = root(z, branch);
    const Number r = std::norm(w);
    w *= lanes::choose(r < 1e-12, 0., 1.);
    const Number per_r = 1 / lanes::max<Number>(r, 1e-12);
    const Number sine = z.imag() * per_r;
    const Number cosine = z.real() * per_r;
    const Tensor<1, dim, Number> e1 = per_length * per_r * slopes[0];
    const Tensor<1, dim, Number> e2 = per_length * per_r * slopes[1];
    const Tensor<1, dim, Number> sine_gradient = cosine * (cosine * e2 - sine * e1);
    values = {w.imag(), w.real(), w.imag() * sine, w.real() * sine};
    gradients[0] = 0.5 * (w.real() * e2 - w.imag() * e1);
    gradients[1] = 0.5 * (w.real() * e1 + w.imag() * e2);
    gradients[2] = sine * gradients[0] + w.imag() * sine_gradient;
    gradients[3] = sine * gradients[1] + w.real() * sine_gradient;
  }

  template <int dim>
  std::array<Tensor<2, dim>, 3> TipFunctions<dim>::mixing_at(const Point<dim> &point) const
  {
    // Kolosov's constant at a Poisson ratio of 1/4. The space does not know the rock, and the
    // energy depends little on this.
    constexpr double kappa = 2;

    const auto [ahead, normal] = locate(point).gradients;
    const Tensor<2, dim> shear = outer_product(ahead, normal) / (kappa + 1);
    return {(kappa - 1) * (shear - transpose(shear)), shear + transpose(shear),
            (outer_product(ahead, ahead) - outer_product(normal, normal)) / (kappa + 1)};
  }

  template <int dim>
  bool TipFunctions<dim>::follow(const PieceGraph<dim> &graph, const int start,
                                 std::vector<Branch> &branches) const
  {
    const auto at_centroid = [&](const int piece, const Branch near)
    {
      const std::complex<double> w = root(locate(graph.centroids[piece]).z, near);
      return w == 0. ? Branch(1) : Branch(w / std::sqrt(std::norm(w)));
    };
    const auto carried = [&](const int from, const int to, const Point<dim> &via)
    { return at_centroid(to, dim == 2 ? Branch(root(locate(via).z, branches[from])) : Branch()); };

    branches.assign(graph.centroids.size(), Branch());
    branches[start] = at_centroid(start, Branch());
    std::vector<bool> is_done(graph.edges.size());
    for (bool grows = true, backwards = false; grows; backwards = !backwards)
    {
      grows = false;
      for (std::size_t k = 0; k < graph.edges.size(); ++k)
      {
        const std::size_t i = backwards ? graph.edges.size() - 1 - k : k;
        const auto &[a, b, point] = graph.edges[i];
        if (is_done[i] || (branches[a] == Branch() && branches[b] == Branch()))
          continue;
        is_done[i] = grows = true;
        if (branches[a] == Branch())
          branches[a] = carried(b, a, point);
        else if (branches[b] == Branch())
          branches[b] = carried(a, b, point);
        else if (dim == 2 && alignment(carried(a, b, point), branches[b]) < 0)
          return false;
      }
    }
    if (!front->plane)
      choose_sides(graph, branches);

    // The start may be a sliver behind the tip, whose centroid is on either side of the fracture.
    // The nearest rock ahead leaves no doubt.
    std::pair<double, float> ahead(std::numeric_limits<double>::max(), 1);
    for (std::size_t piece = 0; dim == 2 && piece < branches.size(); ++piece)
      if (const std::complex<double> z = locate(graph.centroids[piece]).z;
          branches[piece] != Branch() && z.real() > 0)
        ahead = std::min(ahead, {std::norm(z), branches[piece].real()});
    if (ahead.second < 0)
      for (Branch &branch : branches)
        branch = -branch;
    return true;
  }

  template <int dim>
  void TipFunctions<dim>::choose_sides(const PieceGraph<dim> &graph,
                                       std::vector<Branch> &branches) const
  {
    // Behind the front, the rock on each side hangs together. Its pieces far from the surface
    // know best which side that is.
    DisjointSets sets(branches.size());
    for (const auto &[a, b, point] : graph.edges)
      if (branches[a] != Branch() && locate(point).z.real() < 0)
        sets.join(a, b);
    std::vector<double> votes(branches.size());
    for (std::size_t piece = 0; piece < branches.size(); ++piece)
      if (const std::complex<double> z = locate(graph.centroids[piece]).z; z != 0.)
        votes[sets.find(piece)] += std::pow(z.imag(), 3) / std::norm(z);
    for (std::size_t piece = 0; piece < branches.size(); ++piece)
      if (branches[piece] != Branch())
        branches[piece] = Branch(0, votes[sets.find(piece)] < 0 ? -1 : 1);
  }

#define INSTANTIATE(dim, Number)                                                                   \
  template void TipFunctions<dim>::evaluate(const Tensor<1, dim, Number> &, Branch,                \
                                            std::array<Number, 4> &,                               \
                                            std::array<Tensor<1, dim, Number>, 4> &) const;        \
  template std::complex<Number> TipFunctions<dim>::root(const std::complex<Number> &, Branch)      \
      const;                                                                                       \
  template TipFunctions<dim>::Position<Number> TipFunctions<dim>::locate(                          \
      const Tensor<1, dim, Number> &) const;
  INSTANTIATE(2, double)
  INSTANTIATE(3, double)
  INSTANTIATE(2, Lanes)
  INSTANTIATE(3, Lanes)
  template class TipFunctions<2>;
  template class TipFunctions<3>;
} // namespace msxfem
