#pragma once

#include "xfem/free_motions.h"

#include <msxfem/xfem/linear_system.h>

#include <optional>

namespace msxfem
{
  template <int dim>
  struct SystemData
  {
    SystemData(const SpaceData<dim> &space, Body<dim> body)
        : space(space), body(std::move(body)), constraints(space, this->body),
          motions(space, this->body, constraints)
    {
    }

    dealii::SymmetricTensor<4, dim> stiffness(const Index<dim> &cell) const
    {
      return body.stiffness(space.grid().to_user(space.grid().centre(cell)));
    }

    UnknownKind kind(const int node, const int function) const
    {
      return function == 0                         ? UnknownKind::standard
             : function < space.n_components(node) ? UnknownKind::jump
                                                   : UnknownKind::tip;
    }

    const SpaceData<dim> &space;
    Body<dim> body;
    Constraints<dim> constraints;
    FreeMotions<dim> motions;
    std::unique_ptr<Epetra_CrsMatrix> matrix;

    /// For each known unknown: the factor from the system's value to the function's.
    std::vector<double> scales;

    /// Unscaled and with local numbers, until they are handed over.
    std::optional<std::vector<std::vector<Wirebasket::Entry>>> local_matrices;
    double seconds_for_local_matrices = 0;
  };

  /// Labels the unknowns, and scales and renumbers the local matrices.
  template <int dim>
  Wirebasket make_wirebasket(const SystemData<dim> &system,
                             std::vector<std::vector<Wirebasket::Entry>> local_matrices);
} // namespace msxfem
