#include "mechanics/contact/load_steps.h"

namespace msxfem
{
  template <int dim>
  ContactSolver<dim>::ContactSolver(LinearSystem<dim> &system, const SolverSettings &settings)
      : implementation(std::make_unique<Implementation>(system, settings))
  {
  }

  template <int dim>
  ContactSolver<dim>::~ContactSolver() = default;

  template <int dim>
  ContactReport<dim> ContactSolver<dim>::solve(const Loads<dim> &loads, const Monitor &monitor)
  {
    la::Vector f(data().equations.d.map());
    const Loads<dim> relative = data().system.with_rigid_motion(loads);
    complete_right_hand_side(data().system.data(), relative, f);
    return data().solve(relative, f, monitor);
  }

  template <int dim>
  void ContactSolver<dim>::keep_part_of_step()
  {
    data().keep_part_of_step();
  }

  template <int dim>
  Displacement<dim> ContactSolver<dim>::displacement() const
  {
    return data().displacement();
  }

  template <int dim>
  ContactShares ContactSolver<dim>::shares() const
  {
    return data().equations.shares();
  }

  template <int dim>
  int ContactSolver<dim>::n_coarse_unknowns() const
  {
    return data().equations.method->n_coarse_unknowns();
  }

  template class ContactSolver<2>;
  template class ContactSolver<3>;
} // namespace msxfem
