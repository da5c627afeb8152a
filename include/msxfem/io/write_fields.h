#pragma once

#include <msxfem/analysis/displacement.h>

#include <string>

namespace msxfem
{
  /// Writes NAME.pvtu and its pieces into a folder, with displacement, stress, modulus and coarse
  /// cells. Cut cells are split, so that fractures open under ParaView's Warp By Vector.
  /// Collective.
  template <int dim>
  void write_fields(const Displacement<dim> &displacement, const std::string &directory,
                    const std::string &name = "solution");
} // namespace msxfem
