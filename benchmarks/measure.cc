// Assembles one case, solves it with one solver, and prints the figures as JSON lines: one when
// the system stands, and one when it is solved. benchmarks/compare runs it.
//
//   msxfem_benchmark SOLVER SECONDS CASE.prm [Section/Key=value]...

#include "multigrid.h"
#include "run_on_case.h"

#include "base/huge_pages.h"
#include "base/memory.h"
#include "base/mpi.h"
#include "base/stopwatch.h"
#include "io/output/json.h"
#include "mechanics/system_data.h"
#include "solver/coarse/multiscale.h"
#include "solver/smoothers/conjugate_gradients.h"

#include <msxfem/solver/solver.h>

#include <fstream>
#include <iostream>

namespace msxfem::benchmark
{
  namespace
  {
    constexpr double tolerance = 1e-8;

    struct Timings
    {
      double setup = 0;
      double solve = 0;
      unsigned int iterations = 0;
      double bytes_per_iteration = 0;
      double seconds_per_iteration = 0;

      /// Of this rank, if more was allocated after the solve.
      std::optional<double> peak = {};
    };

    double lap(Stopwatch &watch)
    {
      MPI_Barrier(MPI_COMM_WORLD);
      return watch.lap();
    }

    void print(const Json::Members &figures)
    {
      if (mpi::rank(MPI_COMM_WORLD) == 0)
        std::cout << Json::object(figures).text << std::endl;
    }

    /// The bytes a second that all ranks together read from arrays larger than any cache.
    double read_bandwidth()
    {
      const la::Map map = la::Map::contiguous(1 << 24, MPI_COMM_WORLD);
      la::Vector a(map);
      la::Vector b(map);
      a = 1;
      b = 2;
      Stopwatch watch;
      double best = 0;
      for (int repetition = 0; repetition < 6; ++repetition)
      {
        dot(a, b);
        best = std::max(best, 16. * map.total_size() / lap(watch));
      }
      return best;
    }

    template <int dim>
    std::vector<double> rigid_modes(const SystemData<dim> &system)
    {
      const SpaceData<dim> &space = system.space;
      const int n = space.n_owned_unknowns();
      std::vector<double> modes(RigidFrame<dim>::n_modes * n);
      space.mesh.for_each_owned_node(
          [&](const Index<dim> &node, const int number)
          {
            for (int k = 0; k < RigidFrame<dim>::n_modes; ++k)
              for (int c = 0, i = dim * space.first_function(number); c < dim; ++c, ++i)
                modes[k * n + i] = system.motions.whole.frame.mode(k, space.grid().node(node))[c] /
                                   system.scales[i];
          });
      return modes;
    }

    /// The coarse problem's factorisation and solves, once more.
    void measure_coarse_problem(const la::Matrix &matrix, const int dim,
                                const unsigned int iterations)
    {
      la::Vector b(matrix.rows());
      la::Vector x(b.map());
      b = 1;
      Stopwatch watch;
      lap(watch);
      const auto solver = factorise_coarse_problem(matrix, dim);
      for (unsigned int i = 0; i <= iterations; ++i)
        solver->solve(b, x);
      print({{"coarse_seconds", lap(watch)},
             {"coarse_bytes", mpi::sum(solver->n_bytes() / 2., MPI_COMM_WORLD)}});
    }

    template <int dim>
    Timings run_ours(LinearSystem<dim> &system, SolverSettings settings, const la::Vector &f,
                     la::Vector &d)
    {
      settings.tolerance = tolerance;
      Timings timings;
      Stopwatch watch;
      const Solver solver(system.matrix(), system.take_wirebasket(), settings);
      timings.setup = lap(watch) + mpi::max(system.seconds_for_local_matrices(), MPI_COMM_WORLD);
      double first = 0;
      const auto monitor = [&](const unsigned int iteration, double, const auto &)
      {
        if (iteration == 1)
          first = watch.elapsed();
        else
          timings.seconds_per_iteration = (watch.elapsed() - first) / (iteration - 1);
      };
      timings.iterations = solver.solve(f, d, monitor).iterations;
      timings.solve = lap(watch);
      timings.bytes_per_iteration = solver.bytes_per_iteration();
      timings.peak = peak_memory(MPI_COMM_SELF);
      measure_coarse_problem(la::Matrix::view(solver.coarse_matrix()), dim, timings.iterations);
      return timings;
    }

