#include "base/linear_program.h"

#include <deal.II/base/exceptions.h>

#if __has_include(<coin-or/ClpSimplex.hpp>)
#include <coin-or/ClpSimplex.hpp>
#else
#include <coin/ClpSimplex.hpp>
#endif

namespace msxfem
{
  LinearProgram::LinearProgram(const std::vector<double> &b, const double tolerance)
      : simplex(std::make_unique<ClpSimplex>())
  {
    simplex->setLogLevel(0);
    simplex->loadProblem(0, int(b.size()), starts.data(), nullptr, nullptr, nullptr, nullptr,
                         nullptr, b.data(), b.data());
    simplex->scaling(0);
    simplex->setPrimalTolerance(tolerance);
    simplex->setDualTolerance(tolerance);
  }

  LinearProgram::~LinearProgram() = default;

  void LinearProgram::add_column(const Column &column, const double cost)
  {
    for (const auto &[row, value] : column)
    {
      AssertIndexRange(row, simplex->numberRows());
      rows.push_back(row);
      values.push_back(value);
    }
    starts.push_back(int(rows.size()));
    costs.push_back(cost);
  }

  bool LinearProgram::solve()
  {
    simplex->addColumns(int(costs.size()), nullptr, nullptr, costs.data(), starts.data(),
                        rows.data(), values.data());
    starts = {0};
    rows.clear();
    values.clear();
    costs.clear();
    simplex->primal();
    return simplex->isProvenOptimal();
  }

  double LinearProgram::cost() const
  {
    return simplex->objectiveValue();
  }

  std::vector<double> LinearProgram::prices() const
  {
    const double *first = simplex->dualRowSolution();
    return {first, first + simplex->numberRows()};
  }
} // namespace msxfem
