#include "solver/smoothers/ilu_smoother.h"

#include "base/mpi.h"
#include "base/sparse.h"

#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>

namespace msxfem
{
  namespace
  {
    /// Beyond this the factorisation is little more than a damped Jacobi step.
    constexpr double largest_shift = 4;
  } // namespace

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
