#pragma once

#include "io/input/fields/expression.h"

namespace msxfem::input
{
  /// The values of a grid, which as a variable's function can be surveyed.
  struct GridValues
  {
    double operator()(const Position &position) const { return at(position); }

    std::function<double(const Position &)> at;

    /// Between the cells, in rising order along each axis.
    std::array<std::vector<double>, 3> planes;
  };

  /// For a formula that muParser has accepted, which offers no way to evaluate it on intervals.
  Surveyor survey_formula(const std::string &formula, const Variables &variables);
} // namespace msxfem::input
