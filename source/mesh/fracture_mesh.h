#pragma once

#include "mesh/cut_mesh.h"

#include <msxfem/mesh/fracture_part.h>

namespace msxfem
{
  /// The fractures as a mesh of their own, whose cells are the patches of a rank's known cells.
  ///
  /// It stores nothing and never communicates: each answer comes from the cut cells next to the
  /// part, so ranks agree, and a run pays only for what it asks. Points are local.
  template <int dim>
  class FractureMesh
  {
  public:
    struct Part
    {
      const CutCell<dim> *cell;
      const typename CutCell<dim>::Patch *patch;
    };

    /// The cut mesh must outlive this. It needs a halo and a fringe of at least one cell each.
    explicit FractureMesh(const CutMesh<dim> &mesh)
        : mesh(mesh), least_width(Tolerances(mesh.grid()).gap)
    {
    }

    /// A patch that is too narrow to tell from none is left over from cutting, and may not even lie
    /// along its fracture. It has an identity but no neighbours, and nothing else leads to it.
    bool is_part(const typename CutCell<dim>::Patch &patch) const
    {
      return width<dim>(patch.facet) > least_width;
    }

    /// Those of the owned cells and the halo, in the order of their identities.
    std::vector<Part> parts() const;

    bool owns(const Part &part) const { return mesh.owns(part.cell->index); }

    FracturePartId id(const Part &part) const;
    dealii::Point<dim> centroid(const Part &part) const;

    /// In the order of their identities: along the fracture, and wherever another crosses, abuts or
    /// continues it. All parts at a junction are neighbours of each other. An owned part has all of
    /// its neighbours; one in the halo lacks those beyond.
    std::vector<FractureNeighbour<dim>> neighbours(const Part &part) const;

    /// The part of a fracture, or in 3D of its surface, that holds a point. So a part of a later
    /// mesh finds its forerunner here, or none if it is new.
    std::optional<Part> find(int fracture, const dealii::Point<dim> &point) const;

  private:
    /// Calls `visit(part)` for the parts of those cells that are known.
    template <typename Visitor>
    void for_each_part(const IndexBox<dim> &cells, const Visitor &visit) const;

    const CutMesh<dim> &mesh;
    double least_width;
  };
} // namespace msxfem
