// The members of the public classes that take or give deal.II's Trilinos matrices and vectors.

#include "base/la/wrappers.h"
#include "mechanics/contact/load_steps.h"
#include "mechanics/dofs/dof_data.h"
#include "mechanics/system_data.h"
#include "solver/solver_implementation.h"

#include <msxfem/analysis/displacement.h>
#include <msxfem/analysis/errors.h>
#include <msxfem/solver/solver.h>

namespace msxfem
{
  using namespace dealii;
  using TrilinosMatrix = TrilinosWrappers::SparseMatrix;
  using TrilinosVector = TrilinosWrappers::MPI::Vector;

  Solver::Solver(const TrilinosMatrix &matrix) : Solver(matrix.trilinos_matrix()) {}

  Solver::Solver(const TrilinosMatrix &matrix, Wirebasket wirebasket,
                 const SolverSettings &settings)
      : Solver(matrix.trilinos_matrix(), std::move(wirebasket), settings)
  {
  }

  SolverReport Solver::solve(const TrilinosVector &f, TrilinosVector &d,
                             const Monitor &monitor) const
  {
    la::Vector result = la::view(d);
    return solve(la::view(f), result, monitor);
  }

  SolverReport Solver::solve(const TrilinosVector &f, TrilinosVector &d,
                             SolverControl &control) const
  {
    SolverReport report;
    implementation->apply(la::view(f), la::view(d),
                          [&](const la::Vector &load, la::Vector &solution)
                          { report = implementation->method->solve(load, solution, control); });
    AssertThrow(report.converged,
                SolverControl::NoConvergence(control.last_step(), control.last_value()));
    return report;
  }

  void Solver::precondition(const TrilinosVector &residual, TrilinosVector &correction) const
  {
    la::Vector result = la::view(correction);
    precondition(la::view(residual), result);
  }

  TrilinosMatrix Solver::copy_prolongation() const
  {
    return la::to_wrapper(la::Matrix::view(prolongation()));
  }

  TrilinosMatrix Solver::copy_coarse_matrix() const
  {
    return la::to_wrapper(la::Matrix::view(coarse_matrix()));
  }

  void Solver::basis_function(const std::array<int, 3> &vertex, const int component,
                              TrilinosVector &function) const
  {
    la::to_wrapper(la::Vector::view(basis_function(vertex, component))).swap(function);
  }

  template <int dim>
  IndexSet EnrichedSpace<dim>::locally_owned_unknowns() const
  {
    return la::to_index_set(data().owned_map);
  }

  template <int dim>
  TrilinosMatrix LinearSystem<dim>::copy_matrix() const
  {
    return la::to_wrapper(data().matrix);
  }

  template <int dim>
  void LinearSystem<dim>::right_hand_side(const Loads<dim> &loads, TrilinosVector &f) const
  {
    la::to_wrapper(la::Vector::view(right_hand_side(loads))).swap(f);
  }

  template <int dim>
  Displacement<dim>::Displacement(const LinearSystem<dim> &system, Loads<dim> loads,
                                  const TrilinosVector &solution)
      : Displacement(system, std::move(loads), la::view(solution))
  {
  }

  template <int dim>
  Displacement<dim>::Displacement(const LinearSystem<dim> &system, const TrilinosVector &vector)
      : Displacement(system, la::view(vector))
  {
  }

  template <int dim>
  ErrorMeasure<dim>::ErrorMeasure(const LinearSystem<dim> &system,
                                  const TrilinosVector &fine_solution)
      : ErrorMeasure(system, la::view(fine_solution))
  {
  }

  template <int dim>
  ErrorNorms<dim> ErrorMeasure<dim>::operator()(const TrilinosVector &solution) const
  {
    return (*this)(la::view(solution));
  }

  template <int dim>
  TrilinosVector EnrichedDoFs<dim>::to_vector(const Displacement<dim> &displacement) const
  {
    data().check_space(displacement.system().space);
    TrilinosVector owned;
    reinit(owned);
    la::Vector values = la::view(owned);
    for (int i = 0; i < values.size(); ++i)
      data().for_each_unknown(values.map().global(i), [&](const int unknown, const double weight)
                              { values[i] += weight * displacement.values()[unknown]; });
    TrilinosVector ghosted(dof_handler().locally_owned_dofs(), locally_relevant_dofs(),
                           data().space.communicator());
    ghosted = owned;
    return ghosted;
  }

  template <int dim>
  ContactReport<dim> ContactSolver<dim>::solve(const Loads<dim> &loads,
                                               const TrilinosVector &right_hand_side,
                                               const Monitor &monitor)
  {
    const la::Vector f = la::view(right_hand_side);
    const la::Map &rows = data().equations.d.map();
    check_length(f, rows);
    return data().solve(loads, la::Vector::view(rows, f.data()), monitor);
  }

#define INSTANTIATE(dim)                                                                           \
  template ContactReport<dim> ContactSolver<dim>::solve(const Loads<dim> &,                        \
                                                        const TrilinosVector &, const Monitor &);  \
  template IndexSet EnrichedSpace<dim>::locally_owned_unknowns() const;                            \
  template TrilinosMatrix LinearSystem<dim>::copy_matrix() const;                                  \
  template void LinearSystem<dim>::right_hand_side(const Loads<dim> &, TrilinosVector &) const;    \
  template Displacement<dim>::Displacement(const LinearSystem<dim> &, Loads<dim>,                  \
                                           const TrilinosVector &);                                \
  template Displacement<dim>::Displacement(const LinearSystem<dim> &, const TrilinosVector &);     \
  template ErrorMeasure<dim>::ErrorMeasure(const LinearSystem<dim> &, const TrilinosVector &);     \
  template ErrorNorms<dim> ErrorMeasure<dim>::operator()(const TrilinosVector &) const;            \
  template TrilinosVector EnrichedDoFs<dim>::to_vector(const Displacement<dim> &) const;
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
