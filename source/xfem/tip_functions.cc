#include "xfem/tip_functions.h"

#include "geometry/quadrature.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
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
      centre -= front.plane.distance(centre) * front.plane.normal;
      axes = {front.outline[0].ahead, cross_product_3d(front.plane.normal, front.outline[0].ahead)};
      const double reach = distance(centre, front.outline) + 1.01 * lower.distance(upper);
      for (int i = 0; i < int(front.outline.size()); ++i)
        if (const auto &[a, b, ahead] = front.outline[i];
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
  std::pair<std::complex<double>, Tensor<1, dim>>
  TipFunctions<dim>::locate(const Point<dim> &point) const
  {
    if constexpr (dim == 2)
    {
      const auto &tip = front->segments[0];
      const Tensor<1, 2> offset = per_length * (point - tip.a);
      return {{offset * tip.ahead, offset * front->plane.normal}, tip.ahead};
    }
    else
    {
      const double height = front->plane.distance(point);
      const Point<3> flat = point - height * front->plane.normal;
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
      const Point<3> foot = nearest_on_segment(edge.a, edge.b, flat);
      const double square = foot.distance_square(flat);
      Tensor<1, 3> ahead = edge.ahead;
      if ((foot == edge.a || foot == edge.b) && square * per_length * per_length > 1e-20)
      {
        const int n = front->outline.size();
        const auto &neighbour = front->outline[(nearest + (foot == edge.a ? 1 : n - 1)) % n];
        ahead = (flat - foot) /
                std::copysign(std::sqrt(square), (flat - foot) * (edge.ahead + neighbour.ahead));
      }
      return {{per_length * (ahead * (flat - foot)), per_length * height}, ahead};
    }
  }

  template <int dim>
  std::complex<double> TipFunctions<dim>::root(const std::complex<double> z, const Branch branch)
  {
    const double r = std::sqrt(std::norm(z));
    if (r == 0)
      return 0;
    const double larger = std::sqrt((r + std::abs(z.real())) / 2);
    const double smaller = z.imag() / (2 * larger);
    const std::complex<double> w =
        z.real() >= 0 ? std::complex<double>(larger, smaller)
                      : std::complex<double>(std::abs(smaller), std::copysign(larger, z.imag()));
    // In 3D the principal root is right, except on the fracture itself.
    const bool piece_decides = dim == 2 || (z.real() < 0 && std::abs(z.imag()) < 1e-6);
    return piece_decides && (dim == 2 ? alignment(w, branch) : w.imag() * branch.imag()) < 0 ? -w
                                                                                             : w;
  }

  template <int dim>
  void TipFunctions<dim>::evaluate(const Point<dim> &point, const Branch branch, Values &values,
                                   Gradients &gradients) const
  {
    const auto [z, ahead] = locate(point);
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
    const Tensor<1, dim> e1 = per_length * per_r * ahead;
    const Tensor<1, dim> e2 = per_length * per_r * front->plane.normal;
    const Tensor<1, dim> sine_gradient = cosine * (cosine * e2 - sine * e1);
    values = {w.imag(), w.real(), w.imag() * sine, w.real() * sine};
    gradients[0] = 0.5 * (w.real() * e2 - w.imag() * e1);
    gradients[1] = 0.5 * (w.real() * e1 + w.imag() * e2);
    gradients[2] = sine * gradients[0] + w.imag() * sine_gradient;
    gradients[3] = sine * gradients[1] + w.real() * sine_gradient;
  }

  template <int dim>
  bool TipFunctions<dim>::follow(const PieceGraph<dim> &graph, const int start,
                                 std::vector<Branch> &branches) const
  {
    const auto at_centroid = [&](const int piece, const Branch near)
    {
      const std::complex<double> w = root(locate(graph.centroids[piece]).first, near);
      return w == 0. ? Branch(1) : Branch(w / std::sqrt(std::norm(w)));
    };
    const auto carried = [&](const int from, const int to, const Point<dim> &via) {
      return at_centroid(to, dim == 2 ? Branch(root(locate(via).first, branches[from])) : Branch());
    };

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
    return true;
  }

  template class TipFunctions<2>;
  template class TipFunctions<3>;
} // namespace msxfem
