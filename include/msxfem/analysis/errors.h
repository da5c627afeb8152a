#pragma once

#include <msxfem/xfem/linear_system.h>

namespace msxfem
{
  template <int dim>
  struct ErrorNorms
  {
    /// The paper's e_i: the 2-norm of the nodal difference, over the number of nodes.
    std::array<double, dim> by_component = {};

    /// Of the nodal displacements.
    double relative_l2 = 0;

    /// In the norm of the energy of rock and joints.
    double relative_energy = 0;
  };

  /// Measures approximate solutions against the fine-scale one. Every member is collective.
  template <int dim>
  class ErrorMeasure
  {
  public:
    ErrorMeasure(const LinearSystem<dim> &system, const Epetra_Vector &fine_solution);
    ErrorMeasure(const LinearSystem<dim> &system,
                 const dealii::TrilinosWrappers::MPI::Vector &fine_solution);

    ErrorNorms<dim> operator()(const Epetra_Vector &solution) const;
    ErrorNorms<dim> operator()(const dealii::TrilinosWrappers::MPI::Vector &solution) const;

  private:
    const LinearSystem<dim> &system;
    Epetra_Vector fine;
    std::vector<double> fine_values;
    double energy_square;
  };
} // namespace msxfem
