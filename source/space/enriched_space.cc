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
  SpaceData<dim>::SpaceData(const TwoLevelMesh<dim> &two_level_mesh, const double tip_radius,
                            const TipEnrichment tip_enrichment)
      : mesh(two_level_mesh, intensity_reach + 1,
             radius_in_cells(two_level_mesh.grid(), tip_radius) + 3),
        tip_radius(tip_radius), tip_enrichment(tip_enrichment),
        enrichments(enrich_nodes(mesh, tip_radius, tip_enrichment))
  {
    number_functions();
  }

  template <int dim>
  MeshChanges<dim> SpaceData<dim>::changes_to(const TwoLevelMesh<dim> &next) const
  {
    // A cut cell changes the functions at the tips in the cells next to it, those change the cells
    // round their nodes, and so the scales of one more ring of nodes.
    return {network(), next, radius_in_cells(grid(), tip_radius) + 3};
  }

  template <int dim>
  SpaceData<dim>::SpaceData(const TwoLevelMesh<dim> &two_level_mesh, SpaceData &earlier,
                            Succession<dim> &succession)
      : mesh(two_level_mesh, earlier.mesh, succession.changes), tip_radius(earlier.tip_radius),
        tip_enrichment(earlier.tip_enrichment)
  {
    const std::vector<bool> is_new = mesh.nodes_in(succession.changes);
    enrichments = enrich_nodes(mesh, tip_radius, tip_enrichment, is_new);
    enrichments.reserve(enrichments.size() + earlier.enrichments.size());
    for (auto &entry : earlier.enrichments)
    {
      for (auto &tip : entry.second.tips)
        tip.front = succession.changes.front_numbers[tip.front];
      if (!is_new[entry.first])
        enrichments.push_back(std::move(entry));
    }
    number_functions();
    match_unknowns(earlier, is_new, succession);
  }

  template <int dim>
  void SpaceData<dim>::match_unknowns(const SpaceData &earlier, const std::vector<bool> &is_new,
                                      Succession<dim> &succession) const
  {
    succession.unknowns.assign(earlier.n_known_unknowns(), -1);
    for (int node = 0; node < mesh.n_known_nodes(); ++node)
    {
      const auto match = [&](const int before, const int after, const int n)
      {
        const auto first =
            succession.unknowns.begin() + dim * (earlier.first_function(node) + before);
        std::iota(first, first + dim * n, dim * (first_function(node) + after));
      };
      const NodeEnrichment<dim> *before = earlier.enrichment(node);
      const NodeEnrichment<dim> *after = enrichment(node);
      match(0, 0,
            is_new[node] ? std::min({1, n_functions(node), earlier.n_functions(node)})
                         : n_functions(node));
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
    for (const Index<dim> &coarse : mesh.mesh().owned_coarse_cells())
      succession.first_unknowns.push_back(
          dim * earlier.first_function(mesh.number(mesh.mesh().nodes_of(coarse).lower)));
    succession.first_unknowns.push_back(earlier.n_owned_unknowns());
  }

  template <int dim>
  void SpaceData<dim>::number_functions()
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
    counts = {std::llround(dim * n_functions[0]), std::llround(dim * n_functions[1]),
              std::llround(dim * n_functions[2])};
    if (counts.total() == 0)
      throw InputError("There is no rock in the box: all of it lies above Mesh/Ground level or in "
                       "Cavities. Give them in the coordinates of the box.");
    if (counts.total() > std::numeric_limits<int>::max())
      throw InputError("The mesh and its fractures have " + std::to_string(counts.total()) +
                       " unknowns, and the limit is 2^31. Use fewer Mesh/Cells.");
    std::partial_sum(first_functions.begin(), first_functions.end(), first_functions.begin());
    mpi::share_errors(communicator(), [this] { check_limits(); });
    number_unknowns();
  }

  /// Returns how many of them are owned.
  template <int dim>
  int SpaceData<dim>::drop_nodes_without_rock()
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

  template <int dim>
  void SpaceData<dim>::check_limits() const
  {
    for (const CutCell<dim> &cell : mesh.cut_cells())
    {
      int n_unknowns = 0;
      for (int v = 0; v < (1 << dim) && mesh.owns(cell.index); ++v)
        n_unknowns += dim * n_functions(mesh.number(vertex_of(cell.index, v)));
      if (n_unknowns > max_unknowns_in_cell)
      {
        std::ostringstream message;
        message.precision(10);
        message << "The fractures round the cell at (" << grid().to_user(grid().centre(cell.index))
                << ") give it " << n_unknowns << " unknowns, and the limit is "
                << max_unknowns_in_cell << ". Use more Mesh/Cells.";
        throw InputError(message.str());
      }
    }
  }

  template <int dim>
  void SpaceData<dim>::number_unknowns()
  {
    owned_map = la::Map::contiguous(n_owned_unknowns(), communicator());

    // All ranks agree on a coarse cell's unknowns, so its first number is all they need to hear.
    const TwoLevelMesh<dim> &two_level = mesh.mesh();
    const auto first_local = [&](const Index<dim> &coarse)
    { return dim * first_function(mesh.number(two_level.nodes_of(coarse).lower)); };
    std::vector<double> first_global(two_level.coarse_cells().size());
    for (const Index<dim> &coarse : two_level.owned_coarse_cells())
      first_global[two_level.coarse_cells().position(coarse)] =
          owned_map.first() + first_local(coarse);
    mpi::sum(first_global, communicator());

    std::vector<int> numbers(n_known_unknowns());
    const std::vector<Index<dim>> &known = mesh.known_coarse_cells();
    for (std::size_t i = 0; i < known.size(); ++i)
      std::iota(numbers.begin() + first_local(known[i]),
                i + 1 < known.size() ? numbers.begin() + first_local(known[i + 1]) : numbers.end(),
                int(first_global[two_level.coarse_cells().position(known[i])]));
    known_map =
        mpi::size(communicator()) == 1 ? owned_map : la::Map::listed(numbers, communicator());
    to_known = la::Transfer(known_map, owned_map);
  }

  template <int dim>
  std::vector<double> SpaceData<dim>::with_ghosts(const double *owned_values) const
  {
    std::vector<double> values(n_known_unknowns());
    to_known.fetch(owned_values, values.data());
    return values;
  }

  template <int dim>
  std::vector<double> SpaceData<dim>::sum_at_owners(const std::vector<double> &known_values) const
  {
    std::vector<double> values(n_owned_unknowns());
    to_known.sum(known_values.data(), values.data());
    return values;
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
