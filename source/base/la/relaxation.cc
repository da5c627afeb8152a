#include "base/la/relaxation.h"

#include "base/mpi.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>
#include <Ifpack_AdditiveSchwarz.h>
#include <Ifpack_ILU.h>
#include <Ifpack_PointRelaxation.h>

namespace msxfem::la
{
  namespace
  {
    void set_up(Ifpack_Preconditioner &inverse, Teuchos::ParameterList &parameters)
    {
      inverse.SetParameters(parameters);
      inverse.Initialize();
      inverse.Compute();
    }
  } // namespace

  Relaxation Relaxation::gauss_seidel(const Matrix &matrix)
  {
    Relaxation result;
    result.inverse =
        std::make_shared<Ifpack_PointRelaxation>(&static_cast<const Epetra_CrsMatrix &>(matrix));
    Teuchos::ParameterList parameters;
    parameters.set("relaxation: type", "symmetric Gauss-Seidel");
    parameters.set("relaxation: use l1", true);
    set_up(*result.inverse, parameters);
    return result;
  }

  Relaxation Relaxation::ilu(const Matrix &matrix, const double shift)
  {
    const Epetra_CrsMatrix &entries = matrix;
    const auto schwarz = std::make_shared<Ifpack_AdditiveSchwarz<Ifpack_ILU>>(
        const_cast<Epetra_CrsMatrix *>(&entries), 1);
    Teuchos::ParameterList parameters;
    parameters.set("fact: level-of-fill", 0);
    parameters.set("fact: relative threshold", 1 + shift);
    parameters.set("schwarz: combine mode", "Zero");
    parameters.set("schwarz: compute condest", false);
    set_up(*schwarz, parameters);

    const Epetra_Vector &pivots = schwarz->Inverse()->D();
    const bool is_broken =
        !std::all_of(pivots.Values(), pivots.Values() + pivots.MyLength(),
                     [](const double inverse) { return inverse > 0 && inverse < 1e14; });
    Relaxation result;
    result.inverse = schwarz;
    result.has_bad_pivot = mpi::max(is_broken, matrix.communicator()) > 0;
    return result;
  }

  void Relaxation::vmult(Vector &correction, const Vector &residual) const
  {
    inverse->ApplyInverse(static_cast<const Epetra_Vector &>(residual),
                          static_cast<Epetra_Vector &>(correction));
  }
} // namespace msxfem::la
