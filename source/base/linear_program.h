#pragma once

#include <memory>
#include <vector>

class ClpSimplex;

namespace msxfem
{
  /// The least cost . x with A x = b and x >= 0, by Clp's simplex method on one process. Columns
  /// may be added between solves, each of which starts from the one before.
  class LinearProgram
  {
  public:
    /// Rows with their values. Each row appears once at most.
    using Column = std::vector<std::pair<int, double>>;

    /// `tolerance` is absolute, for the equations and for the reduced costs.
    LinearProgram(const std::vector<double> &b, double tolerance);
    ~LinearProgram();

    void add_column(const Column &column, double cost);

    /// Returns whether it found the optimum.
    bool solve();

    double cost() const;

    /// The solution of the dual problem: what a unit of each row's b adds to the cost.
    std::vector<double> prices() const;

  private:
    std::unique_ptr<ClpSimplex> simplex;

    /// Of the columns that have been added since the last solve.
    std::vector<int> starts = {0};
    std::vector<int> rows;
    std::vector<double> values;
    std::vector<double> costs;
  };
} // namespace msxfem
