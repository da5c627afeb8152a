#pragma once

#include "base/la/matrix.h"

class Ifpack_Preconditioner;

namespace msxfem::la
{
  /// One of Trilinos' approximate inverses. The matrix must outlive it. Every member is collective.
  class Relaxation
  {
  public:
    /// A symmetric sweep. Between ranks it is a Jacobi step, which an l1 diagonal keeps convergent.
    static Relaxation gauss_seidel(const Matrix &matrix);

    /// ILU(0) with the diagonal times 1 + shift, and one layer of overlap between the ranks.
    static Relaxation ilu(const Matrix &matrix, double shift);

    /// Whether a factorisation met a pivot that is not positive, on any rank.
    bool is_broken() const { return has_bad_pivot; }

    void vmult(Vector &correction, const Vector &residual) const;

  private:
    std::shared_ptr<Ifpack_Preconditioner> inverse;
    bool has_bad_pivot = false;
  };
} // namespace msxfem::la
