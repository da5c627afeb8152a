#pragma once

#include <msxfem/io/case.h>

namespace msxfem
{
  template <int dim>
  class SpaceData;

  /// The share of the cells that are neither in a cavity nor in the air, from a sample.
  template <int dim>
  double estimate_rock_share(const Case<dim> &setup);

  /// The bytes that all ranks need for the mesh without any fracture: a bound from below.
  template <int dim>
  double least_memory(const Case<dim> &setup, double rock_share);

  /// The bytes that assembly and a solve by `method` add on this rank, at their peak. Collective.
  template <int dim>
  double estimate_memory(const Case<dim> &setup, Method method, const SpaceData<dim> &space);
} // namespace msxfem
