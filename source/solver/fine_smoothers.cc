#include "solver/fine_smoothers.h"

#include "base/mpi.h"
#include "base/sparse.h"

#include <Epetra_Import.h>
#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>
#include <Ifpack_PointRelaxation.h>

namespace msxfem
{
  namespace
  {
    /// Beyond this the factorisation is little more than a damped Jacobi step.
    constexpr double largest_shift = 4;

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

  IluSmoother::IluSmoother(const Epetra_CrsMatrix &matrix) : matrix(matrix)
  {
    factorise();
  }

  IluSmoother::~IluSmoother() = default;

  void IluSmoother::factorise()
  {
    while (true)
    {
      // With overlap, the unknowns at a tip are factorised together on whichever ranks they lie.
      auto schwarz = std::make_unique<Ifpack_AdditiveSchwarz<Ifpack_ILU>>(
          const_cast<Epetra_CrsMatrix *>(&matrix), 1);
      Teuchos::ParameterList parameters;
      parameters.set("fact: level-of-fill", 0);
      parameters.set("fact: relative threshold", 1 + shift);
      parameters.set("schwarz: combine mode", "Zero");
      parameters.set("schwarz: compute condest", false);
      schwarz->SetParameters(parameters);
      schwarz->Initialize();
      schwarz->Compute();

      const Epetra_Vector &pivots = schwarz->Inverse()->D();
      const bool is_broken =
          !std::all_of(pivots.Values(), pivots.Values() + pivots.MyLength(),
                       [](const double inverse) { return inverse > 0 && inverse < 1e14; });
      ilu = std::move(schwarz);
      if (mpi::max(is_broken, communicator_of(matrix.RowMap())) == 0 || shift > 1e3)
        return;
      raise_shift();
    }
  }

  void IluSmoother::step(Epetra_Vector &residual, Epetra_Vector &x)
  {
    Epetra_Vector correction(x.Map());
    Epetra_Vector change(x.Map());
    while (true)
    {
      ilu->ApplyInverse(residual, correction);
      matrix.Multiply(false, correction, change);
      const double descent = dot(correction, residual);
      const double curvature = dot(correction, change);
      const bool lowers_energy = 2 * descent >= curvature;
      if (lowers_energy || shift > largest_shift)
      {
        const double length = lowers_energy ? 1 : descent / curvature;
        x.Update(length, correction, 1.);
        residual.Update(-length, change, 1.);
        return;
      }
      raise_shift();
      factorise();
    }
  }
} // namespace msxfem
