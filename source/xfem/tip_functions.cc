#include "xfem/tip_functions.h"

#include "base/disjoint_sets.h"
#include "geometry/quadrature.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Edges count up to this many times the least squared distance.
    constexpr double blend = 2;

    double alignment(const std::complex<double> a, const Branch b)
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
          const double length = a.distance(b);
          near_edges.push_back({{(a - centre) * axes[0], (a - centre) * axes[1]},
                                {(b - a) * axes[0] / length, (b - a) * axes[1] / length},
                                length,
                                i});
        }
    }
  }

  template <int dim>
  typename TipFunctions<dim>::Position TipFunctions<dim>::locate(const Point<dim> &point) const
  {
    if (dim == 3)
      return front->plane ? locate_on_flat(point) : locate_on_curved(point);
    const auto &tip = front->segments[0];
    const Tensor<1, dim> offset = per_length * (point - tip.a);
    return {{offset * tip.ahead, offset * tip.normal}, {tip.ahead, tip.normal}};
  }

  template <int dim>
  typename TipFunctions<dim>::Position
  TipFunctions<dim>::locate_on_flat(const Point<dim> &point) const
  {
    const double height = front->plane->distance(point);
    const Point<dim> flat = point - height * front->plane->normal;
    const double x = (flat - centre) * axes[0];
    const double y = (flat - centre) * axes[1];
    int nearest = 0;
    double least = std::numeric_limits<double>::max();
    for (const auto &[start, direction, length, number] : near_edges)
    {
      const double along = (x - start[0]) * direction[0] + (y - start[1]) * direction[1];
      const double across = (x - start[0]) * direction[1] - (y - start[1]) * direction[0];
      const double beyond = std::max(std::abs(along - length / 2), length / 2) - length / 2;
      const double candidate = across * across + beyond * beyond;
      nearest = candidate < least ? number : nearest;
      least = std::min(least, candidate);
    }
    const auto &edge = front->outline[nearest];
    const Point<dim> foot = nearest_on_segment(edge.a, edge.b, flat);
    const double square = foot.distance_square(flat);
    Tensor<1, dim> ahead = edge.ahead;
    if ((foot == edge.a || foot == edge.b) && square * per_length * per_length > 1e-20)
    {
      const auto &neighbour = front->outline[front->neighbours[nearest][foot == edge.a ? 0 : 1]];
      ahead = (flat - foot) /
              std::copysign(std::sqrt(square), (flat - foot) * (edge.ahead + neighbour.ahead));
    }
    return {{per_length * (ahead * (flat - foot)), per_length * height},
            {ahead, front->plane->normal}};
  }

  template <int dim>
  typename TipFunctions<dim>::Position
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
    Position result;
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
  std::complex<double> TipFunctions<dim>::root(const std::complex<double> z,
                                               const Branch branch) const
  {
    const double r = std::sqrt(std::norm(z));
    if (r == 0)
      return 0;
    const double larger = std::sqrt((r + std::abs(z.real())) / 2);
    const double smaller = z.imag() / (2 * larger);
    const std::complex<double> w =
        z.real() >= 0 ? std::complex<double>(larger, smaller)
                      : std::complex<double>(std::abs(smaller), std::copysign(larger, z.imag()));
    if (dim == 2)
      return alignment(w, branch) < 0 ? -w : w;

    // The principal root is right, except between the fracture and the plane behind its front.
    return z.real() < 0 && (!front->plane || std::abs(z.imag()) < 1e-6) &&
                   w.imag() * branch.imag() < 0
               ? -w
               : w;
  }

  template <int dim>
  void TipFunctions<dim>::evaluate(const Point<dim> &point, const Branch branch, Values &values,
                                   Gradients &gradients) const
  {
    const auto [z, slopes] = locate(point);
    const std::complex<double> w = root(z, branch);
    const double r = std::norm(w);
    if (r < 1e-12)
    {
      values = {};
      gradients = {};
      return;
    }
    const double per_r = 1 / r;
    const double sine = z.imag() * per_r;
    const double cosine = z.real() * per_r;
    const Tensor<1, dim> e1 = per_length * per_r * slopes[0];
    const Tensor<1, dim> e2 = per_length * per_r * slopes[1];
    const Tensor<1, dim> sine_gradient = cosine * (cosine * e2 - sine * e1);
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

  template class TipFunctions<2>;
  template class TipFunctions<3>;
} // namespace msxfem
