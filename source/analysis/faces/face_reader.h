#pragma once

#include "analysis/field/cell_field.h"

#include <msxfem/analysis/openings.h>

namespace msxfem
{
  /// How the two faces have moved at a point.
  template <int dim>
  struct FaceMotion
  {
    double opening = 0;
    dealii::Tensor<1, dim> slip = {};

    /// To integrate: the slip, and the part of it that is not elastic. With contact both are the
    /// means over the patch, which its points give more exactly than a rough rule.
    dealii::Tensor<1, dim> mean_slip = {};
    dealii::Tensor<1, dim> frictional_slip = {};

    /// The mean of the two faces'.
    dealii::Tensor<1, dim> displacement = {};

    FaceMotion operator-(const FaceMotion &other) const
    {
      return {opening - other.opening, slip - other.slip, mean_slip - other.mean_slip,
              frictional_slip - other.frictional_slip, displacement - other.displacement};
    }

    Opening<dim> at(const Grid<dim> &grid, const dealii::Point<dim> &local) const
    {
      return {grid.to_user(local), opening, slip};
    }
  };

  /// Reads one state on its own patches, at local points. All is whole, whatever its origin.
  template <int dim>
  class FaceReader
  {
  public:
    using Vector = dealii::Tensor<1, dim>;

    explicit FaceReader(const Displacement<dim> &state)
        : basis(state.system().space), state(state), system(state.system()),
          properties(system.space.network(), system.body)
    {
    }

    /// Moves to a patch of a known cell.
    void reinit(const CutCell<dim> &cell, const typename CutCell<dim>::Patch &next)
    {
      if (std::exchange(patch, &next) == &next)
        return;
      basis.reinit(cell, next, Accuracy::rough);
      if (state.face_tractions())
      {
        number = system.faces->number(cell, next);
        contact = read_contact();
        contact_slip = mean_slip_of_points();
      }
      else
        is_free_in_shear = !properties.may_be_joint(next.fracture) ||
                           properties.shear_stiffness(next.fracture, middle<dim>(next.facet)) == 0;
    }

    FaceMotion<dim> motion(const dealii::Point<dim> &point)
    {
      const std::vector<double> &values = state.values();
      Vector jump = jump_at(basis, values, point);
      if (state.face_tractions())
        jump = state.face_tractions()->without_give(*system.faces, number, point, jump);

      // Shut faces have no opening, not even the roundoff of their slip.
      const double across = jump * patch->normal;
      FaceMotion<dim> result{std::abs(across) < 1e-15 * jump.norm() ? 0 : across};
      result.slip = jump - result.opening * patch->normal;
      result.mean_slip = contact_slip.value_or(result.slip);
      result.frictional_slip = is_free_in_shear ? result.slip : contact.frictional_slip;

      result.displacement = jump / 2;
      const CellBasis<dim> &below = basis.below;
      for (const auto &term : below.terms())
        for (int c = 0; c < dim; ++c)
          result.displacement[c] +=
              below.values[term.shape] * values[below.unknown(term.function) + c];
      for (const auto &term : below.mixed_terms())
        for (int c = 0; c < dim; ++c)
          result.displacement += below.values[term.shape] *
                                 values[below.unknown(term.function) + c] *
                                 transpose(*term.factor)[c];
      return result;
    }

    /// Effective.
    std::pair<Vector, FaceState> traction(const dealii::Point<dim> &point)
    {
      if (state.face_tractions())
        return {contact.traction, contact.state};
      const dealii::Tensor<2, dim> stiffness =
          properties.stiffness(patch->fracture, point, patch->normal);
      if (stiffness.norm() == 0)
        return {{}, FaceState::open};
      return {stiffness * jump_at(basis, state.values(), point), FaceState::stick};
    }

    PatchBasis<dim> basis;

  private:
    typename FaceTractions<dim>::Patch read_contact() const
    {
      // A patch that is too narrow to carry anything itself shows what its neighbour does.
      const ContactFaces<dim> &faces = *system.faces;
      const auto source = faces.patches[number].weight > 0
                              ? number
                              : faces.nearest(middle<dim>(patch->facet), patch->fracture);
      if (!source)
        return {};
      auto found = state.face_tractions()->patches[*source];
      if (found.is_locked)
        found.frictional_slip = 0;
      if (*source != number)
      {
        const Vector &normal = faces.patches[*source].geometry->normal;
        const auto turned = [&](const Vector &vector)
        {
          const Vector shear = (normal * patch->normal) * (vector - (vector * normal) * normal);
          return shear - (shear * patch->normal) * patch->normal;
        };
        found.traction = turned(found.traction) + (found.traction * normal) * patch->normal;
        found.frictional_slip = turned(found.frictional_slip);
      }
      return found;
    }

    std::optional<Vector> mean_slip_of_points() const
    {
      const ContactFaces<dim> &faces = *system.faces;
      const auto &own = faces.patches[number];
      if (own.weight == 0)
        return {};
      Vector sum;
      for (int i = 0; i < dim; ++i)
      {
        Vector jump;
        for (std::size_t t = own.first_term; t < own.first_term + own.n_terms; ++t)
          for (int c = 0; c < dim; ++c)
            jump[c] += faces.terms[t].jumps[i] * state.values()[faces.terms[t].unknown + c];
        sum += state.face_tractions()->without_give(faces, number, own.points[i], jump);
      }
      return (sum - (sum * patch->normal) * patch->normal) / dim;
    }

    const Displacement<dim> &state;
    const SystemData<dim> &system;
    FaceProperties<dim> properties;
    const typename CutCell<dim>::Patch *patch = nullptr;
    bool is_free_in_shear = false;

    /// With contact: the patch's number among the faces, and what was found there.
    std::size_t number = 0;
    typename FaceTractions<dim>::Patch contact = {};
    std::optional<Vector> contact_slip;
  };
} // namespace msxfem
