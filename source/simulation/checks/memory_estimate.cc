#include "simulation/checks/memory_estimate.h"

#include "base/mpi.h"
#include "geometry/voids/void_geometry.h"
#include "mechanics/rock/dilatation.h"
#include "simulation/checks/factor_estimate.h"

#include <set>

namespace msxfem
{
  namespace
  {
    /// The unknowns on a box of this rank's known nodes.
    template <int dim>
    double unknowns_on(const SpaceData<dim> &space, const IndexBox<dim> &nodes)
    {
      double n = 0;
      for (const Index<dim> &node : nodes.within(space.grid().nodes()))
      {
        const int number = space.mesh.number(node);
        n += number >= 0 && number < space.mesh.n_known_nodes() ? space.n_functions(number) : 1;
      }
      return dim * n;
    }

    /// Counts of the entries in the owned rows.
    struct MatrixEntries
    {
      /// Between all functions of neighbouring nodes, as they are assembled.
      double assembled = 0;

      /// Without those between different pieces of the rock, which are zero.
      double stored = 0;
    };

    template <int dim>
    MatrixEntries count_matrix(const SpaceData<dim> &space)
    {
      MatrixEntries entries;
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            const double n_jumps = dim * std::max(space.n_components(number) - 1, 0);
            const double n = dim * space.n_functions(number);
            const IndexBox<dim> round = IndexBox<dim>::at(node).grown(1, 1);
            const double width = unknowns_on(space, round);
            entries.assembled += n * width;
            entries.stored += (n - n_jumps / 2) * width;
          });
      return entries;
    }

    /// Counts of the entries in the multiscale solver's local problems.
    struct LocalEntries
    {
      /// Between the boundary unknowns of each fine cell, until the solver is set up.
      double on_boundaries = 0;
      double schur_complements = 0;

      /// The Schur complements that other ranks get copies of.
      double shared = 0;
      double patches = 0;
      double interior_factors = 0;

      /// Of the one that is largest, while it is factorised.
      double workspace = 0;
    };

    /// Whether a coarse cell without enrichment seems to share its matrices with an earlier one.
    template <int dim>
    class RepeatedCells
    {
    public:
      RepeatedCells(const Body<dim> &body, const CutMesh<dim> &mesh) : body(body), mesh(mesh) {}

      bool repeats(const IndexBox<dim> &cells)
      {
        const auto modulus = [&](const std::size_t cell)
        { return stiffness_of(mesh, body, cells[cell])[0][0][0][0]; };
        return !body.stiffness ||
               !seen.insert({modulus(0), modulus(cells.size() / 3), modulus(cells.size() - 1)})
                    .second;
      }

    private:
      const Body<dim> &body;
      const CutMesh<dim> &mesh;
      std::set<std::array<double, 3>> seen;
    };

    /// The skeleton unknowns strictly inside the coarse cells round a coarse vertex.
    template <int dim>
    double patch_size(const SpaceData<dim> &space, const Index<dim> &vertex)
    {
      const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
      const IndexBox<dim> round = IndexBox<dim>::at(vertex).grown(1, 0).within(mesh.coarse_cells());
      IndexBox<dim> nodes = mesh.cells_in(round.lower).with(mesh.cells_in(round[round.size() - 1]));
      double n = unknowns_on(space, nodes.grown(-1, 0));
      for (const Index<dim> &coarse : round)
        n -= unknowns_on(space, mesh.cells_in(coarse).grown(-1, 0));
      return n;
    }

    template <int dim>
    bool borders_other_rank(const TwoLevelMesh<dim> &mesh, const Index<dim> &coarse)
    {
      for (const Index<dim> &other :
           IndexBox<dim>::at(coarse).grown(1, 1).within(mesh.coarse_cells()))
        if (mesh.owner(other) != mesh.owner(coarse))
          return true;
      return false;
    }

    template <int dim>
    LocalEntries count_local_problems(const SpaceData<dim> &space, const Body<dim> &body)
    {
      const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
      RepeatedCells<dim> repeated(body, space.mesh);
      LocalEntries entries;
      std::set<Index<dim>> vertices;
      for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      {
        const IndexBox<dim> cells = mesh.cells_in(coarse);
        const IndexBox<dim> inside = cells.grown(-1, 0);
        for (const Index<dim> &cell : cells)
          if (!cells.grown(-1, -1).contains(cell))
          {
            const IndexBox<dim> corners = IndexBox<dim>::at(cell).grown(0, 1);
            const double n =
                unknowns_on(space, corners) - unknowns_on(space, corners.within(inside));
            entries.on_boundaries += n * n / 2;
          }

        const double n_all = unknowns_on(space, cells.grown(0, 1));
        const double n_inside = unknowns_on(space, inside);
        const double n_boundary = n_all - n_inside;
        const double factor = n_inside * n_inside / std::max(inside.extent(dim - 1), 2);
        entries.workspace =
            std::max(entries.workspace, factor + n_boundary * (n_inside + n_boundary) / 2);
        const bool is_enriched =
            n_all != double(dim) * cells.grown(0, 1).size() || space.mesh.has_void_in(cells);
        entries.interior_factors += is_enriched ? factor : 0;
        entries.shared += borders_other_rank(mesh, coarse) ? n_boundary * n_boundary / 2 : 0;
        if (!is_enriched && repeated.repeats(cells))
          continue;
        entries.schur_complements += n_boundary * n_boundary / 2;
        for (int v = 0; v < (1 << dim); ++v)
          vertices.insert(vertex_of(coarse, v));
      }
      for (const Index<dim> &vertex : vertices)
      {
        Index<dim> coarse = vertex;
        for (int axis = 0; axis < dim; ++axis)
          coarse[axis] = std::min(coarse[axis], mesh.coarse_cells().upper[axis] - 1);
        if (mesh.owner(coarse) != mpi::rank(space.communicator()))
          continue;
        const double n = patch_size(space, vertex);
        entries.patches += n * n / 2;
        entries.workspace = std::max(entries.workspace, n * n / 2);
      }
      return entries;
    }

    // The bytes for an entry follow from how it is stored: a double, with an int in the matrix and
    // two in a local one, and a float in a patch. Those for an unknown, and what goes beyond these
    // sizes, are fitted to measured peaks.

    template <int dim>
    double direct_bytes(const Case<dim> &setup, const SpaceData<dim> &space,
                        const MatrixEntries &matrix)
    {
      const double factor = estimate_factor_entries(setup, space);
      return 100. * space.n_owned_unknowns() + 8 * matrix.stored +
             (dim == 2 ? 16 : 11) * factor / mpi::size(space.communicator());
    }

    template <int dim>
    double multiscale_bytes(const Case<dim> &setup, const Method method, const double n_unknowns,
                            const MatrixEntries &matrix, const LocalEntries &local)
    {
      const double common = 250 * n_unknowns + 9 * local.schur_complements +
                            (dim == 2 ? 8 : 4) * local.shared + 12 * local.workspace;
      const double ims =
          method == Method::ims ? (dim == 2 ? 300 : 700) * n_unknowns + 26 * matrix.stored : 0;
      const double ms = method == Method::ms ? 220 * n_unknowns : 0;

      // The patches take the place of the Schur complements, and those of the local matrices.
      if (dim == 3 && !setup.body.contact)
        return common + 8 * local.interior_factors + (ims > 0 ? ims : ms + local.patches);
      const double contact =
          setup.body.contact ? 8 * local.interior_factors + 6 * matrix.stored : 0;
      return common +
             std::max(16 * local.on_boundaries, (ims > 0 ? ims : ms + 4 * local.patches) + contact);
    }
  } // namespace

  template <int dim>
  double estimate_rock_share(const Case<dim> &setup)
  {
    const Grid<dim> &grid = setup.grid;
    const FractureNetwork<dim> network(grid, {}, {setup.voids.cavities});
    const auto &cavities = network.geometry().voids;

    // Irrational steps spread the points evenly.
    constexpr int n_points = 20000;
    const std::array steps = {std::sqrt(2.), std::sqrt(3.), std::sqrt(7.)};
    int n_in_rock = 0;
    for (int k = 0; k < n_points; ++k)
    {
      Index<dim> cell;
      for (int axis = 0; axis < dim; ++axis)
        cell[axis] = static_cast<int>(std::fmod(k * steps[axis], 1) * grid.n_cells[axis]);
      const dealii::Point<dim> centre = grid.to_user(grid.centre(cell));
      dealii::Point<dim> foot = centre;
      foot[dim - 1] = grid.lower[dim - 1];
      const bool is_air =
          setup.voids.ground_level && setup.voids.ground_level(foot) < centre[dim - 1];
      n_in_rock += is_air || (cavities && cavities->at(grid.centre(cell))) ? 0 : 1;
    }
    return double(n_in_rock) / n_points;
  }

  template <int dim>
  double least_memory(const Case<dim> &setup, const double rock_share)
  {
    double n_all = dim;
    for (const int n_cells : setup.grid.n_cells)
      n_all *= n_cells + 1.;
    const double n = rock_share * n_all;
    const bool factorises =
        setup.solver.method == Method::direct || setup.compare_with_fine_solution;
    const double section =
        n / (1 + *std::max_element(setup.grid.n_cells.begin(), setup.grid.n_cells.end()));
    const double factor = factorises && dim == 3 ? 40 * section * section : 0;

    // The mesh takes a few bytes for each node without rock, too.
    return (dim == 2 ? (factorises ? 800 : 450) : 1800) * n + factor + 40 * (n_all - n);
  }

  template <int dim>
  double estimate_memory(const Case<dim> &setup, const Method method, const SpaceData<dim> &space)
  {
    const double n_unknowns = space.n_owned_unknowns();
    const MatrixEntries matrix = count_matrix(space);
    LocalEntries local;
    if (method != Method::direct)
      mpi::share_errors(space.communicator(),
                        [&] { local = count_local_problems(space, setup.body); });

    // Beside the matrix, these come one after the other.
    const double assembly =
        100 * n_unknowns + 8 * (matrix.assembled - matrix.stored) + 16 * local.on_boundaries;
    const double factorisation = method == Method::direct || setup.compare_with_fine_solution
                                     ? direct_bytes(setup, space, matrix) + 16 * local.on_boundaries
                                     : 0;
    const double multiscale =
        method == Method::direct ? 0 : multiscale_bytes(setup, method, n_unknowns, matrix, local);
    const double deal_ii = setup.assemble_with_fe_values ? 500 * n_unknowns : 0;
    return 12 * matrix.stored + std::max({assembly + deal_ii, factorisation, multiscale});
  }

  template double estimate_rock_share(const Case<2> &);
  template double estimate_rock_share(const Case<3> &);
  template double least_memory(const Case<2> &, double);
  template double least_memory(const Case<3> &, double);
  template double estimate_memory(const Case<2> &, Method, const SpaceData<2> &);
  template double estimate_memory(const Case<3> &, Method, const SpaceData<3> &);
} // namespace msxfem
