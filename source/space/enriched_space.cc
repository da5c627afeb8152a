#include "base/mpi.h"
#include "space/space_data.h"

#include <msxfem/base/input_error.h>

#include <numeric>
#include <sstream>

namespace msxfem
{
  namespace
  {
    /// A cell's matrix is dense, so this bounds its memory at 300 MB.
    constexpr int max_unknowns_in_cell = 6000;

    template <int dim>
    void check_cells(const ScalarSpace<dim> &space)
    {
      for (const CutCell<dim> &cell : space.mesh.cut_cells())
      {
        int n_unknowns = 0;
        for (int v = 0; v < (1 << dim) && space.mesh.owns(cell.index); ++v)
          n_unknowns += dim * space.n_functions(space.mesh.number(vertex_of(cell.index, v)));
        if (n_unknowns > max_unknowns_in_cell)
        {
          std::ostringstream message;
          message.precision(10);
          message << "The fractures round the cell at ("
                  << space.grid().to_user(space.grid().centre(cell.index)) << ") give it "
                  << n_unknowns << " unknowns, and the limit is " << max_unknowns_in_cell
                  << ". Use more Mesh/Cells.";
          throw InputError(message.str());
        }
      }
    }

    /// Collective.
    template <int dim>
    FieldNumbering number_displacements(const ScalarSpace<dim> &space)
    {
      const long long total = dim * space.n_of_kind.total();
      if (total == 0)
        throw InputError(
            "There is no rock in the box: all of it lies above Mesh/Ground level or in "
            "Cavities. Give them in the coordinates of the box.");
      if (total > std::numeric_limits<int>::max())
        throw InputError("The mesh and its fractures have " + std::to_string(total) +
                         " unknowns, and the limit is 2^31. Use fewer Mesh/Cells.");
      mpi::share_errors(space.communicator(), [&] { check_cells(space); });
      return {space.mesh, [&](const int node) { return dim * space.first_function(node); }};
    }

    template <int dim>
    void match_unknowns(const SpaceData<dim> &earlier, const SpaceData<dim> &space,
                        Succession<dim> &succession)
    {
      const std::vector<bool> is_new = space.mesh.nodes_in(succession.changes);
      succession.unknowns.assign(earlier.n_known_unknowns(), -1);
      for (int node = 0; node < space.mesh.n_known_nodes(); ++node)
      {
        const auto match = [&](const int before, const int after, const int n)
        {
          const auto first =
              succession.unknowns.begin() + dim * (earlier.first_function(node) + before);
          std::iota(first, first + dim * n, dim * (space.first_function(node) + after));
        };
        const NodeEnrichment<dim> *before = earlier.enrichment(node);
        const NodeEnrichment<dim> *after = space.enrichment(node);
        match(0, 0,
              is_new[node] ? std::min({1, space.n_functions(node), earlier.n_functions(node)})
                           : space.n_functions(node));
        if (!is_new[node] || !before || !after)
          continue;
        if (before->n_jumps == after->n_jumps)
          match(1, 1, after->n_jumps);
        for (std::size_t i = 0, j = 0; i < before->tips.size(); ++i)
          for (std::size_t k = j; k < after->tips.size(); ++k)
            if (before->tips[i].front == after->tips[k].front)
            {
              match(before->first_of_tip(i), after->first_of_tip(k),
                    std::min(before->tips[i].n_functions(), after->tips[k].n_functions()));
              j = k + 1;
              break;
            }
      }
      for (const Index<dim> &coarse : space.mesh.mesh().owned_coarse_cells())
        succession.first_unknowns.push_back(dim * earlier.first_function(space.mesh.number(
                                                      space.mesh.mesh().nodes_of(coarse).lower)));
      succession.first_unknowns.push_back(earlier.n_owned_unknowns());
    }
  } // namespace

  template <int dim>
  SpaceData<dim>::SpaceData(const TwoLevelMesh<dim> &two_level_mesh, const double tip_radius,
                            const TipEnrichment tip_enrichment)
      : ScalarSpace<dim>(two_level_mesh, tip_radius, tip_enrichment),
        FieldNumbering(number_displacements<dim>(*this))
  {
  }

  template <int dim>
  SpaceData<dim>::SpaceData(const TwoLevelMesh<dim> &two_level_mesh, SpaceData &earlier,
                            Succession<dim> &succession)
      : ScalarSpace<dim>(two_level_mesh, earlier, succession.changes),
        FieldNumbering(number_displacements<dim>(*this))
  {
    match_unknowns(earlier, *this, succession);
  }

  template <int dim>
  EnrichedSpace<dim>::EnrichedSpace(const TwoLevelMesh<dim> &mesh, const double tip_radius,
                                    const TipEnrichment tip_enrichment)
      : implementation(std::make_shared<const SpaceData<dim>>(mesh, tip_radius, tip_enrichment))
  {
  }

  template <int dim>
  const TwoLevelMesh<dim> &EnrichedSpace<dim>::mesh() const
  {
    return implementation->mesh.mesh();
  }

  template <int dim>
  const UnknownCounts &EnrichedSpace<dim>::n_unknowns() const
  {
    return implementation->counts;
  }

  template <int dim>
  const Epetra_Map &EnrichedSpace<dim>::map() const
  {
    return implementation->owned_map;
  }

  template class SpaceData<2>;
  template class SpaceData<3>;
  template class EnrichedSpace<2>;
  template class EnrichedSpace<3>;
} // namespace msxfem
