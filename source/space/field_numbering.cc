#include "space/field_numbering.h"

#include "base/mpi.h"

#include <numeric>

namespace msxfem
{
  template <int dim>
  FieldNumbering::FieldNumbering(const CutMesh<dim> &mesh,
                                 const std::function<int(int node)> &first_unknown)
      : n_known(first_unknown(mesh.n_known_nodes())), n_owned(first_unknown(mesh.n_owned_nodes()))
  {
    MPI_Comm communicator = mesh.mesh().communicator();
    owned_map = la::Map::contiguous(n_owned, communicator);

    // All ranks agree on a coarse cell's unknowns, so its first number is all they need to hear.
    const TwoLevelMesh<dim> &two_level = mesh.mesh();
    const auto first_local = [&](const Index<dim> &coarse)
    { return first_unknown(mesh.number(two_level.nodes_of(coarse).lower)); };
    std::vector<double> first_global(two_level.coarse_cells().size());
    for (const Index<dim> &coarse : two_level.owned_coarse_cells())
      first_global[two_level.coarse_cells().position(coarse)] =
          owned_map.first() + first_local(coarse);
    mpi::sum(first_global, communicator);

    std::vector<int> numbers(n_known_unknowns());
    const std::vector<Index<dim>> &known = mesh.known_coarse_cells();
    for (std::size_t i = 0; i < known.size(); ++i)
      std::iota(numbers.begin() + first_local(known[i]),
                i + 1 < known.size() ? numbers.begin() + first_local(known[i + 1]) : numbers.end(),
                int(first_global[two_level.coarse_cells().position(known[i])]));
    known_map = mpi::size(communicator) == 1 ? owned_map : la::Map::listed(numbers, communicator);
    to_known = la::Transfer(known_map, owned_map);
  }

  std::vector<double> FieldNumbering::with_ghosts(const double *owned_values) const
  {
    std::vector<double> values(n_known_unknowns());
    to_known.fetch(owned_values, values.data());
    return values;
  }

  std::vector<double> FieldNumbering::sum_at_owners(const std::vector<double> &known_values) const
  {
    std::vector<double> values(n_owned_unknowns());
    to_known.sum(known_values.data(), values.data());
    return values;
  }

  template FieldNumbering::FieldNumbering(const CutMesh<2> &, const std::function<int(int)> &);
  template FieldNumbering::FieldNumbering(const CutMesh<3> &, const std::function<int(int)> &);
} // namespace msxfem
