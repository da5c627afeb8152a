#pragma once

#include "mesh/piece_graph.h"

#include <complex>

namespace msxfem
{
  /// Says, for one piece, which of the two square roots to take: the one that points its way.
  /// Zero marks a piece that the functions do not reach.
  using Branch = std::complex<float>;

  /// The four functions of one front,
  ///   sqrt(r) {sin(theta/2), cos(theta/2), sin(theta/2) sin(theta), cos(theta/2) sin(theta)},
  /// with r in cells. In 3D, r and theta come from the distance to the polygon's plane and the
  /// signed distance to its outline, so the jump lies on the polygon and nowhere else.
  template <int dim>
  class TipFunctions
  {
  public:
    using Values = std::array<double, 4>;
    using Gradients = std::array<dealii::Tensor<1, dim>, 4>;

    /// Valid in the cells of `region`.
    TipFunctions(const Front<dim> &front, const Grid<dim> &grid, const IndexBox<dim> &region);

    void evaluate(const dealii::Point<dim> &point, Branch branch, Values &values,
                  Gradients &gradients) const;

    /// sqrt(r) exp(i theta/2), from z = r exp(i theta).
    static std::complex<double> root(std::complex<double> z, Branch branch);

    /// Carries theta from the piece `start` through intact rock, so that its jump follows the
    /// fractures however they bend. Fails if a path leads round the tip, which means that the
    /// fracture's other end is in the graph too, and the jump would run past it.
    bool follow(const PieceGraph<dim> &graph, int start, std::vector<Branch> &branches) const;

  private:
    /// r exp(i theta), and the direction in which its real part grows.
    std::pair<std::complex<double>, dealii::Tensor<1, dim>>
    locate(const dealii::Point<dim> &point) const;

    const Front<dim> *front;
    double per_length;

    /// An edge of the outline that may be nearest, in coordinates of the polygon's plane.
    struct NearEdge
    {
      std::array<double, 2> start;
      std::array<double, 2> direction;
      double length;
      int number;
    };
    boost::container::small_vector<NearEdge, dim == 2 ? 1 : 12> near_edges;
    dealii::Point<dim> centre;
    std::array<dealii::Tensor<1, dim>, 2> axes;
  };
} // namespace msxfem
