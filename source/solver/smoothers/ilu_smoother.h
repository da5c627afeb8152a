#pragma once

#include <Epetra_CrsMatrix.h>
#include <Epetra_Vector.h>

#include <memory>

class Ifpack_Preconditioner;

namespace msxfem
{
  /// Steps of ILU(0) that cannot diverge. On XFEM matrices the plain factorisation may meet
  /// negative pivots, or amplify the error. Either is answered by raising the diagonal and
  /// factorising again.
  class IluSmoother
  {
  public:
    /// Collective.
    explicit IluSmoother(const Epetra_CrsMatrix &matrix);
    ~IluSmoother();

    /// Takes a step that lowers the error's energy, and updates the residual. Collective.
    void step(Epetra_Vector &residual, Epetra_Vector &x);

  private:
    void factorise();
    void raise_shift() { shift = shift == 0 ? 0.01 : 2 * shift; }

    const Epetra_CrsMatrix &matrix;
    std::unique_ptr<Ifpack_Preconditioner> ilu;
    double shift = 0;
  };
} // namespace msxfem
