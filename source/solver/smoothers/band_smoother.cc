#include "solver/smoothers/band_smoother.h"

#include "base/sparse.h"

#include <Epetra_Import.h>
#include <Ifpack_PointRelaxation.h>

namespace msxfem
{
  namespace
  {
    /// The rows of the nodes that have an enriched unknown. A node's unknowns are consecutive.
    std::vector<int> band_rows(const std::vector<Wirebasket::Label> &labels)
    {
      std::vector<int> rows;
      for (std::size_t first = 0, end = 0; first < labels.size(); first = end)
      {
        bool is_enriched = false;
        for (; end < labels.size() && labels[end].entity == labels[first].entity &&
               labels[end].fraction == labels[first].fraction;
             ++end)
          is_enriched |= labels[end].kind != UnknownKind::standard;
        for (std::size_t i = first; i < end && is_enriched; ++i)
          rows.push_back(i);
      }
      return rows;
    }
  } // namespace

  BandSmoother::BandSmoother(const Epetra_CrsMatrix &matrix,
                             const std::vector<Wirebasket::Label> &labels)
      : gauss_seidel(std::make_unique<Ifpack_PointRelaxation>(&matrix)), rows(band_rows(labels)),
        map(std::make_unique<Epetra_Map>(
            contiguous_map(rows.size(), communicator_of(matrix.RowMap()))))
  {
    // Between ranks a sweep is a Jacobi step, which the l1 diagonal keeps convergent.
    Teuchos::ParameterList parameters;
    parameters.set("relaxation: type", "symmetric Gauss-Seidel");
    parameters.set("relaxation: use l1", true);
    gauss_seidel->SetParameters(parameters);
    gauss_seidel->Initialize();
    gauss_seidel->Compute();

    Epetra_Vector own_numbers(matrix.RowMap());
    own_numbers.PutScalar(-1);
    for (std::size_t i = 0; i < rows.size(); ++i)
      own_numbers[rows[i]] = map->GID(int(i));
    Epetra_Vector numbers(matrix.ColMap());
    numbers.Import(own_numbers, Epetra_Import(matrix.ColMap(), matrix.RowMap()), Insert);
    SparseRows part;
    for (const int i : rows)
    {
      const Row row(matrix, i);
      for (int k = 0; k < row.size; ++k)
        if (numbers[row.columns[k]] >= 0)
          part.add(numbers[row.columns[k]], row.values[k]);
      part.end_row();
    }
    band = DirectSolver::create(*part.to_matrix(*map, *map));
  }

  BandSmoother::~BandSmoother() = default;

  void BandSmoother::sweep(const Epetra_Vector &residual, Epetra_Vector &x) const
  {
    Epetra_Vector correction(x.Map());
    gauss_seidel->ApplyInverse(residual, correction);
    x.Update(1., correction, 1.);
  }

  void BandSmoother::solve_band(const Epetra_Vector &residual, Epetra_Vector &x) const
  {
    Epetra_Vector part(*map);
    Epetra_Vector correction(*map);
    for (std::size_t i = 0; i < rows.size(); ++i)
      part[i] = residual[rows[i]];
    band->solve(part, correction);
    for (std::size_t i = 0; i < rows.size(); ++i)
      x[rows[i]] += correction[i];
  }
} // namespace msxfem
