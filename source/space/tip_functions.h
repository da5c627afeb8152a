#pragma once

#include "base/lanes.h"
#include "mesh/piece_graph.h"

#include <complex>

namespace msxfem
{
  /// Says, for one piece, which of the two square roots to take: the one that points its way.
  /// Zero marks a piece that the functions do not reach.
  using Branch = std::complex<float>;

  /// The four functions of one front,
  ///   sqrt(r) {sin(theta/2), cos(theta/2), sin(theta/2) sin(theta), cos(theta/2) sin(theta)},
  /// with r in cells. On a flat surface, r and theta come from the distance to its plane and the
  /// signed distance to its outline, so the jump lies on the surface and nowhere else. On a curved
  /// one they are blended from the nearest edges, and as in 2D the pieces say where the jump is.
  template <int dim>
  class TipFunctions
  {
  public:
    using Values = std::array<double, 4>;
    using Gradients = std::array<dealii::Tensor<1, dim>, 4>;

    /// Valid in the cells of `region`.
    TipFunctions(const Front<dim> &front, const Grid<dim> &grid, const IndexBox<dim> &region);

    /// A `Number` is a double or Lanes.
    template <typename Number>
    void evaluate(const dealii::Tensor<1, dim, Number> &point, Branch branch,
                  std::array<Number, 4> &values,
                  std::array<dealii::Tensor<1, dim, Number>, 4> &gradients) const;

    /// The last three vanish on the plane behind the front. Times this sign they are those of the
    /// principal root, and so continuous wherever the fracture runs. On a face, roundoff must not
    /// change the side.
    template <typename Number>
    static Number continuous(const std::array<Number, 4> &values)
    {
      return lanes::choose(values[1] < -1e-5, -1., 1.);
    }

    /// The singular displacements of the modes, in the frame at a point, are the first function
    /// times a vector, plus each other function times one of these times that vector.
    std::array<dealii::Tensor<2, dim>, 3> mixing_at(const dealii::Point<dim> &point) const;

    /// sqrt(r) exp(i theta/2), from z = r exp(i theta).
    template <typename Number>
    std::complex<Number> root(const std::complex<Number> &z, Branch branch) const;

    /// r exp(i theta), and the gradients of its real and its imaginary part.
    template <typename Number>
    struct Position
    {
      std::complex<Number> z;
      std::array<dealii::Tensor<1, dim, Number>, 2> gradients;
    };
    template <typename Number>
    Position<Number> locate(const dealii::Tensor<1, dim, Number> &point) const;

    /// Carries theta from the piece `start` through intact rock, so that its jump follows the
    /// fractures however they bend. Fails if a path leads round the tip, which means that the
    /// fracture's other end is in the graph too, and the jump would run past it.
    bool follow(const PieceGraph<dim> &graph, int start, std::vector<Branch> &branches) const;

  private:
    void choose_sides(const PieceGraph<dim> &graph, std::vector<Branch> &branches) const;
    template <typename Number>
    Position<Number> locate_on_flat(const dealii::Tensor<1, dim, Number> &point) const;
    Position<double> locate_on_curved(const dealii::Point<dim> &point) const;

    const Front<dim> *front;
    double per_length;

    /// An edge of the outline that may be nearest, in coordinates of a flat surface's plane.
    struct NearEdge
    {
      std::array<double, 2> start;
      std::array<double, 2> direction;
      double length;
      int number;

      /// Outwards: from the edge, and from its corners at the start and the end.
      std::array<double, 2> ahead = {};
      std::array<std::array<double, 2>, 2> from_corners = {};
    };
    boost::container::small_vector<NearEdge, dim == 2 ? 1 : 12> near_edges;
    dealii::Point<dim> centre;
    std::array<dealii::Tensor<1, dim>, 2> axes;
  };
} // namespace msxfem
