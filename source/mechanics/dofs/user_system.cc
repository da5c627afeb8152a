// Turns a matrix and forces that were assembled on EnrichedDoFs into a LinearSystem.

#include "base/la/wrappers.h"
#include "base/mpi.h"
#include "mechanics/dofs/dof_data.h"
#include "mechanics/matrix_builder.h"
#include "mechanics/system_data.h"
#include "mechanics/terms/cell_matrix.h"

#include <msxfem/base/input_error.h>

#include <sstream>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using Entries = std::vector<Wirebasket::Entry>;

    template <int dim>
    [[noreturn]] void refuse_at(const SpaceData<dim> &space, const Index<dim> &node,
                                const std::string &problem, const std::string &remedy)
    {
      std::ostringstream message;
      message.precision(10);
      message << problem << " at the node (" << space.grid().to_user(space.grid().node(node))
              << "). " << remedy;
      throw InputError(message.str());
    }

    /// The rows of the owned unknowns, before supports and scaling.
    template <int dim>
    class GivenRows
    {
    public:
      GivenRows(const DoFData<dim> &dofs, const la::Matrix &matrix) : space(dofs.space)
      {
        if (matrix.rows().total_size() != dofs.handler.n_dofs() || !matrix.is_numbered_plainly())
          throw InputError(
              "The matrix does not fit the DoFs. Make it with EnrichedDoFs::reinit().");
        rows = matrix.fetch_rows(dofs.owned_masters);
        for (int j = 0; j < rows.columns().size(); ++j)
          columns.push_back(dofs.known_masters.local(rows.columns().global(j)));
        diagonal.resize(rows.n_rows());
        mpi::share_errors(space.communicator(), [this] { read_diagonal(); });
        check_symmetry();
      }

      /// Calls `visit(column, value)` for the entries that are not zero.
      template <typename Visitor>
      void for_each_entry(const int i, const Visitor &visit) const
      {
        const la::Row row = rows.row(i);
        for (int k = 0; k < row.size; ++k)
          if (row.values[k] != 0)
            visit(columns[row.columns[k]], row.values[k]);
      }

      /// From the known unknowns to the owned ones.
      std::vector<double> times(const std::vector<double> &x) const
      {
        std::vector<double> y(rows.n_rows());
        for (int i = 0; i < rows.n_rows(); ++i)
          for_each_entry(i, [&](const int j, const double value) { y[i] += value * x[j]; });
        return y;
      }

      /// Owned values without a pattern, each with about unit energy.
      std::vector<double> probe() const
      {
        std::vector<double> x(diagonal.size());
        for (std::size_t i = 0; i < x.size(); ++i)
          x[i] = la::probe_value(space.owned_map.global(i)) / std::sqrt(diagonal[i]);
        return x;
      }

      /// Refuses owned forces, for probe(), that are more than roundoff.
      void expect_no_force(const std::vector<double> &forces, const std::string &problem,
                           const std::string &remedy) const
      {
        const auto check = [&](const Index<dim> &node, const int number)
        {
          for (int i = dim * space.first_function(number);
               i < dim * space.first_function(number + 1); ++i)
            if (!(std::abs(forces[i]) < 1e-6 * std::sqrt(diagonal[i])))
              refuse_at<dim>(space, node, problem, remedy);
        };
        mpi::share_errors(space.communicator(), [&] { space.mesh.for_each_owned_node(check); });
      }

      std::vector<double> diagonal;

    private:
      void read_diagonal()
      {
        space.mesh.for_each_owned_node(
            [&](const Index<dim> &node, const int number)
            {
              for (int i = dim * space.first_function(number);
                   i < dim * space.first_function(number + 1); ++i)
              {
                for_each_entry(i,
                               [&](const int j, const double value)
                               {
                                 if (j < 0 || !std::isfinite(value))
                                   refuse_at<dim>(space, node,
                                                  "The matrix has an entry that is not finite, or "
                                                  "belongs to a constrained or distant DoF,",
                                                  "Assemble it cell by cell, with "
                                                  "constraints().distribute_local_to_global().");
                                 diagonal[i] += j == i ? value : 0;
                               });
                if (!(diagonal[i] > 0))
                  refuse_at<dim>(space, node, "The matrix has no positive diagonal entry",
                                 "Integrate over every cell with EnrichedDoFs::quadrature(), and "
                                 "call compress().");
              }
            });
      }

      void check_symmetry() const
      {
        const std::vector<double> x = space.with_ghosts(probe().data());
        std::vector<double> transposed(x.size());
        for (int i = 0; i < rows.n_rows(); ++i)
          for_each_entry(i,
                         [&](const int j, const double value) { transposed[j] += value * x[i]; });
        std::vector<double> difference = times(x);
        transposed = space.sum_at_owners(transposed);
        for (std::size_t i = 0; i < difference.size(); ++i)
          difference[i] -= transposed[i];
        expect_no_force(difference, "The matrix is not symmetric",
                        "Give the symmetric part, and use its solver to precondition GMRES.");
      }

      const SpaceData<dim> &space;
      la::Matrix rows;

      /// The known unknown of each column, or -1.
      std::vector<int> columns;
    };

    template <int dim>
    void check_sum(const SpaceData<dim> &space, const GivenRows<dim> &rows,
                   const std::vector<Entries> &local_matrices)
    {
      std::vector<double> x = rows.probe();
      std::vector<bool> is_inside(x.size());
      const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            if (mesh.cells_in(mesh.coarse_cell_of(node)).grown(-1, 0).contains(node))
              for (int i = dim * space.first_function(number);
                   i < dim * space.first_function(number + 1); ++i)
              {
                is_inside[i] = true;
                x[i] = 0;
              }
          });
      x = space.with_ghosts(x.data());
      std::vector<double> sum(x.size());
      for (const Entries &entries : local_matrices)
        for (const auto &[row, column, value] : entries)
        {
          sum[row] += value * x[column];
          sum[column] += row == column ? 0 : value * x[row];
        }
      sum = space.sum_at_owners(sum);
      std::vector<double> difference = rows.times(x);
      for (std::size_t i = 0; i < difference.size(); ++i)
        difference[i] = is_inside[i] ? 0 : difference[i] - sum[i];
      rows.expect_no_force(difference, "The local matrices do not sum to the matrix",
                           "Give LocalMatrices::add() every cell's and face's matrix once.");
    }

    /// For each known unknown, the factor of its diagonal entry.
    template <int dim>
    std::vector<double> diagonal_factors(const SpaceData<dim> &space)
    {
      std::vector<double> factors(space.n_known_unknowns(), 1);
      for (int node = 0; node < space.mesh.n_known_nodes(); ++node)
        for (int i = dim * (space.first_function(node) + space.first_raised(node));
             i < dim * space.first_function(node + 1); ++i)
          factors[i] = space.diagonal_factor(node);
      return factors;
    }

    template <int dim>
    void add_rows(SystemData<dim> &system, const GivenRows<dim> &rows,
                  const std::vector<double> &factors, MatrixBuilder<dim> &builder)
    {
      const SpaceData<dim> &space = system.space;
      Entries &couplings = system.couplings_to_supports.emplace();
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            builder.select(node, number);
            const auto add = [&](const int row, const int column, const double value)
            {
              if (!builder.add(row, column, value))
                refuse_at<dim>(space, node, "The matrix couples nodes that share no cell",
                               "The multiscale solver needs local terms.");
            };
            for (int i = dim * space.first_function(number);
                 i < dim * space.first_function(number + 1); ++i)
              rows.for_each_entry(i,
                                  [&](const int j, double value)
                                  {
                                    value *= i == j ? factors[i] : 1;
                                    if (system.constraints.is_fixed(j))
                                      couplings.push_back({i, j, value});
                                    system.constraints.condense(i, j, value, add);
                                  });
          });
    }

    template <int dim>
    void condense(const Constraints<dim> &constraints, const std::vector<double> &factors,
                  Entries &entries)
    {
      Entries result;
      const auto add = [&](const int row, const int column, const double value)
      {
        if (row >= column)
          result.push_back({row, column, value});
      };
      for (const auto &[row, column, value] : entries)
      {
        constraints.condense(row, column, row == column ? factors[row] * value : value, add);
        if (row != column)
          constraints.condense(column, row, value, add);
      }
      entries.assign(result.begin(), result.end());
    }

    template <int dim>
    void add_rest(SystemData<dim> &system, MatrixBuilder<dim> &builder)
    {
      const CutMesh<dim> &mesh = system.space.mesh;
      CellMatrix<dim> cell(system, TermKind::springs | TermKind::contact);
      const auto add = [&](const Index<dim> &index)
      {
        if (!cell.compute(index))
          return;
        system.constraints.condense(cell.basis, cell.matrix);
        builder.add(cell.basis, cell.matrix);
        if (system.local_matrices && mesh.owns(index))
          keep_boundary_entries(mesh.mesh(), cell.basis, cell.matrix,
                                (*system.local_matrices)[mesh.owned_coarse_number(index)]);
      };
      if (!system.motions.springs.empty() || system.faces)
        mesh.for_each_cell_at_owned_nodes(add);
    }

    template <int dim>
    std::shared_ptr<SystemData<dim>>
    adopt_matrix(const EnrichedDoFs<dim> &dofs, Body<dim> body,
                 const TrilinosWrappers::SparseMatrix &matrix,
                 std::optional<std::vector<Entries>> local_matrices)
    {
      const SpaceData<dim> &space = dofs.data().space;
      const GivenRows<dim> rows(dofs.data(), la::view(matrix));
      if (local_matrices)
        check_sum(space, rows, *local_matrices);
      const typename FreeMotions<dim>::Stiffness stiffness{
          [&](const std::vector<double> &x) { return rows.times(x); }, rows.diagonal};
      auto system = std::make_shared<SystemData<dim>>(space, std::move(body), &stiffness);

      const std::vector<double> factors = diagonal_factors(space);
      if ((system->local_matrices = std::move(local_matrices)))
        for (Entries &entries : *system->local_matrices)
          condense(system->constraints, factors, entries);
      MatrixBuilder<dim> builder(space);
      mpi::share_errors(space.communicator(),
                        [&]
                        {
                          add_rows(*system, rows, factors, builder);
                          add_rest(*system, builder);
                        });
      if (system->faces)
        system->faces->keep_pattern(system->constraints, builder);
      system->matrix = builder.finish(system->scales);
      return system;
    }
  } // namespace

  template <int dim>
  LocalMatrices<dim>::LocalMatrices(const EnrichedDoFs<dim> &dofs)
      : entries(dofs.space().mesh().owned_coarse_cells().size()), dofs(&dofs.data())
  {
  }

  template <int dim>
  void LocalMatrices<dim>::add(const typename EnrichedDoFs<dim>::Cell &cell,
                               const FullMatrix<double> &matrix,
                               const std::vector<types::global_dof_index> &dof_indices)
  {
    AssertThrow(cell->is_locally_owned(), ExcMessage("Give a locally owned cell."));
    AssertThrow(matrix.m() == dof_indices.size() && matrix.n() == dof_indices.size(),
                ExcDimensionMismatch(matrix.m(), dof_indices.size()));
    const TwoLevelMesh<dim> &mesh = dofs->space.mesh.mesh();
    const Index<dim> index = dofs->index_of(cell);
    if (mesh.cells_in(mesh.coarse_cell_of(index)).grown(-1, -1).contains(index))
      return;

    // The matrix over the cell's unknowns. What it has for others is missed in the sum, which
    // LinearSystem checks.
    CellBasis<dim> basis(dofs->space);
    basis.reinit(index);
    std::vector<DoFPart> parts;
    dofs->find_parts(dof_indices, basis, parts);
    Dense reduced(dim * basis.n_functions(), dim * basis.n_functions());
    for (const DoFPart &a : parts)
      for (const DoFPart &b : parts)
        reduced(b.row, a.row) += a.weight * b.weight * matrix(a.dof, b.dof);
    keep_boundary_entries(mesh, basis, reduced,
                          entries[dofs->space.mesh.owned_coarse_number(index)]);
  }

  template <int dim>
  LinearSystem<dim>::LinearSystem(const EnrichedDoFs<dim> &dofs, Body<dim> body,
                                  const TrilinosWrappers::SparseMatrix &matrix)
      : implementation(adopt_matrix(dofs, std::move(body), matrix, {}))
  {
  }

  template <int dim>
  LinearSystem<dim>::LinearSystem(const EnrichedDoFs<dim> &dofs, Body<dim> body,
                                  const TrilinosWrappers::SparseMatrix &matrix,
                                  LocalMatrices<dim> local_matrices)
      : implementation(
            adopt_matrix(dofs, std::move(body), matrix, std::move(local_matrices.entries)))
  {
  }

  template <int dim>
  TrilinosWrappers::MPI::Vector
  LinearSystem<dim>::right_hand_side(const EnrichedDoFs<dim> &dofs,
                                     const TrilinosWrappers::MPI::Vector &forces,
                                     const Loads<dim> &loads) const
  {
    const SpaceData<dim> &space = data().space;
    dofs.data().check_space(space);
    const la::Vector given = dofs.data().at_masters(forces);
    bool is_condensed = true;
    for (const auto &line : dofs.constraints().get_lines())
      if (dofs.dof_handler().locally_owned_dofs().is_element(line.index))
        is_condensed = is_condensed && forces[line.index] == 0;
    if (mpi::max(!is_condensed, space.communicator()) > 0)
      throw InputError("The forces act on constrained DoFs. Assemble them with "
                       "constraints().distribute_local_to_global().");
    la::Vector f = la::Vector::view(space.owned_map, given.data());
    complete_right_hand_side(data(), loads, f);
    return la::to_wrapper(f);
  }

#define INSTANTIATE(dim)                                                                           \
  template class LocalMatrices<dim>;                                                               \
  template LinearSystem<dim>::LinearSystem(const EnrichedDoFs<dim> &, Body<dim>,                   \
                                           const TrilinosWrappers::SparseMatrix &);                \
  template LinearSystem<dim>::LinearSystem(const EnrichedDoFs<dim> &, Body<dim>,                   \
                                           const TrilinosWrappers::SparseMatrix &,                 \
                                           LocalMatrices<dim>);                                    \
  template TrilinosWrappers::MPI::Vector LinearSystem<dim>::right_hand_side(                       \
      const EnrichedDoFs<dim> &, const TrilinosWrappers::MPI::Vector &, const Loads<dim> &) const;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
