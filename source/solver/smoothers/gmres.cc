#include "solver/smoothers/gmres.h"

#include "base/huge_pages.h"
#include "base/mpi.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>

namespace msxfem
{
  namespace
  {
    constexpr int restart_length = 40;

    /// One cycle gains no more than this, since its basis is rounded.
    constexpr double best_gain = 1e-5;

    /// A part of a vector that stays in the cache while all of the basis passes it.
    constexpr int chunk = 2048;

    double partial_dot(const float *v, const double *w, const int n)
    {
      std::array<double, 16> sums = {};
      int i = 0;
      for (; i + 16 <= n; i += 16)
        for (int k = 0; k < 16; ++k)
          sums[k] += v[i + k] * w[i + k];
      double sum = 0;
      for (; i < n; ++i)
        sum += v[i] * w[i];
      for (const double part : sums)
        sum += part;
      return sum;
    }

    /// The least-squares problem of the Hessenberg matrix, kept triangular by Givens rotations.
    class LeastSquares
    {
    public:
      explicit LeastSquares(const double norm) : right_side{norm} {}

      /// Returns the residual.
      double add_column(std::vector<double> column)
      {
        const std::size_t n = columns.size();
        for (std::size_t i = 0; i < n; ++i)
          rotate(rotations[i], column[i], column[i + 1]);
        const double length = std::hypot(column[n], column[n + 1]);
        rotations.push_back({column[n] / length, column[n + 1] / length});
        column[n] = length;
        columns.push_back(std::move(column));
        right_side.push_back(0);
        rotate(rotations[n], right_side[n], right_side[n + 1]);
        return std::abs(right_side[n + 1]);
      }

      std::vector<double> solution() const
      {
        std::vector<double> y(right_side.begin(), right_side.end() - 1);
        for (int j = y.size() - 1; j >= 0; --j)
        {
          y[j] /= columns[j][j];
          for (int i = 0; i < j; ++i)
            y[i] -= columns[j][i] * y[j];
        }
        return y;
      }

    private:
      static void rotate(const std::array<double, 2> &by, double &a, double &b)
      {
        std::tie(a, b) = std::pair(by[0] * a + by[1] * b, by[0] * b - by[1] * a);
      }

      std::vector<std::vector<double>> columns;
      std::vector<std::array<double, 2>> rotations;
      std::vector<double> right_side;
    };
  } // namespace

  void Gmres::add_combination(const std::vector<double> &factors, la::Vector &w) const
  {
    for (int first = 0; first < w.size(); first += chunk)
      for (std::size_t j = 0; j < factors.size(); ++j)
      {
        const float *v = basis[j].data();
        double *target = w.data();
        const double factor = factors[j];
        for (int i = first, end = std::min(first + chunk, w.size()); i < end; ++i)
          target[i] += factor * v[i];
      }
  }

  std::vector<double> Gmres::orthogonalise(la::Vector &w, const int n) const
  {
    // Classical Gram-Schmidt, repeated if much has cancelled.
    std::vector<double> column(n + 1);
    for (int pass = 0; pass < 2; ++pass)
    {
      std::vector<double> factors(n);
      for (int first = 0; first < w.size(); first += chunk)
        for (int j = 0; j < n; ++j)
          factors[j] -= partial_dot(basis[j].data() + first, w.data() + first,
                                    std::min(chunk, w.size() - first));
      mpi::sum(factors, w.map().communicator());
      add_combination(factors, w);
      double removed = 0;
      for (int j = 0; j < n; ++j)
      {
        column[j] -= factors[j];
        removed += factors[j] * factors[j];
      }
      column[n] = norm(w);
      if (column[n] > 0.2 * std::sqrt(removed))
        break;
    }
    return column;
  }

  SolverReport Gmres::solve(const Operator &multiply, const la::Vector &b, la::Vector &x,
                            const double tolerance, const unsigned int max_iterations)
  {
    la::Vector w(b);
    la::Vector v = la::Vector::uninitialised(b.map());
    unsigned int iterations = 0;
    const double reference = norm(b);
    double residual = reference;
    x = 0;
    while (residual > tolerance && iterations < max_iterations)
    {
      const double before = residual;
      LeastSquares problem(before);
      std::vector<double> lengths = {before};
      for (int n = 0; n < restart_length && iterations < max_iterations &&
                      residual > std::max(tolerance, best_gain * before);
           ++iterations)
      {
        if (n == int(basis.size()))
        {
          basis.emplace_back().reserve(w.size());
          prefer_huge_pages(basis[n].data(), w.size() * sizeof(float));
          basis[n].resize(w.size());
        }
        float *rounded = basis[n++].data();
        for (int i = 0; i < w.size(); ++i)
          v[i] = rounded[i] = w[i] * (1 / lengths.back());
        multiply(w, v);
        std::vector<double> column = orthogonalise(w, n);
        lengths.push_back(column[n]);
        residual = problem.add_column(std::move(column));
      }
      if (!std::isfinite(residual))
        break;
      const std::vector<double> y = problem.solution();
      add_combination(y, x);

      // The estimate misses the rounding of the basis, which a nearly singular matrix magnifies.
      double rounding = 0;
      for (std::size_t j = 0; j < y.size(); ++j)
        rounding = std::hypot(rounding, y[j] * lengths[j + 1] * FLT_EPSILON);
      if (residual <= tolerance && tolerance > std::max(best_gain * before, rounding))
        break;
      multiply(w, x);
      w.sadd(-1, 1, b);
      residual = norm(w);
      if (!(residual < 0.95 * before))
        break;
    }
    return {residual <= tolerance, iterations, reference == 0 ? 0 : residual / reference};
  }

  SolverReport Gmres::solve(const la::Matrix &matrix, const Perturbation &perturbation,
                            const Operator &precondition, const la::Vector &b, la::Vector &x,
                            const double tolerance, const unsigned int max_iterations)
  {
    const auto multiply = [&](la::Vector &w, const la::Vector &v)
    {
      precondition(x, v);
      matrix.vmult(w, x);
      perturbation.add_product(w, x);
    };
    la::Vector u(b.map());
    const SolverReport report = solve(multiply, b, u, tolerance, max_iterations);
    precondition(x, u);
    return report;
  }
} // namespace msxfem
