#include "solver/black_box/checks.h"

#include "base/mpi.h"
#include "base/sparse.h"

#include <msxfem/base/input_error.h>

#include <Epetra_Import.h>

#include <cmath>

namespace msxfem::black_box
{
  namespace
  {
    /// On a unit diagonal. It lets through a matrix that was written with seven digits.
    constexpr double roundoff = 1e-5;

    void check_shape(const Epetra_CrsMatrix &matrix)
    {
      const Epetra_Map &rows = matrix.RowMap();
      if (!matrix.Filled() || !rows.GlobalIndicesInt())
        throw InputError("K must have 32-bit indices and be complete. Call compress() or "
                         "FillComplete() first.");
      const int n = rows.NumGlobalElements();
      if (n == 0 || matrix.DomainMap().NumGlobalElements() != n || rows.MinAllGID() != 0 ||
          rows.MaxAllGID() != n - 1 || !rows.SameAs(matrix.RangeMap()))
        throw InputError("K must be square and not empty, with its rows numbered from 0 and each "
                         "on one rank.");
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
    void check_symmetry(const Epetra_CrsMatrix &matrix, const Epetra_Vector &column_scales,
                        const Epetra_Vector &scales, const Epetra_Import &to_columns)
    {
      Epetra_Vector transposed(matrix.ColMap());
      Epetra_Vector difference(matrix.RowMap());
      const auto multiply = [&]
      {
        for (int i = 0; i < matrix.NumMyRows(); ++i)
        {
          const Row row(matrix, i);
          for (int k = 0; k < row.size; ++k)
          {
            const int j = row.columns[k];
            const double value = row.values[k] * scales[i] * column_scales[j];
            if (!(std::abs(value) < 1 + roundoff))
              throw InputError("K is not positive definite: the entry between " +
                               unknown_name(matrix.GRID(i)) + " and " +
                               unknown_name(matrix.GCID(j)) +
                               " is not finite, or larger than their diagonal entries allow.");
            difference[i] += value * probe_value(matrix.GCID(j));
            transposed[j] += value * probe_value(matrix.GRID(i));
          }
        }
      };
      MPI_Comm communicator = communicator_of(matrix.RowMap());
      mpi::share_errors(communicator, multiply);
      Epetra_Vector sum(matrix.RowMap());
      sum.Export(transposed, to_columns, Add);
      mpi::share_errors(communicator,
                        [&]
                        {
                          for (int i = 0; i < matrix.NumMyRows(); ++i)
                            if (std::abs(difference[i] - sum[i]) > roundoff)
                              throw InputError(
                                  "K is not symmetric at " + unknown_name(matrix.GRID(i)) +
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

  double probe_value(const int number)
  {
    constexpr unsigned int golden_ratio = 2654435769U;
    return 1 + std::ldexp(static_cast<unsigned int>(number) * golden_ratio, -32);
  }

  int check_labels(const Epetra_CrsMatrix &matrix, const std::vector<UnknownLabel> &unknowns)
  {
    check_shape(matrix);
    MPI_Comm communicator = communicator_of(matrix.RowMap());
    unsigned int last_component = 0;
    bool has_standard = false;
    mpi::share_errors(communicator,
                      [&]
                      {
                        if (int(unknowns.size()) != matrix.NumMyRows())
                          throw InputError("A rank has " + std::to_string(matrix.NumMyRows()) +
                                           " rows of K, but " + std::to_string(unknowns.size()) +
                                           " labels. Give one for each of its rows.");
                        for (int i = 0; i < matrix.NumMyRows(); ++i)
                        {
                          check_label(unknowns[i], matrix.GRID(i));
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

  Epetra_Vector unit_diagonal_scales(const Epetra_CrsMatrix &matrix)
  {
    Epetra_Vector scales(matrix.RowMap());
    matrix.ExtractDiagonalCopy(scales);
    mpi::share_errors(communicator_of(matrix.RowMap()),
                      [&]
                      {
                        for (int i = 0; i < scales.MyLength(); ++i)
                        {
                          if (!(scales[i] > 0 && std::isfinite(scales[i])))
                            throw InputError(
                                "K has no positive diagonal entry for " +
                                unknown_name(matrix.GRID(i)) +
                                ". Give an unused unknown the diagonal 1, and eliminate "
                                "constraints in place of adding Lagrange multipliers.");
                          scales[i] = 1 / std::sqrt(scales[i]);
                        }
                      });
    const Epetra_Import to_columns(matrix.ColMap(), matrix.RowMap());
    Epetra_Vector column_scales(matrix.ColMap());
    column_scales.Import(scales, to_columns, Insert);
    check_symmetry(matrix, column_scales, scales, to_columns);
    return scales;
  }
} // namespace msxfem::black_box
