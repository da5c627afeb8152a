#pragma once

#include "mesh/mesh_changes.h"
#include "space/node_enrichment.h"

#include <msxfem/xfem/enriched_space.h>

namespace msxfem
{
  /// How many cells from a tip the stress intensity integral reaches.
  constexpr int intensity_reach = 4;

  /// The functions of one rank's known nodes, for any field: at each node the standard one, then
  /// one for each jump, then those of the tips. A node with no rock in its cells has none.
  template <int dim>
  class ScalarSpace
  {
  public:
    /// Collective.
    ScalarSpace(const TwoLevelMesh<dim> &two_level_mesh, double tip_radius,
                TipEnrichment tip_enrichment);

    /// Where the mesh of another network, on the same coarse cells and ranks, needs other
    /// functions or rows of the matrix.
    MeshChanges<dim> changes_to(const TwoLevelMesh<dim> &next) const;

    /// Takes what has not changed away from `earlier`. Collective.
    ScalarSpace(const TwoLevelMesh<dim> &two_level_mesh, ScalarSpace &earlier,
                const MeshChanges<dim> &changes);

    const Grid<dim> &grid() const { return mesh.grid(); }
    const FractureNetwork<dim> &network() const { return mesh.mesh().network(); }
    MPI_Comm communicator() const { return mesh.mesh().communicator(); }

    int first_function(const int node) const { return first_functions[node]; }
    int n_functions(const int node) const
    {
      return first_function(node + 1) - first_function(node);
    }

    /// Null if the node has none.
    const NodeEnrichment<dim> *enrichment(const int node) const
    {
      return enrichment_numbers[node] < 0 ? nullptr : &enrichments[enrichment_numbers[node]].second;
    }

    int n_components(const int node) const
    {
      return enrichment(node) ? 1 + enrichment(node)->n_jumps : n_functions(node);
    }

    /// The component of a node's support that holds a piece of the cell whose `vertex` it is.
    int component(const int node, const int vertex, const int piece) const
    {
      const NodeEnrichment<dim> *extra = enrichment(node);
      return extra ? extra->components[extra->first_piece[vertex] + piece] : 0;
    }

    /// The factor of the diagonal entries of a node's enriched unknowns. On a sliver, or among many
    /// tip functions, some combinations have less energy than roundoff. This keeps them positive,
    /// and is far below any error of the method.
    double diagonal_factor(const int node) const
    {
      return enrichment(node) && enrichment(node)->is_ill_conditioned ? 1 + 1e-12 : 1;
    }

    /// The first of a node's functions to which that factor applies.
    int first_raised(const int node) const
    {
      return enrichment(node) && enrichment(node)->is_on_sliver ? 0 : 1;
    }

    CutMesh<dim> mesh;

    /// Of the functions, over all ranks.
    UnknownCounts n_of_kind;

  private:
    void number_functions();
    int drop_nodes_without_rock();

    double tip_radius;
    TipEnrichment tip_enrichment;
    std::vector<std::pair<int, NodeEnrichment<dim>>> enrichments;
    std::vector<int> enrichment_numbers;
    std::vector<int> first_functions;
  };
} // namespace msxfem
