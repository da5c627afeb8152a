#pragma once

#include "base/mpi.h"
#include "solver/black_box/grid.h"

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
    Layout(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns,
           const Placement &placement);

    /// For any of the caller's numbers.
    std::vector<Image> images_of(const la::Map &numbers) const;

    /// The solver's matrix.
    la::Matrix transform(const la::Matrix &matrix) const;

    /// From a right-hand side of the caller to one of the solver.
    la::Vector load_for_solver(const la::Vector &load) const;

    /// From a solution of the solver to a view of one of the caller.
    void solution_for_caller(const la::Vector &solution, la::Vector result) const;

    /// The norm that a load or residual of the solver has in the caller's system.
    double callers_norm(const la::Vector &residual) const;

    CoarseGrid grid;

    /// For the solver's rows on this rank.
    std::vector<Wirebasket::Label> labels;
    la::Map map;

    /// For the caller's rows on this rank. Both this and `labels` serve the set-up only.
    std::vector<Image> images;

  private:
    /// Fills `labels`, and returns the caller's number of each.
    std::vector<int> move_labels(const std::vector<UnknownLabel> &unknowns);

    la::Map callers_map;
    MPI_Comm communicator;

    /// To the solver's order, under the caller's numbers.
    la::Transfer mover;
    std::vector<double> moved_scales;
  };
} // namespace msxfem::black_box
