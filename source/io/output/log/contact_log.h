#pragma once

#include <msxfem/contact/contact_solver.h>

/// What the log says of contact.
namespace msxfem
{
  std::string percent(double share);

  std::string describe(const NewtonStep &step);

  /// Of a load step that failed. Step zero is the in-situ state.
  template <int dim>
  std::string describe(const ContactReport<dim> &report, unsigned int step);

  /// A sentence on the block that moves off.
  template <int dim>
  std::string describe_leaving_block(const ContactReport<dim> &report);
} // namespace msxfem
