#pragma once

#include "geometry/network_geometry.h"

#include <msxfem/geometry/cavity.h>

namespace msxfem
{
  /// The cavities and the ground as the mesh will see them, in local coordinates.
  template <int dim>
  class VoidGeometry
  {
  public:
    VoidGeometry(const Grid<dim> &grid, const Voids<dim> &voids);

    /// The void that holds a point of the box. Where several do, the air or else the first cavity.
    std::optional<int> at(const dealii::Point<dim> &point) const;

    /// Whether a point is in rock, or on a wall as nearly as the facets follow it.
    bool has_rock_at(const dealii::Point<dim> &point) const;

    /// Takes out the fronts that lie in a void or on a wall, and leads their fractures through it.
    void end_fractures(NetworkGeometry<dim> &network) const;

    /// As NetworkGeometry::walls().
    std::vector<FractureFacet<dim>> walls;

  private:
    struct Part
    {
      Facet<dim> facet;
      int shell;
    };

    void add_shell(const std::vector<Facet<dim>> &shell, int owner);
    void end_segment(const typename Front<dim>::Segment &segment,
                     const std::vector<const FractureFacet<dim> *> &near,
                     std::vector<typename Front<dim>::Segment> &kept,
                     std::vector<FractureFacet<dim>> &facets) const;

    Grid<dim> grid;

    /// A fracture or a probe this near to a wall is on it.
    double reach;
    std::function<double(dealii::Point<dim>)> level;

    /// The void of each shell, and the shells' facets over each of the columns.
    std::vector<int> owners;
    std::vector<Part> parts;
    Grid<dim> columns;
    std::vector<std::vector<int>> parts_in_columns;
  };
} // namespace msxfem