    Timings run_direct(const std::string &name, const la::Matrix &matrix, const int dim,
                       const la::Vector &f, la::Vector &d)
    {
      const DirectSolver::Options options{name.find("dissection") == std::string::npos
                                              ? DirectSolver::Ordering::minimum_degree
                                              : DirectSolver::Ordering::nested_dissection,
                                          dim};
      Timings timings;
      Stopwatch watch;
      const auto solver =
          (name.rfind("cholmod", 0) == 0 ? factorise_with_cholmod
                                         : factorise_with_mumps)(matrix, options, 0);
      if (!solver)
        throw std::runtime_error("The factorisation broke down.");
      timings.setup = lap(watch);
      la::Vector r(f);
      la::Vector correction(f.map());
      for (; timings.iterations < 4 && norm(r) > tolerance * norm(f); ++timings.iterations)
      {
        solver->solve(r, correction);
        d.add(1, correction);
        matrix.residual(r, d, f);
      }
      timings.solve = lap(watch);
      return timings;
    }

    template <int dim>
    Timings run_multigrid(const std::string &name, const LinearSystem<dim> &system,
                          const double cap, const la::Vector &f, la::Vector &d)
    {
      Timings timings;
      Stopwatch watch;
      const la::Matrix &matrix = system.data().matrix;
      const Preconditioner precondition = name == "ml"
                                              ? make_ml(matrix, dim, rigid_modes(system.data()))
                                              : make_boomeramg(matrix, dim, system.data().scales);
      timings.setup = lap(watch);
      la::Vector r(f);
      const double goal = 0.95 * tolerance * norm(f);
      conjugate_gradients([&](const la::Vector &x, la::Vector &y) { matrix.vmult(y, x); },
                          precondition, r, d,
                          [&](const double residual)
                          {
                            ++timings.iterations;
                            return residual > goal &&
                                   mpi::max(timings.setup + watch.elapsed(), MPI_COMM_WORLD) < cap;
                          });
      timings.solve = lap(watch);
      return timings;
    }

    template <int dim>
    void measure(const Case<dim> &setup, const std::string &name, const double cap)
    {
      const bool is_ours = name == "msxfem";

      Stopwatch watch;
      const FractureNetwork<dim> network(setup.grid, setup.fractures);
      const double without_mesh = current_memory(MPI_COMM_WORLD);
      const TwoLevelMesh<dim> mesh(network, setup.coarsening_ratio, MPI_COMM_WORLD);
      const double mesh_bytes = current_memory(MPI_COMM_WORLD) - without_mesh;
      const EnrichedSpace<dim> space(mesh, setup.tip_radius, setup.tip_enrichment);
      LinearSystem<dim> system(space, setup.body, {false, is_ours});
      const la::Vector f(system.right_hand_side(setup.loads));
      la::Vector d(f.map());
      print({{"unknowns", space.n_unknowns().total()},
             {"fractures", network.n_in_box()},
             {"coarse_mesh_bytes", mesh_bytes},
             {"assembly",
              lap(watch) - mpi::max(system.seconds_for_local_matrices(), MPI_COMM_WORLD)}});

      // The local matrices exist for our solver alone, so they count as its memory.
      double local_bytes = 0;
      if (is_ours)
        for (const auto &entries : *system.data().local_matrices)
          local_bytes += entries.size() * sizeof(Wirebasket::Entry);
      const double assembly_peak = peak_memory(MPI_COMM_WORLD);
      release_freed_memory();
      std::ofstream("/proc/self/clear_refs") << "5"; // resets the peak
      const double assembled =
          current_memory(MPI_COMM_WORLD) - mpi::sum(local_bytes, MPI_COMM_WORLD);

      const Timings timings = is_ours ? run_ours(system, setup.solver, f, d)
                              : name == "ml" || name == "boomeramg"
                                  ? run_multigrid(name, system, cap, f, d)
                                  : run_direct(name, system.data().matrix, dim, f, d);
      const double own_peak = timings.peak.value_or(peak_memory(MPI_COMM_SELF));
      const double peak = mpi::sum(own_peak, MPI_COMM_WORLD);
      la::Vector r(f.map());
      system.data().matrix.residual(r, d, f);
      print({{"setup", timings.setup},
             {"solve", timings.solve},
             {"iterations", timings.iterations},
             {"residual", norm(r) / norm(f)},
             {"added_bytes", peak - assembled},
             {"peak_bytes", std::max(peak, assembly_peak)},
             {"rank_peak_bytes", mpi::max(own_peak, MPI_COMM_WORLD)},
             {"bandwidth", is_ours ? read_bandwidth() : 0},
             {"streamed", timings.seconds_per_iteration > 0
                              ? timings.bytes_per_iteration / timings.seconds_per_iteration
                              : 0}});
    }
  } // namespace
} // namespace msxfem::benchmark

int main(int argc, char **argv)
{
  return msxfem::benchmark::run_on_case(
      argc, argv, 3,
      [&](const auto &setup) { msxfem::benchmark::measure(setup, argv[1], std::stod(argv[2])); });
}
