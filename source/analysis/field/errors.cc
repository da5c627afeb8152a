#include "base/la/matrix.h"
#include "base/mpi.h"
#include "mechanics/system_data.h"

#include <msxfem/analysis/displacement.h>
#include <msxfem/analysis/errors.h>

namespace msxfem
{
  template <int dim>
  ErrorMeasure<dim>::ErrorMeasure(const LinearSystem<dim> &system,
                                  const Epetra_Vector &fine_solution)
      : system(system), fine(fine_solution)
  {
    const Displacement<dim> displacement(system, {}, fine);
    fine_values = displacement.values();

    // A rigid motion has no energy to measure against, so the vector's size sets a floor.
    energy_square = std::max(2 * (displacement.strain_energy() + displacement.joint_energy()),
                             1e-12 * dot(la::Vector::view(fine), la::Vector::view(fine)));
  }

  template <int dim>
  ErrorNorms<dim> ErrorMeasure<dim>::operator()(const Epetra_Vector &solution) const
  {
    const SpaceData<dim> &space = system.data().space;
    const Displacement<dim> displacement(system, {}, solution);
    std::vector<double> squares(dim + 1);
    for (int node = 0; node < space.mesh.n_owned_nodes(); ++node)
      for (int c = 0; c < dim && space.n_functions(node) > 0; ++c)
      {
        const int i = dim * space.first_function(node) + c;
        squares[c] += std::pow(displacement.values()[i] - fine_values[i], 2);
        squares[dim] += std::pow(fine_values[i], 2);
      }
    mpi::sum(squares, space.communicator());

    la::Vector difference(solution);
    difference.add(-1, la::Vector::view(fine));
    la::Vector forces(difference.map());
    system.data().matrix.vmult(forces, difference);

    const auto ratio = [](const double a, const double b) { return a > 0 ? std::sqrt(a / b) : 0; };
    ErrorNorms<dim> norms;
    double total = 0;
    for (int c = 0; c < dim; ++c)
    {
      norms.by_component[c] = std::sqrt(squares[c]) / (double(space.counts.standard) / dim);
      total += squares[c];
    }
    norms.relative_l2 = ratio(total, squares[dim]);
    norms.relative_energy = ratio(dot(difference, forces), energy_square);
    return norms;
  }

  template class ErrorMeasure<2>;
  template class ErrorMeasure<3>;
} // namespace msxfem
