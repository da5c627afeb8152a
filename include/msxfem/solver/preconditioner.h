#pragma once

#include <msxfem/solver/solver.h>

namespace dealii
{
  template <typename>
  class SparseMatrix;
  template <typename>
  class Vector;
} // namespace dealii

namespace msxfem
{
  /// What one row of the caller's matrix stands for.
  struct UnknownLabel
  {
    /// Of its node. The third coordinate is not read in 2D.
    std::array<double, 3> position = {};

    /// 0 for x, 1 for y, 2 for z. The largest decides the dimension.
    unsigned int component = 0;
    UnknownKind kind = UnknownKind::standard;

    /// A standard unknown times its scale is a displacement.
    double scale = 1;
  };

  /// The symmetric matrix of one finite element.
  struct ElementMatrix
  {
    /// Global row numbers.
    std::vector<int> unknowns;

    /// Row by row, with both triangles.
    std::vector<double> values;
  };

  /// The multiscale method for a stiffness matrix that another code has assembled, as a
  /// preconditioner for deal.II's SolverCG and SolverGMRES or as a solver of its own.
  ///
  /// K must be symmetric positive definite. Its rows may be in any order and on any rank. A row
  /// that has nothing but its diagonal counts as constrained. MPI must be running, and every member
  /// is collective.
  class MultiscalePreconditioner
  {
  public:
    struct AdditionalData
    {
      /// One for each row of this rank, in the order of those rows. Nothing else is required.
      std::vector<UnknownLabel> unknowns;

      /// The node spacings along a coarse cell. Zero takes 8 in 2D and 4 in 3D. It is doubled along
      /// an axis where an element reaches across a coarse cell.
      std::array<unsigned int, 3> coarsening_ratio = {};

      /// `vmult` needs the method `cg`; `solve` takes any.
      SolverSettings settings;

      /// The element matrices that sum to K, each on any one rank. Their constrained rows and
      /// columns are not read. With them, the adaptive coarse spaces are smaller.
      std::vector<ElementMatrix> local_matrices;

      /// For the vertex space: the matrices of rods along the edges of the elements, and in 3D also
      /// of membranes on their faces, each on any one rank and without constraints. Only those on
      /// coarse edges and faces are read. Without them, the space interpolates linearly there.
      std::vector<ElementMatrix> edge_matrices;
    };

    /// Called after each iteration of solve(), with |f - K d| / |f|.
    using Monitor = std::function<void(unsigned int iteration, double residual)>;

    MultiscalePreconditioner();
    ~MultiscalePreconditioner();

    /// Copies what it needs, so neither argument has to live on. Throws InputError on all ranks.
    void initialize(const Epetra_CrsMatrix &matrix, const AdditionalData &data);
    void initialize(const dealii::TrilinosWrappers::SparseMatrix &matrix,
                    const AdditionalData &data);
    void initialize(const dealii::SparseMatrix<double> &matrix, const AdditionalData &data);

    /// Applies a symmetric positive definite approximation of the inverse of K. Vectors are
    /// distributed like the rows of K, without ghosts.
    void vmult(Epetra_Vector &dst, const Epetra_Vector &src) const;
    void vmult(dealii::TrilinosWrappers::MPI::Vector &dst,
               const dealii::TrilinosWrappers::MPI::Vector &src) const;
    void vmult(dealii::Vector<double> &dst, const dealii::Vector<double> &src) const;

    /// Solves K d = f by the method of the settings, and overwrites d. The tolerance and the report
    /// are about the residual of the system as it was given.
    SolverReport solve(const Epetra_Vector &f, Epetra_Vector &d, const Monitor &monitor = {}) const;
    SolverReport solve(const dealii::TrilinosWrappers::MPI::Vector &f,
                       dealii::TrilinosWrappers::MPI::Vector &d, const Monitor &monitor = {}) const;
    SolverReport solve(const dealii::Vector<double> &f, dealii::Vector<double> &d,
                       const Monitor &monitor = {}) const;

    int n_coarse_unknowns() const;

  private:
    struct Implementation;
    const Implementation &initialized() const;

    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
