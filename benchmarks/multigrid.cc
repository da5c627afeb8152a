#include "multigrid.h"

#include "base/mpi.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>
#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <ml_MultiLevelPreconditioner.h>

namespace msxfem::benchmark
{
  Preconditioner make_ml(const la::Matrix &matrix, const int dim, std::vector<double> rigid_modes)
  {
    const auto modes = std::make_shared<std::vector<double>>(std::move(rigid_modes));
    Teuchos::ParameterList parameters;
    ML_Epetra::SetDefaults("SA", parameters);
    parameters.set("PDE equations", dim);
    parameters.set("null space: type", "pre-computed");
    parameters.set("null space: dimension", dim * (dim + 1) / 2);
    parameters.set("null space: vectors", modes->data());
    parameters.set("aggregation: type", "Uncoupled");
    parameters.set("smoother: type",
                   mpi::size(matrix.communicator()) == 1 ? "symmetric Gauss-Seidel" : "Chebyshev");
    parameters.set("smoother: sweeps", 2);
    parameters.set("coarse: max size", 2000);
    const auto ml = std::make_shared<ML_Epetra::MultiLevelPreconditioner>(
        static_cast<const Epetra_CrsMatrix &>(matrix), parameters);
    return [ml, modes](const la::Vector &r, la::Vector &z)
    { ml->ApplyInverse(static_cast<const Epetra_Vector &>(r), static_cast<Epetra_Vector &>(z)); };
  }

  Preconditioner make_boomeramg(const la::Matrix &matrix, const int dim,
                                const std::vector<double> &column_scales)
  {
    // hypre's objects live until the process ends, which follows the solve.
    HYPRE_Init();
    MPI_Comm communicator = matrix.communicator();
    const int n = matrix.n_rows();
    const int first = matrix.rows().first();
    HYPRE_IJMatrix copy = nullptr;
    HYPRE_IJMatrixCreate(communicator, first, first + n - 1, first, first + n - 1, &copy);
    HYPRE_IJMatrixSetObjectType(copy, HYPRE_PARCSR);
    std::vector<int> own_sizes(n);
    std::vector<int> other_sizes(n);
    for (int i = 0; i < n; ++i)
    {
      const la::Row row = matrix.row(i);
      for (int k = 0; k < row.size; ++k)
        ++(row.columns[k] < n ? own_sizes : other_sizes)[i];
    }
    HYPRE_IJMatrixSetDiagOffdSizes(copy, own_sizes.data(), other_sizes.data());
    HYPRE_IJMatrixInitialize(copy);
    std::vector<int> columns;
    std::vector<double> values;
    for (int i = 0; i < n; ++i)
    {
      la::Row row = matrix.row(i);
      columns.resize(row.size);
      values.resize(row.size);
      for (int k = 0; k < row.size; ++k)
      {
        columns[k] = matrix.columns().global(row.columns[k]);
        values[k] = row.values[k] / (column_scales[i] * column_scales[row.columns[k]]);
      }
      const int global = first + i;
      HYPRE_IJMatrixSetValues(copy, 1, &row.size, &global, columns.data(), values.data());
    }
    HYPRE_IJMatrixAssemble(copy);
    HYPRE_ParCSRMatrix a = nullptr;
    HYPRE_IJMatrixGetObject(copy, reinterpret_cast<void **>(&a));

    std::array<HYPRE_IJVector, 2> vectors = {};
    std::array<HYPRE_ParVector, 2> views = {};
    for (int k = 0; k < 2; ++k)
    {
      HYPRE_IJVectorCreate(communicator, first, first + n - 1, &vectors[k]);
      HYPRE_IJVectorSetObjectType(vectors[k], HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(vectors[k]);
      HYPRE_IJVectorAssemble(vectors[k]);
      HYPRE_IJVectorGetObject(vectors[k], reinterpret_cast<void **>(&views[k]));
    }

    HYPRE_Solver amg = nullptr;
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetNumFunctions(amg, dim);
    HYPRE_BoomerAMGSetStrongThreshold(amg, dim == 2 ? 0.25 : 0.5);
    HYPRE_BoomerAMGSetRelaxType(amg, 8); // symmetric l1 Gauss-Seidel
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetup(amg, a, views[0], views[1]);
    return [=, &column_scales](const la::Vector &r, la::Vector &z)
    {
      for (int i = 0; i < n; ++i)
        z[i] = r[i] / column_scales[i];
      HYPRE_IJVectorSetValues(vectors[0], n, nullptr, z.data());
      HYPRE_ParVectorSetConstantValues(views[1], 0);
      HYPRE_BoomerAMGSolve(amg, a, views[0], views[1]);
      HYPRE_IJVectorGetValues(vectors[1], n, nullptr, z.data());
      for (int i = 0; i < n; ++i)
        z[i] /= column_scales[i];
    };
  }
} // namespace msxfem::benchmark
