#include "solver/coarse/multiscale.h"
#include "solver/solver_implementation.h"

#include <msxfem/solver/solver.h>

namespace msxfem
{
  Solver::Solver(const Epetra_CrsMatrix &matrix) : Solver(matrix, {}, {Method::direct}) {}

  Solver::Solver(const Epetra_CrsMatrix &matrix, Wirebasket wirebasket,
                 const SolverSettings &settings)
      : implementation(std::make_unique<Implementation>(la::Matrix::view(matrix),
                                                        std::move(wirebasket), settings))
  {
  }

  Solver::~Solver() = default;

  void Solver::update(LocalChanges changes)
  {
    implementation->method->update(std::move(changes));
  }

  SolverReport Solver::solve(const Epetra_Vector &f, Epetra_Vector &d, const Monitor &monitor) const
  {
    SolverReport report;
    implementation->apply(la::Vector::view(f), la::Vector::view(d),
                          [&](const la::Vector &load, la::Vector &solution)
                          { report = implementation->method->solve(load, solution, monitor); });
    return report;
  }

  void Solver::precondition(const Epetra_Vector &residual, Epetra_Vector &correction) const
  {
    implementation->apply(la::Vector::view(residual), la::Vector::view(correction),
                          [&](const la::Vector &in, la::Vector &out)
                          { implementation->method->precondition(in, out); });
  }

  double Solver::error_energy() const
  {
    return implementation->method->error_energy();
  }

  int Solver::n_coarse_unknowns() const
  {
    return implementation->method->n_coarse_unknowns();
  }

  const Epetra_CrsMatrix &Solver::prolongation() const
  {
    return implementation->levels().prolongation();
  }

  const Epetra_CrsMatrix &Solver::coarse_matrix() const
  {
    return implementation->levels().coarse->matrix;
  }

  Epetra_Vector Solver::basis_function(const std::array<int, 3> &vertex, const int component) const
  {
    return implementation->levels().basis_function(vertex, component);
  }

  double Solver::bytes_per_iteration() const
  {
    return mpi::sum(implementation->levels().n_bytes() + implementation->method->n_bytes(),
                    implementation->matrix.communicator());
  }
} // namespace msxfem
