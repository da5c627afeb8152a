#pragma once

#include "analysis/faces/face_reader.h"
#include "mesh/fracture_mesh.h"

namespace msxfem
{
  /// The state from which results count, on the patches of a later one: its origin, or else the
  /// rock in situ. Where the origin has no face yet, it is read in its intact rock.
  template <int dim>
  class FacesAtRest
  {
  public:
    using Vector = dealii::Tensor<1, dim>;

    explicit FacesAtRest(const Displacement<dim> &later) : later(later), origin(later.origin())
    {
      if (!origin)
        return;
      const TwoLevelMesh<dim> &before = origin->system().space.mesh.mesh();
      const TwoLevelMesh<dim> &after = later.system().space.mesh.mesh();
      if (before.grid().n_cells != after.grid().n_cells || before.owners() != after.owners())
        throw InputError("A displacement can count only from a state with the same cells on the "
                         "same ranks. Make the later mesh by TwoLevelMesh::with_network().");
      faces.emplace(*origin);
      rock.emplace(*origin);
    }

    /// Moves to a patch of an owned cell of the later state.
    void reinit(const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch)
    {
      part = {&cell, &patch};
      centre = middle<dim>(patch.facet);
    }

    FaceMotion<dim> motion(const dealii::Point<dim> &point)
    {
      if (!origin)
        return {};
      const double sign = move_to(point);
      if (sign == 0)
        return {0, {}, {}, {}, rock->value};
      FaceMotion<dim> result = faces->motion(point);
      result.slip *= sign;
      result.mean_slip *= sign;
      result.frictional_slip *= sign;
      return result;
    }

    /// Effective, at the middle of the patch.
    Vector traction()
    {
      const SystemData<dim> &system = later.system();
      const Vector &normal = part.patch->normal;
      if (!origin)
      {
        const Loads<dim> &loads = later.loads();
        const auto &stress = loads.stress_on_faces                   ? loads.stress_on_faces
                             : loads.in_situ_stress && !system.faces ? loads.in_situ_stress
                                                                     : loads.initial_stress;
        return stress ? stress(system.space.grid().to_user(centre)) * normal : Vector();
      }
      if (const double sign = move_to(centre); sign != 0)
        return sign * faces->traction(centre).first;
      const double pressure = FaceProperties<dim>(system.space.network(), system.body)
                                  .pressure(origin->loads(), part.patch->fracture, centre);
      return (rock->stress(origin->system().rock(part.cell->index)) +
              initial_stress(*origin, centre)) *
                 normal +
             pressure * normal;
    }

  private:
    /// Puts `faces` on the patch's forerunner at a point, and returns -1 if that has the opposite
    /// normal, or else 1. If there is none, evaluates `rock` there and returns 0.
    double move_to(const dealii::Point<dim> &point)
    {
      // At a junction, a corner belongs to several patches and pieces.
      const dealii::Point<dim> inside = point + 1e-3 * (centre - point);
      const CutMesh<dim> &mesh = origin->system().space.mesh;
      const auto forerunner = &mesh == &later.system().space.mesh
                                  ? part
                                  : FractureMesh<dim>(mesh).find(part.patch->fracture, inside);
      if (const double alignment = forerunner ? forerunner->patch->normal * part.patch->normal : 0;
          forerunner && std::abs(alignment) > 0.5)
      {
        faces->reinit(*forerunner->cell, *forerunner->patch);
        return std::copysign(1., alignment);
      }
      const CutCell<dim> *cut = mesh.cut_cell(part.cell->index);
      rock->reinit(part.cell->index, cut ? cut->piece_at(inside) : 0);
      rock->evaluate(point);
      return 0;
    }

    const Displacement<dim> &later;
    const Displacement<dim> *origin;
    std::optional<FaceReader<dim>> faces;
    std::optional<CellField<dim>> rock;
    typename FractureMesh<dim>::Part part = {};
    dealii::Point<dim> centre;
  };
} // namespace msxfem
