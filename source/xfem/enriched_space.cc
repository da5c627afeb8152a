#include "base/mpi.h"
#include "xfem/space_data.h"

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
  SpaceData<dim>::SpaceData(const TwoLevelMesh<dim> &two_level_mesh, const double tip_radius)
      : mesh(two_level_mesh, intensity_reach + 1,
             radius_in_cells(two_level_mesh.grid(), tip_radius) + 3),
        enrichments(enrich_nodes(mesh, tip_radius)), enrichment_numbers(mesh.n_known_nodes(), -1),
        first_functions(mesh.n_known_nodes() + 1, 1)
  {
    std::vector<double> n_functions{double(mesh.n_owned_nodes()), 0, 0};
    first_functions[0] = 0;
    for (std::size_t i = 0; i < enrichments.size(); ++i)
    {
      const auto &[node, enrichment] = enrichments[i];
      enrichment_numbers[node] = i;
      first_functions[node + 1] = enrichment.n_functions();
      if (node < mesh.n_owned_nodes())
      {
        n_functions[1] += enrichment.n_jumps;
        n_functions[2] += 4 * enrichment.tips.size();
      }
    }
    mpi::sum(n_functions, communicator());
    counts = {std::llround(dim * n_functions[0]), std::llround(dim * n_functions[1]),
              std::llround(dim * n_functions[2])};
    if (counts.total() > std::numeric_limits<int>::max())
      throw InputError("The mesh and its fractures have " + std::to_string(counts.total()) +
                       " unknowns, and the limit is 2^31. Use fewer Mesh/Cells.");
    std::partial_sum(first_functions.begin(), first_functions.end(), first_functions.begin());
    mpi::share_errors(communicator(), [this] { check_limits(); });
    number_unknowns();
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
  EnrichedSpace<dim>::EnrichedSpace(const TwoLevelMesh<dim> &mesh, const double tip_radius)
      : implementation(std::make_shared<const SpaceData<dim>>(mesh, tip_radius))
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
