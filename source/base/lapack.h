#pragma once

/// The BLAS and LAPACK routines in use. Matrices are column-major.
extern "C"
{
  void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *,
              const double *, const int *, const double *, const int *, const double *, double *,
              const int *);
  void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
              const int *, const double *, double *, const int *);
  void dtrsm_(const char *, const char *, const char *, const char *, const int *, const int *,
              const double *, const double *, const int *, double *, const int *);
  void dpotrf_(const char *, const int *, double *, const int *, int *);
  void dpstrf_(const char *, const int *, double *, const int *, int *, int *, const double *,
               double *, int *);
  void dsyevx_(const char *, const char *, const char *, const int *, double *, const int *,
               const double *, const double *, const int *, const int *, const double *, int *,
               double *, double *, const int *, double *, const int *, int *, int *, int *);
}
