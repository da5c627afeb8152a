#pragma once

#include "geometry/network_geometry.h"

namespace msxfem
{
  /// A cell that fractures or walls touch, divided into convex pieces by their planes. Only the
  /// pieces of rock are kept, and there may be none.
  ///
  /// Planes run on past a fracture's end, so two neighbouring pieces may be one rock. Which they
  /// are is decided by measure alone: they are linked where no fracture covers the surface between
  /// them. No decision needs to agree with another for that to be right, which is why fractures
  /// through nodes, along sides or on top of each other need no special case.
  template <int dim>
  struct CutCell
  {
    static constexpr int inside = -1;

    /// Intact rock between `piece` and `other`, which is a piece of the cell beyond `side`.
    struct Link
    {
      int piece;
      int other;
      int side;
      dealii::Point<dim> point;
    };

    /// A part of a fracture, with its normal pointing from `piece` to `other`. One on the side
    /// between two cells belongs to the lower cell.
    struct Patch
    {
      int piece;
      int other;
      int side;
      int fracture;
      Facet<dim> facet;
      dealii::Tensor<1, dim> normal;
    };

    /// Where a piece meets a void. The normal points out of the rock.
    struct Wall
    {
      int piece;
      int void_number;
      Facet<dim> facet;
      dealii::Tensor<1, dim> normal;
    };

    /// A piece that touches a front.
    struct Seed
    {
      int front;
      int segment;
      int piece;
    };

    Index<dim> index;
    std::vector<Hyperplane<dim>> planes;
    std::vector<Piece<dim>> pieces;
    std::vector<Link> links;
    std::vector<Patch> patches;
    std::vector<Seed> seeds;
    std::vector<Wall> walls;

    /// Whether a part of the cell is no rock. If so, a point of any rock that is left: the cell's
    /// centre, if that will do.
    bool has_void = false;
    dealii::Point<dim> rock_point;

    /// The plane of a face, with the normal pointing out of its piece.
    Hyperplane<dim> outward(const typename Piece<dim>::Face &face) const
    {
      return face.is_below ? planes[face.plane] : planes[face.plane].flipped();
    }

    /// The piece that holds a point, or the nearest one. There must be one.
    int piece_at(const dealii::Point<dim> &point) const;

    /// How far a point lies outside a piece; negative inside.
    double excess(int piece, const dealii::Point<dim> &point) const;
  };

  /// The most that one cell may hold. Pieces and unknowns grow with the square of these.
  constexpr unsigned int max_fractures_in_cell = 64;
  constexpr unsigned int max_facets_in_cell = 2000;

  /// Cuts the cells of `range` that `is_wanted` accepts, if a wall touches them or a fracture in
  /// rock. Links and walls towards a cell that is not wanted are left out. Throws InputError if a
  /// cell holds too much.
  template <int dim>
  std::vector<CutCell<dim>> cut_cells(const FractureNetwork<dim> &network,
                                      const IndexBox<dim> &range,
                                      const std::function<bool(const Index<dim> &)> &is_wanted);
} // namespace msxfem
