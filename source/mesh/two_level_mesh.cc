#include "geometry/grid_walk.h"
#include "geometry/voids/void_geometry.h"

#include "base/indexed_triangulation.h"
#include "base/mpi.h"
#include <msxfem/base/input_error.h>
#include <msxfem/mesh/two_level_mesh.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria_description.h>

#include <set>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// The work in each coarse cell, in units of an uncut fine cell.
    template <int dim>
    std::vector<double> estimate_work(const TwoLevelMesh<dim> &mesh, const Grid<dim> &coarse)
    {
      constexpr double per_cut_cell = dim == 2 ? 4 : 8;
      constexpr double per_front_cell = dim == 2 ? 80 : 100;
      const double h = mesh.grid().smallest_spacing();

      constexpr double per_void_cell = 0.05;
      const auto &voids = mesh.network().geometry().voids;
      const auto is_void = [&](const Point<dim> &point) { return voids && voids->at(point); };

      std::vector<double> work;
      for (const Index<dim> &cell : coarse.cells())
        work.push_back(std::ceil(mesh.cells_in(cell).size() *
                                 (is_void(coarse.centre(cell)) ? per_void_cell : 1)));
      const auto add = [&](const Facet<dim> &facet, const auto &cost)
      {
        for_each_cell_near(coarse, coarse.cells(), facet, 0.,
                           [&](const Index<dim> &cell)
                           {
                             const IndexBox<dim> box = IndexBox<dim>::at(cell);
                             const Facet<dim> part =
                                 clip(facet, coarse.node(box.lower), coarse.node(box.upper), 0.);
                             if (!part.empty())
                               work[coarse.cells().position(cell)] += cost(part);
                           });
      };
      const auto cutting = [&](const Facet<dim> &part)
      { return per_cut_cell * measure<dim>(part) / std::pow(h, dim - 1); };
      for (const FractureFacet<dim> &facet : mesh.network().geometry().facets)
        add(facet.facet,
            [&](const Facet<dim> &part) { return is_void(middle<dim>(part)) ? 0 : cutting(part); });
      for (const FractureFacet<dim> &wall : mesh.network().geometry().walls())
        add(wall.facet, cutting);
      for (const Front<dim> &front : mesh.network().geometry().fronts)
        for (const auto &segment : front.segments)
          add({segment.a, segment.b}, [&](const Facet<dim> &part)
              { return per_front_cell * (dim == 2 ? 1 : part[0].distance(part[1]) / h); });
      return work;
    }
  } // namespace

  template <int dim>
  TwoLevelMesh<dim>::TwoLevelMesh(FractureNetwork<dim> network, const Index<dim> &coarsening_ratio,
                                  MPI_Comm communicator)
      : fractures(std::move(network)), ratio(coarsening_ratio), comm(communicator)
  {
    Grid<dim> coarse;
    std::vector<std::vector<double>> steps(dim);
    for (int axis = 0; axis < dim; ++axis)
    {
      if (ratio[axis] < 1)
        throw InputError("Solver/Coarsening ratio must be at least 1.");
      const int n = grid().n_cells[axis];
      ratio[axis] = std::min(ratio[axis], n);
      coarse.n_cells[axis] = n_coarse[axis] = (n + ratio[axis] - 1) / ratio[axis];
      coarse.upper[axis] = n_coarse[axis] * ratio[axis] * grid().spacing(axis);
      for (int first = 0; first < n; first += ratio[axis])
        steps[axis].push_back(std::min(ratio[axis], n - first) * grid().spacing(axis));
    }

    const auto triangulation = std::make_shared<parallel::distributed::Triangulation<dim>>(comm);
    GridGenerator::subdivided_hyper_rectangle(*triangulation, steps, Point<dim>(),
                                              grid().node(grid().n_cells), false);
    const auto position = [&](const auto &cell)
    { return coarse.cells().position(coarse.cell_at(cell->center())); };
    if (mpi::size(comm) > 1)
    {
      const std::vector<double> work = estimate_work(*this, coarse);
      const boost::signals2::scoped_connection weights = triangulation->signals.weight.connect(
          [&](const auto &cell, auto) { return static_cast<unsigned int>(work[position(cell)]); });
      triangulation->repartition();
    }
    coarse_mesh = triangulation;

    ranks.resize(coarse.cells().size());
    for (const auto &cell : triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
        ranks[position(cell)] = cell->subdomain_id();
    MPI_Allreduce(MPI_IN_PLACE, ranks.data(), ranks.size(), MPI_INT, MPI_MAX, comm);
    const int me = mpi::rank(comm);
    for (const Index<dim> &cell : coarse_cells())
      if (owner(cell) == me)
        owned.push_back(cell);
  }

  template <int dim>
  IndexBox<dim> TwoLevelMesh<dim>::cells_in(const Index<dim> &coarse) const
  {
    IndexBox<dim> box;
    for (int axis = 0; axis < dim; ++axis)
    {
      box.lower[axis] = coarse[axis] * ratio[axis];
      box.upper[axis] = std::min(box.lower[axis] + ratio[axis], grid().n_cells[axis]);
    }
    return box;
  }

  template <int dim>
  IndexBox<dim> TwoLevelMesh<dim>::nodes_of(const Index<dim> &coarse) const
  {
    IndexBox<dim> box = cells_in(coarse);
    for (int axis = 0; axis < dim; ++axis)
      if (coarse[axis] + 1 == n_coarse[axis])
        ++box.upper[axis];
    return box;
  }

  template <int dim>
  Index<dim> TwoLevelMesh<dim>::coarse_cell_of(const Index<dim> &fine) const
  {
    Index<dim> coarse;
    for (int axis = 0; axis < dim; ++axis)
      coarse[axis] = std::min(fine[axis] / ratio[axis], n_coarse[axis] - 1);
    return coarse;
  }

  template <int dim>
  std::shared_ptr<Triangulation<dim>> TwoLevelMesh<dim>::make_fine_triangulation() const
  {
    const IndexBox<dim> all = grid().cells();
    std::set<std::size_t> positions;
    for (const Index<dim> &coarse : owned)
      for (const Index<dim> &cell : cells_in(coarse).grown(1, 1).within(all))
        positions.insert(all.position(cell));

    TriangulationDescription::Description<dim, dim> description;
    description.comm = comm;
    description.settings = TriangulationDescription::Settings::default_setting;
    description.smoothing = Triangulation<dim>::none;
    description.cell_infos.resize(1);
    std::unordered_map<std::size_t, unsigned int> vertex_numbers(2 * positions.size());
    for (const std::size_t position : positions)
    {
      const Index<dim> cell = all[position];
      CellData<dim> &data = description.coarse_cells.emplace_back();
      for (int v = 0; v < (1 << dim); ++v)
      {
        const Index<dim> node = vertex_of(cell, v);
        const auto [entry, is_new] =
            vertex_numbers.try_emplace(grid().nodes().position(node), vertex_numbers.size());
        if (is_new)
          description.coarse_cell_vertices.push_back(grid().node(node));
        data.vertices[v] = entry->second;
      }
      description.coarse_cell_index_to_coarse_cell_id.push_back(position);

      TriangulationDescription::CellData<dim> &info = description.cell_infos[0].emplace_back();
      info.id = CellId(position, std::vector<std::uint8_t>()).to_binary<dim>();
      info.subdomain_id = info.level_subdomain_id = owner(coarse_cell_of(cell));
      info.manifold_id = numbers::flat_manifold_id;
      info.manifold_line_ids.fill(numbers::flat_manifold_id);
      info.manifold_quad_ids.fill(numbers::flat_manifold_id);
      for (int side = 0; side < 2 * dim; ++side)
        if (!all.contains(moved(cell, side / 2, side % 2 == 0 ? -1 : 1)))
          info.boundary_ids.emplace_back(side, side);
    }
    const auto fine = std::make_shared<IndexedTriangulation<dim>>(comm);
    fine->create_triangulation(description);
    return fine;
  }

  template class TwoLevelMesh<2>;
  template class TwoLevelMesh<3>;
} // namespace msxfem
