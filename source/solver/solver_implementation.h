#pragma once

#include "solver/methods/method.h"

namespace msxfem
{
  /// Brings vectors to the rows of the matrix, for the method.
  struct Solver::Implementation
  {
    Implementation(const la::Matrix &given, Wirebasket wirebasket, const SolverSettings &settings)
        : matrix(given.with_one_map()),
          method(SolutionMethod::create(matrix, std::move(wirebasket), settings))
    {
    }

    Multiscale &levels() const
    {
      if (!method->levels())
        throw std::logic_error("A direct solver has no coarse space.");
      return *method->levels();
    }

    /// Whether a vector has K's global numbers, but in another order or on other ranks.
    bool is_shuffled(const la::Vector &vector) const
    {
      if (vector.map().equals(matrix.rows()))
        return false;
      if (matrix.rows().is_permutation_of(vector.map()))
        return true;
      check_length(vector, matrix.rows());
      return false;
    }

    /// Calls `work(in, out)` with both vectors distributed like the rows of K.
    template <typename Work>
    void apply(const la::Vector &in, la::Vector out, const Work &work) const
    {
      const la::Map &rows = matrix.rows();
      const bool moves_out = is_shuffled(out);
      la::Vector result = moves_out ? la::Vector(rows) : la::Vector::view(rows, out.data());
      work(is_shuffled(in) ? la::Transfer(rows, in.map()).fetch(in)
                           : la::Vector::view(rows, in.data()),
           result);
      if (moves_out)
        la::Transfer(out.map(), rows).fetch(result.data(), out.data());
    }

    la::Matrix matrix;
    std::unique_ptr<SolutionMethod> method;
  };
} // namespace msxfem
