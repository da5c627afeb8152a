#pragma once

#include "base/mpi.h"
#include "solver/black_box/grid.h"

#include <Epetra_Import.h>

namespace msxfem::black_box
{
  /// What became of one of the caller's unknowns.
  struct Image
  {
    /// Its number in the solver's matrix.
    int row;
    Place place;

    /// The caller's unknown over the solver's.
    double scale;
    bool is_constrained;
  };

  /// The change from the caller's unknowns to the solver's: scaled to a unit diagonal, moved to the
  /// rank of their coarse cell, and numbered node by node in it. Every member is collective.
  class Layout
  {
  public:
    Layout(const Epetra_CrsMatrix &matrix, const std::vector<UnknownLabel> &unknowns,
           const Placement &placement);

    /// For any of the caller's numbers.
    std::vector<Image> images_of(const Epetra_BlockMap &numbers) const;

    /// The solver's matrix.
    std::unique_ptr<Epetra_CrsMatrix> transform(const Epetra_CrsMatrix &matrix) const;

    /// From a right-hand side of the caller to one of the solver.
    Epetra_Vector load_for_solver(const Epetra_Vector &load) const;

    /// From a solution of the solver to one of the caller.
    void solution_for_caller(const Epetra_Vector &solution, Epetra_Vector &result) const;

    /// The norm that a load or residual of the solver has in the caller's system.
    double callers_norm(const Epetra_Vector &residual) const;

    CoarseGrid grid;

    /// For the solver's rows on this rank.
    std::vector<Wirebasket::Label> labels;
    std::unique_ptr<Epetra_Map> map;

    /// For the caller's rows on this rank. Both this and `labels` serve the set-up only.
    std::vector<Image> images;

  private:
    /// Fills `labels`, and returns the caller's number of each.
    std::vector<int> move_labels(const std::vector<UnknownLabel> &unknowns);

    Epetra_Map callers_map;
    MPI_Comm communicator;

    /// To the solver's order, under the caller's numbers.
    std::unique_ptr<Epetra_Import> mover;
    std::unique_ptr<Epetra_Vector> moved_scales;
  };
} // namespace msxfem::black_box
