// Runs a case with contact to its third Newton step, and times a direct solver on that step's
// matrix. It prints one JSON line. benchmarks/contact runs it.
//
//   msxfem_tangent_peers SOLVER CASE.prm [Section/Key=value]...

#include "../run_on_case.h"

#include "base/mpi.h"
#include "base/stopwatch.h"
#include "io/output/json.h"
#include "mechanics/contact/load_steps.h"

#include <dmumps_c.h>
#include <umfpack.h>

namespace msxfem::benchmark
{
  namespace
  {
    /// The analysis serves all Newton steps, and each needs a factorisation and a solve.
    struct PeerTimes
    {
      double analysis;
      double step;
    };

    PeerTimes time_mumps(const la::Matrix &matrix, const int dim, const bool is_symmetric,
                         const bool dissects)
    {
      std::vector<int> rows;
      std::vector<int> columns;
      std::vector<double> values;
      for (int local = 0; local < matrix.n_rows(); ++local)
      {
        const la::Row row = matrix.row(local);
        const int i = matrix.rows().global(local);
        for (int k = 0; k < row.size; ++k)
          if (const int j = matrix.columns().global(row.columns[k]); !is_symmetric || j <= i)
          {
            rows.push_back(i + 1);
            columns.push_back(j + 1);
            values.push_back(row.values[k]);
          }
      }
      DMUMPS_STRUC_C id = {};
      const auto run = [&](const int job)
      {
        const Stopwatch watch;
        id.job = job;
        dmumps_c(&id);
        if (id.infog[0] < 0)
          throw std::runtime_error("MUMPS failed with status " + std::to_string(id.infog[0]));
        return mpi::max(watch.elapsed(), MPI_COMM_WORLD);
      };
      id.par = 1;
      id.sym = is_symmetric ? 1 : 0;
      id.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
      run(-1);

      // Silent, unscaled, ordered by blocks, and without pivoting, which a unit diagonal can spare.
      for (const auto &[number, value] : {std::pair(1, 0),
                                          {2, 0},
                                          {3, 0},
                                          {4, 0},
                                          {6, 0},
                                          {7, dissects ? 4 : 2},
                                          {8, 0},
                                          {15, -dim},
                                          {18, 3}})
        id.icntl[number - 1] = value;
      id.cntl[0] = 0;
      id.n = matrix.rows().total_size();
      id.nnz_loc = values.size();
      id.irn_loc = rows.data();
      id.jcn_loc = columns.data();
      id.a_loc = values.data();
      std::vector<double> b(id.n, 1.);
      id.rhs = b.data();
      const double analysis = run(1);
      const double factorisation = run(2);
      return {analysis, factorisation + run(3)};
    }

    /// It takes the rows for columns, which costs the same.
    PeerTimes time_umfpack(const la::Matrix &matrix)
    {
      const int n = matrix.n_rows();
      std::vector<SuiteSparse_long> starts = {0};
      std::vector<SuiteSparse_long> indices;
      std::vector<double> values;
      for (int i = 0; i < n; ++i)
      {
        const la::Row row = matrix.row(i);
        indices.insert(indices.end(), row.columns, row.columns + row.size);
        values.insert(values.end(), row.values, row.values + row.size);
        starts.push_back(indices.size());
      }
      std::array<double, UMFPACK_CONTROL> control = {};
      umfpack_dl_defaults(control.data());
      control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
      control[UMFPACK_IRSTEP] = 0;
      const auto check = [](const long status)
      {
        if (status < 0)
          throw std::runtime_error("UMFPACK failed with status " + std::to_string(status));
      };
      void *symbolic = nullptr;
      void *numeric = nullptr;
      const std::vector<double> b(n, 1.);
      std::vector<double> x(n);
      Stopwatch watch;
      check(umfpack_dl_symbolic(n, n, starts.data(), indices.data(), values.data(), &symbolic,
                                control.data(), nullptr));
      const double analysis = watch.lap();
      check(umfpack_dl_numeric(starts.data(), indices.data(), values.data(), symbolic, &numeric,
                               control.data(), nullptr));
      check(umfpack_dl_solve(UMFPACK_At, starts.data(), indices.data(), values.data(), x.data(),
                             b.data(), numeric, control.data(), nullptr));
      return {analysis, watch.lap()};
    }

    template <int dim>
    void time_peer(const Case<dim> &setup, const std::string &name)
    {
      const TwoLevelMesh<dim> mesh(FractureNetwork<dim>(setup.grid, setup.fractures),
                                   setup.coarsening_ratio, MPI_COMM_WORLD);
      const EnrichedSpace<dim> space(mesh, setup.tip_radius, setup.tip_enrichment);
      LinearSystem<dim> system(space, setup.body);
      const bool is_symmetric = name.find("symmetric") != std::string::npos;

      // A monitor has no other way to end a solve.
      struct Enough : std::exception
      {
      };
      la::Matrix matrix = system.data().matrix;
      try
      {
        ContactSolver<dim> solver(system, setup.solver);
        solver.solve(setup.loads,
                     [&](const NewtonStep &step)
                     {
                       if (step.number < 3)
                         return;
                       if (!is_symmetric)
                         matrix = solver.data().equations.tangent.assemble_jacobian();
                       throw Enough();
                     });
      }
      catch (const Enough &)
      {
        // The solver's memory is free for the peer.
      }
      const PeerTimes times =
          name == "umfpack"
              ? time_umfpack(matrix)
              : time_mumps(matrix, dim, is_symmetric, name.find("dissection") != std::string::npos);
      if (mpi::rank(MPI_COMM_WORLD) == 0)
        std::cout << Json::object({{"analysis", times.analysis}, {"step", times.step}}).text
                  << std::endl;
    }
  } // namespace
} // namespace msxfem::benchmark

int main(int argc, char **argv)
{
  return msxfem::benchmark::run_on_case(
      argc, argv, 2, [&](const auto &setup) { msxfem::benchmark::time_peer(setup, argv[1]); });
}
