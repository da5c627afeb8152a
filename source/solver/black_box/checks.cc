#include "solver/black_box/checks.h"

#include "base/la/matrix.h"
#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <cmath>

namespace msxfem::black_box
{
  namespace
  {
    /// On a unit diagonal. It lets through a matrix that was written with seven digits.
    constexpr double roundoff = 1e-5;

    void check_shape(const la::Matrix &matrix)
    {
      if (matrix.rows().total_size() == 0 || !matrix.is_numbered_plainly())
        throw InputError("K must be square and not empty, with 32-bit indices, and with its rows "
                         "numbered from 0 and each on one rank.");
    }

    void check_label(const UnknownLabel &label, const int number)
    {
      const auto is_finite = [](const double x) { return std::abs(x) < 1e100; };
      if (!std::all_of(label.position.begin(), label.position.end(), is_finite))
        throw InputError("The position of " + unknown_name(number) + " is not finite.");
      if (label.component > 2)
        throw InputError("The component of " + unknown_name(number) + " is " +
                         std::to_string(label.component) + ". Use 0 for x, 1 for y and 2 for z.");
      if (!(label.scale > 0 && is_finite(label.scale)))
        throw InputError("The scale of " + unknown_name(number) +
                         " is not a positive number. Use 1 if K is not scaled.");
    }

    /// Compares the products of the scaled matrix and of its transpose with one vector.
    void check_symmetry(const la::Matrix &matrix, const la::Vector &column_scales,
                        const la::Vector &scales, const la::Transfer &to_columns)
    {
      la::Vector transposed(matrix.columns());
      la::Vector difference(matrix.rows());
      const auto multiply = [&]
      {
        for (int i = 0; i < matrix.n_rows(); ++i)
        {
          const la::Row row = matrix.row(i);
          for (int k = 0; k < row.size; ++k)
          {
            const int j = row.columns[k];
            const double value = row.values[k] * scales[i] * column_scales[j];
            if (!(std::abs(value) < 1 + roundoff))
              throw InputError("K is not positive definite: the entry between " +
                               unknown_name(matrix.rows().global(i)) + " and " +
                               unknown_name(matrix.columns().global(j)) +
                               " is not finite, or larger than their diagonal entries allow.");
            difference[i] += value * la::probe_value(matrix.columns().global(j));
            transposed[j] += value * la::probe_value(matrix.rows().global(i));
          }
        }
      };
      MPI_Comm communicator = matrix.communicator();
      mpi::share_errors(communicator, multiply);
      la::Vector sum(matrix.rows());
      to_columns.sum(transposed.data(), sum.data());
      mpi::share_errors(communicator,
                        [&]
                        {
                          for (int i = 0; i < matrix.n_rows(); ++i)
                            if (std::abs(difference[i] - sum[i]) > roundoff)
                              throw InputError(
                                  "K is not symmetric at " + unknown_name(matrix.rows().global(i)) +
                                  ". Give both triangles, and clear the column of a constrained "
                                  "unknown along with its row.");
                        });
    }
  } // namespace

  std::string unknown_name(const int number)
  {
    return "unknown " + std::to_string(number) + " (row " + std::to_string(number + 1LL) +
           ", counting from 1)";
  }

  int check_labels(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns)
  {
    check_shape(matrix);
    MPI_Comm communicator = matrix.communicator();
    unsigned int last_component = 0;
    bool has_standard = false;
    mpi::share_errors(communicator,
                      [&]
                      {
                        if (int(unknowns.size()) != matrix.n_rows())
                          throw InputError("A rank has " + std::to_string(matrix.n_rows()) +
                                           " rows of K, but " + std::to_string(unknowns.size()) +
                                           " labels. Give one for each of its rows.");
                        for (int i = 0; i < matrix.n_rows(); ++i)
                        {
                          check_label(unknowns[i], matrix.rows().global(i));
                          last_component = std::max(last_component, unknowns[i].component);
                          has_standard |= unknowns[i].kind == UnknownKind::standard;
                        }
                      });
    const int dim = 1 + int(mpi::max(last_component, communicator));
    if (dim == 1)
      throw InputError("Every unknown has component 0, but the method is for displacements in 2D "
                       "and 3D. Use 0 for x, 1 for y and 2 for z.");
    if (mpi::max(has_standard, communicator) == 0)
      throw InputError("No unknown is of the kind standard. Give that kind to the displacements.");
    return dim;
  }

  la::Vector unit_diagonal_scales(const la::Matrix &matrix)
  {
    la::Vector scales = matrix.diagonal();
    mpi::share_errors(matrix.communicator(),
                      [&]
                      {
                        for (int i = 0; i < scales.size(); ++i)
                        {
                          if (!(scales[i] > 0 && std::isfinite(scales[i])))
                            throw InputError(
                                "K has no positive diagonal entry for " +
                                unknown_name(matrix.rows().global(i)) +
                                ". Give an unused unknown the diagonal 1, and eliminate "
                                "constraints in place of adding Lagrange multipliers.");
                          scales[i] = 1 / std::sqrt(scales[i]);
                        }
                      });
    const la::Transfer to_columns(matrix.columns(), matrix.rows());
    check_symmetry(matrix, to_columns.fetch(scales), scales, to_columns);
    return scales;
  }
} // namespace msxfem::black_box
