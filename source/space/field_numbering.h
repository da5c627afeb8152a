#pragma once

#include "base/la/vector.h"
#include "mesh/cut_mesh.h"

namespace msxfem
{
  /// The unknowns of one field, node by node. Their local numbers are those of `known_map`, which
  /// starts with the owned ones.
  class FieldNumbering
  {
  public:
    /// `first_unknown` is asked for the known nodes and one more. Collective.
    template <int dim>
    FieldNumbering(const CutMesh<dim> &mesh, const std::function<int(int node)> &first_unknown);

    int n_known_unknowns() const { return n_known; }
    int n_owned_unknowns() const { return n_owned; }

    /// The values of all known unknowns. Collective.
    std::vector<double> with_ghosts(const double *owned_values) const;

    /// For the owned unknowns, the sum of the ranks' values of the known ones. Collective.
    std::vector<double> sum_at_owners(const std::vector<double> &known_values) const;

    la::Map owned_map;
    la::Map known_map;

  private:
    int n_known;
    int n_owned;
    la::Transfer to_known;
  };
} // namespace msxfem
