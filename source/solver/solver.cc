#include "solver/coarse/multiscale.h"
#include "solver/methods/method.h"

#include <msxfem/solver/solver.h>

namespace msxfem
{
  struct Solver::Implementation
  {
    Implementation(const la::Matrix &given, Wirebasket wirebasket, const SolverSettings &settings)
        : matrix(given.with_one_map()),
          method(SolutionMethod::create(matrix, std::move(wirebasket), settings))
    {
    }

    Multiscale &levels() const
    {
      if (!method->levels())
        throw std::logic_error("A direct solver has no coarse space.");
      return *method->levels();
    }

    /// Whether a vector has K's global numbers, but in another order or on other ranks.
    bool is_shuffled(const la::Vector &vector) const
    {
      if (vector.map().equals(matrix.rows()))
        return false;
      if (matrix.rows().is_permutation_of(vector.map()))
        return true;
      check_length(vector, matrix.rows());
      return false;
    }

    /// Calls `work(in, out)` with both vectors distributed like the rows of K.
    template <typename Work>
    void apply(const la::Vector &in, la::Vector out, const Work &work) const
    {
      const la::Map &rows = matrix.rows();
      const bool moves_out = is_shuffled(out);
      la::Vector result = moves_out ? la::Vector(rows) : la::Vector::view(rows, out.data());
      work(is_shuffled(in) ? la::Transfer(rows, in.map()).fetch(in)
                           : la::Vector::view(rows, in.data()),
           result);
      if (moves_out)
        la::Transfer(out.map(), rows).fetch(result.data(), out.data());
    }

    la::Matrix matrix;
    std::unique_ptr<SolutionMethod> method;
  };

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
