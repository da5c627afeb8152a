#include "mesh/cut_mesh.h"

#include "base/mpi.h"
#include "geometry/voids/void_geometry.h"

namespace msxfem
{
  template <int dim>
  CutMesh<dim>::CutMesh(const TwoLevelMesh<dim> &mesh, const int halo, const int fringe)
      : two_level(mesh), first_node(mesh.coarse_cells().size(), -1)
  {
    const IndexBox<dim> coarse_cells = mesh.coarse_cells();
    for (int axis = 0; axis < dim; ++axis)
      for (int i = 0; i <= grid().n_cells[axis]; ++i)
      {
        const Index<dim> coarse = mesh.coarse_cell_of(moved(Index<dim>{}, axis, i));
        const IndexBox<dim> nodes = mesh.nodes_of(coarse);
        lines[axis].push_back(
            {int(coarse_cells.position(coarse)), i - nodes.lower[axis], nodes.extent(axis)});
      }

    int n_nodes = 0;
    std::vector<Index<dim>> held;
    const auto hold = [&](const Index<dim> &coarse)
    {
      first_node[coarse_cells.position(coarse)] = n_nodes;
      n_nodes += mesh.nodes_of(coarse).size();
      held.push_back(coarse);
    };
    const auto hold_ring = [&](const int width)
    {
      std::vector<std::pair<int, std::size_t>> ring;
      for (const Index<dim> &coarse : held)
      {
        const IndexBox<dim> near = mesh.cells_in(coarse).grown(width, width).within(grid().cells());
        const IndexBox<dim> touched{mesh.coarse_cell_of(near.lower),
                                    mesh.coarse_cell_of(near.upper)};
        for (const Index<dim> &other : touched.grown(0, 1))
          if (first_node[coarse_cells.position(other)] < 0)
            ring.emplace_back(mesh.owner(other), coarse_cells.position(other));
      }
      std::sort(ring.begin(), ring.end());
      ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
      for (const auto &entry : ring)
        hold(coarse_cells[entry.second]);
    };
    for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      hold(coarse);
    n_owned = n_nodes;
    hold_ring(halo);
    n_known = n_nodes;
    known = held;
    hold_ring(fringe);

    for (std::size_t i = mesh.owned_coarse_cells().size(); i < known.size(); ++i)
      for (const Index<dim> &cell : mesh.cells_in(known[i]))
        for (int v = 1; v < (1 << dim); ++v)
          if (owns(vertex_of(cell, v)))
          {
            foreign.push_back(cell);
            break;
          }

    IndexBox<dim> range = held.empty() ? IndexBox<dim>{} : mesh.cells_in(held[0]);
    for (const Index<dim> &coarse : held)
      range = range.with(mesh.cells_in(coarse));
    mpi::share_errors(mesh.communicator(),
                      [&]
                      {
                        cut = msxfem::cut_cells<dim>(mesh.network(), range,
                                                     [this](const Index<dim> &cell)
                                                     { return number(cell) >= 0; });
                      });
    number_cut_cells(n_nodes);
  }

  template <int dim>
  CutMesh<dim>::CutMesh(const TwoLevelMesh<dim> &mesh, CutMesh &earlier,
                        const MeshChanges<dim> &changes)
      : two_level(mesh), lines(earlier.lines), first_node(earlier.first_node), known(earlier.known),
        n_owned(earlier.n_owned), n_known(earlier.n_known), foreign(earlier.foreign)
  {
    // A cell gets its links only if its neighbours are cut with it.
    const IndexBox<dim> all = grid().cells();
    std::vector<bool> is_wanted(all.size());
    for (const Index<dim> &coarse : mesh.coarse_cells())
      if (changes.has_coarse(coarse))
        for (const Index<dim> &cell : mesh.cells_in(coarse).grown(1, 1).within(all))
          is_wanted[all.position(cell)] = number(cell) >= 0;
    std::vector<CutCell<dim>> fresh;
    mpi::share_errors(mesh.communicator(),
                      [&]
                      {
                        fresh = msxfem::cut_cells<dim>(mesh.network(), all,
                                                       [&](const Index<dim> &cell)
                                                       { return is_wanted[all.position(cell)]; });
                      });

    cut.reserve(earlier.cut.size() + fresh.size());
    auto next = fresh.begin();
    const auto take_fresh_before = [&](const std::size_t position)
    {
      for (; next != fresh.end() && all.position(next->index) < position; ++next)
        if (changes.has(next->index))
          cut.push_back(std::move(*next));
    };
    for (CutCell<dim> &cell : earlier.cut)
      if (!changes.has(cell.index))
      {
        take_fresh_before(all.position(cell.index));
        for (auto &seed : cut.emplace_back(std::move(cell)).seeds)
          seed.front = changes.front_numbers[seed.front];
      }
    take_fresh_before(all.size());
    number_cut_cells(earlier.cut_numbers.size());
  }

  template <int dim>
  std::vector<bool> CutMesh<dim>::nodes_in(const MeshChanges<dim> &changes) const
  {
    std::vector<bool> result;
    for (const Index<dim> &coarse : known)
      result.insert(result.end(), two_level.nodes_of(coarse).size(), changes.has_coarse(coarse));
    return result;
  }

  template <int dim>
  std::vector<Index<dim>>
  CutMesh<dim>::cells_at_owned_nodes_in(const MeshChanges<dim> &changes) const
  {
    std::vector<Index<dim>> cells;
    for (const Index<dim> &coarse : two_level.owned_coarse_cells())
      if (changes.has_coarse(coarse))
        for (const Index<dim> &cell : two_level.cells_in(coarse).grown(1, 0).within(grid().cells()))
          cells.push_back(cell);
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
  }

  template <int dim>
  void CutMesh<dim>::number_cut_cells(const int n_nodes)
  {
    cut_numbers.assign(n_nodes, whole);
    no_rock.has_void = true;
    if (const auto &voids = two_level.network().geometry().voids)
      for (const Index<dim> &coarse : two_level.coarse_cells())
        if (number(two_level.cells_in(coarse).lower) >= 0)
          for (const Index<dim> &cell : two_level.cells_in(coarse))
            if (voids->at(grid().centre(cell)))
              cut_numbers[number(cell)] = in_void;
    for (std::size_t i = 0; i < cut.size(); ++i)
      cut_numbers[number(cut[i].index)] = i;
  }

  template <int dim>
  bool CutMesh<dim>::has_void_in(const IndexBox<dim> &cells) const
  {
    if (two_level.network().geometry().voids)
      for (const Index<dim> &cell : cells)
        if (const CutCell<dim> *found = cut_cell(cell); found && found->has_void)
          return true;
    return false;
  }

  template <int dim>
  double CutMesh<dim>::rock_in_side(const Index<dim> &cell, const int side) const
  {
    const CutCell<dim> *found = cut_cell(cell);
    if (!found || !found->has_void)
      return grid().cell_volume() / grid().spacing(side / 2);
    double sum = 0;
    for (const Piece<dim> &piece : found->pieces)
      for (const auto &face : piece.faces)
        sum += face.plane == side ? measure<dim>(face.facet) : 0;
    return sum;
  }

  template class CutMesh<2>;
  template class CutMesh<3>;
} // namespace msxfem
