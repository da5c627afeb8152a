#pragma once

#include <msxfem/xfem/model.h>

namespace msxfem
{
  /// The loads a share of the way from one case to another.
  template <int dim>
  Loads<dim> loads_between(const Loads<dim> &from, const Loads<dim> &to, double share);

  /// The loads before a first step: those under which its in-situ stress moves nothing.
  template <int dim>
  Loads<dim> loads_at_rest(const Loads<dim> &first);
} // namespace msxfem
