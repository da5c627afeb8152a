#include "space/scalar_space.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <numeric>

namespace msxfem
{
  namespace
  {
    constexpr int max_tip_radius_in_cells = 64;

    template <int dim>
    int radius_in_cells(const Grid<dim> &grid, const double radius)
    {
      const double n_cells = radius / grid.smallest_spacing();
      if (!(n_cells >= 0 && n_cells <= max_tip_radius_in_cells))
        throw InputError("Fractures/Tip radius must be between 0 and " +
                         std::to_string(max_tip_radius_in_cells) + " cells long.");
      return std::ceil(n_cells);
    }
  } // namespace

  template <int dim>
  ScalarSpace<dim>::ScalarSpace(const TwoLevelMesh<dim> &two_level_mesh, const double tip_radius,
                                const TipEnrichment tip_enrichment)
      : mesh(two_level_mesh, intensity_reach + 1,
             radius_in_cells(two_level_mesh.grid(), tip_radius) + 3),
        tip_radius(tip_radius), tip_enrichment(tip_enrichment),
        enrichments(enrich_nodes(mesh, tip_radius, tip_enrichment))
  {
    number_functions();
  }

  template <int dim>
  MeshChanges<dim> ScalarSpace<dim>::changes_to(const TwoLevelMesh<dim> &next) const
  {
    // A cut cell changes the functions at the tips in the cells next to it, those change the cells
    // round their nodes, and so the scales of one more ring of nodes.
    return {network(), next, radius_in_cells(grid(), tip_radius) + 3};
  }

  template <int dim>
  ScalarSpace<dim>::ScalarSpace(const TwoLevelMesh<dim> &two_level_mesh, ScalarSpace &earlier,
                                const MeshChanges<dim> &changes)
      : mesh(two_level_mesh, earlier.mesh, changes), tip_radius(earlier.tip_radius),
        tip_enrichment(earlier.tip_enrichment)
  {
    const std::vector<bool> is_new = mesh.nodes_in(changes);
    enrichments = enrich_nodes(mesh, tip_radius, tip_enrichment, is_new);
    enrichments.reserve(enrichments.size() + earlier.enrichments.size());
    for (auto &entry : earlier.enrichments)
    {
      for (auto &tip : entry.second.tips)
        tip.front = changes.front_numbers[tip.front];
      if (!is_new[entry.first])
        enrichments.push_back(std::move(entry));
    }
    number_functions();
  }

  template <int dim>
  void ScalarSpace<dim>::number_functions()
  {
    enrichment_numbers.assign(mesh.n_known_nodes(), -1);
    first_functions.assign(mesh.n_known_nodes() + 1, 1);
    std::vector<double> n_functions{double(mesh.n_owned_nodes() - drop_nodes_without_rock()), 0, 0};
    first_functions[0] = 0;
    for (std::size_t i = 0; i < enrichments.size(); ++i)
    {
      const auto &[node, enrichment] = enrichments[i];
      enrichment_numbers[node] = i;
      first_functions[node + 1] = enrichment.n_functions();
      if (node < mesh.n_owned_nodes())
      {
        n_functions[1] += enrichment.n_jumps;
        n_functions[2] += enrichment.n_functions() - enrichment.first_of_tip(0);
      }
    }
    mpi::sum(n_functions, communicator());
    n_of_kind = {std::llround(n_functions[0]), std::llround(n_functions[1]),
                 std::llround(n_functions[2])};
    std::partial_sum(first_functions.begin(), first_functions.end(), first_functions.begin());
  }

  /// Returns how many of them are owned.
  template <int dim>
  int ScalarSpace<dim>::drop_nodes_without_rock()
  {
    if (!network().geometry().voids)
      return 0;
    const auto has_rock = [&](const Index<dim> &node)
    {
      for (const Index<dim> &cell : IndexBox<dim>::at(node).grown(1, 0).within(grid().cells()))
        if (mesh.has_rock(cell))
          return true;
      return false;
    };
    int n_owned = 0;
    for (const Index<dim> &coarse : mesh.known_coarse_cells())
      for (const Index<dim> &node : mesh.mesh().nodes_of(coarse))
        if (!has_rock(node))
        {
          first_functions[mesh.number(node) + 1] = 0;
          n_owned += mesh.owns(node) ? 1 : 0;
        }
    return n_owned;
  }

  template class ScalarSpace<2>;
  template class ScalarSpace<3>;
} // namespace msxfem
