#include <msxfem/solver/preconditioner.h>

#include "base/la/matrix.h"
#include "solver/black_box/checks.h"
#include "solver/black_box/wirebasket.h"
#include "solver/methods/method.h"
#include "solver/smoothers/conjugate_gradients.h"

#include <msxfem/base/input_error.h>

#include <cmath>
#include <utility>

namespace msxfem
{
  namespace
  {
    black_box::Placement placement(const la::Matrix &matrix,
                                   const MultiscalePreconditioner::AdditionalData &data)
    {
      const int dim = black_box::check_labels(matrix, data.unknowns);
      if (data.settings.method != Method::direct)
        return black_box::place_unknowns(matrix, data.unknowns, dim, data.coarsening_ratio);

      // A direct solver has no coarse grid. With one cell for each rank, the rows stay in place.
      MPI_Comm communicator = matrix.communicator();
      black_box::Placement result;
      result.grid.n_cells[0] = mpi::size(communicator);
      for (int rank = 0; rank < result.grid.n_cells[0]; ++rank)
        result.grid.owners.push_back(rank);
      result.places.assign(data.unknowns.size(), {{2 * mpi::rank(communicator), 0, 0}, {}});
      return result;
    }
  } // namespace

  struct MultiscalePreconditioner::Implementation
  {
    /// Takes the residual after an iteration, and returns whether to go on.
    using Count = std::function<bool(const la::Vector &)>;

    Implementation(const la::Matrix &given, const AdditionalData &data)
        : settings(data.settings), layout(given, data.unknowns, placement(given, data)),
          matrix(layout.transform(given)),
          method(SolutionMethod::create(matrix,
                                        settings.method == Method::direct
                                            ? Wirebasket()
                                            : make_wirebasket(given, layout, data),
                                        settings))
    {
      layout.images = std::vector<black_box::Image>();
      layout.labels = std::vector<Wirebasket::Label>();
    }

    /// Adds to d a solution for the residual r, which it may change.
    void improve(la::Vector &r, la::Vector &d, const Count &count) const
    {
      // Solver would stop by the norm of the scaled residual, which is not the caller's.
      if (settings.method == Method::cg)
      {
        conjugate_gradients([&](const la::Vector &x, la::Vector &y) { matrix.vmult(y, x); },
                            [&](const la::Vector &x, la::Vector &y) { method->precondition(x, y); },
                            r, d, [&](double) { return count(r); });
        return;
      }
      // A monitor has no other way to end a solve. It throws on all ranks alike.
      struct Enough : std::exception
      {
      };
      la::Vector correction(d.map());
      la::Vector rest(d.map());
      try
      {
        method->solve(r, correction,
                      [&](unsigned int, double, const auto &iterate)
                      {
                        matrix.residual(rest, iterate(), r);
                        if (!count(rest))
                          throw Enough();
                      });
      }
      catch (const Enough &)
      {
        // The methods ms and ims iterate in `correction` itself.
      }
      d.add(1, correction);
    }

    SolverSettings settings;
    black_box::Layout layout;
    la::Matrix matrix;
    std::unique_ptr<SolutionMethod> method;
  };

  MultiscalePreconditioner::MultiscalePreconditioner() = default;
  MultiscalePreconditioner::~MultiscalePreconditioner() = default;

  void MultiscalePreconditioner::initialize(const Epetra_CrsMatrix &matrix,
                                            const AdditionalData &data)
  {
    implementation.reset();
    implementation = std::make_unique<Implementation>(la::Matrix::view(matrix), data);
  }

  const MultiscalePreconditioner::Implementation &MultiscalePreconditioner::initialized() const
  {
    if (!implementation)
      throw std::logic_error("Call MultiscalePreconditioner::initialize() first.");
    return *implementation;
  }

  void MultiscalePreconditioner::vmult(Epetra_Vector &dst, const Epetra_Vector &src) const
  {
    const Implementation &self = initialized();
    la::Vector correction(self.layout.map);
    self.method->precondition(self.layout.load_for_solver(la::Vector::view(src)), correction);
    self.layout.solution_for_caller(correction, la::Vector::view(dst));
  }

  SolverReport MultiscalePreconditioner::solve(const Epetra_Vector &f, Epetra_Vector &d,
                                               const Monitor &monitor) const
  {
    const Implementation &self = initialized();
    const SolverSettings &settings = self.settings;
    const la::Vector load = self.layout.load_for_solver(la::Vector::view(f));
    const double reference = self.layout.callers_norm(load);
    if (!std::isfinite(reference))
      throw InputError("The right-hand side has an entry that is not finite.");

    SolverReport report{false, 0, reference > 0 ? 1. : 0.};
    const auto is_open = [&](const double residual)
    { return residual > settings.tolerance && report.iterations < settings.max_iterations; };
    const auto count = [&](const la::Vector &r)
    {
      const double residual = self.layout.callers_norm(r) / reference;
      ++report.iterations;
      if (monitor)
        monitor(report.iterations, residual);
      return is_open(residual);
    };

    // Starts again from the true residual for as long as that helps.
    const bool is_single = settings.method == Method::ms;
    la::Vector solution(load.map());
    la::Vector r(load);
    while (is_open(report.residual))
    {
      self.improve(r, solution, count);
      self.matrix.residual(r, solution, load);
      const double before = std::exchange(report.residual, self.layout.callers_norm(r) / reference);
      if (is_single || !(report.residual < 0.5 * before))
        break;
    }
    report.converged =
        std::isfinite(report.residual) && (is_single || report.residual <= settings.tolerance);
    self.layout.solution_for_caller(solution, la::Vector::view(d));
    return report;
  }

  int MultiscalePreconditioner::n_coarse_unknowns() const
  {
    return initialized().method->n_coarse_unknowns();
  }
} // namespace msxfem
