#pragma once

#include <msxfem/geometry/cavity.h>
#include <msxfem/geometry/fracture.h>
#include <msxfem/geometry/grid.h>

#include <memory>

namespace msxfem
{
  template <int dim>
  struct NetworkGeometry;
  template <int dim>
  class VoidGeometry;

  /// Fractures as the mesh will see them: limited to the box, with near misses joined, overlaps
  /// removed and the free tips found. The result does not depend on the order or direction of the
  /// fractures. Every rank holds all of it.
  template <int dim>
  class FractureNetwork
  {
  public:
    /// Throws InputError if there are fractures, but none in the box.
    FractureNetwork(const Grid<dim> &grid, std::vector<Fracture<dim>> fractures);

    /// With cavities and a ground, at whose walls the fractures end.
    FractureNetwork(const Grid<dim> &grid, std::vector<Fracture<dim>> fractures, Voids<dim> voids);

    const Grid<dim> &grid() const { return fine_grid; }

    /// As they were given. Results refer to a fracture by its place in this list.
    const std::vector<Fracture<dim>> &fractures() const { return given; }

    unsigned int n_in_box() const;

    const Voids<dim> &voids() const { return *given_voids; }

    /// Whether a point of the box, in the user's coordinates, is in rock or on a wall.
    bool has_rock_at(const dealii::Point<dim> &point) const;

    /// The same model with other fractures.
    FractureNetwork with_fractures(std::vector<Fracture<dim>> fractures) const;

    /// For the library's own use.
    const NetworkGeometry<dim> &geometry() const { return *prepared; }

  private:
    void prepare_fractures(const std::shared_ptr<const VoidGeometry<dim>> &walls);

    Grid<dim> fine_grid;
    std::shared_ptr<const Voids<dim>> given_voids;
    std::vector<Fracture<dim>> given;
    std::shared_ptr<const NetworkGeometry<dim>> prepared;
  };
} // namespace msxfem
