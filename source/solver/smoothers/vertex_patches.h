#pragma once

#include "solver/skeleton/schur_complement.h"

namespace msxfem
{
  /// Additive Schwarz on the skeleton: for each coarse vertex, an exact solve on it and the edges
  /// and faces that meet there. That is an exact solve on the coarse cells round the vertex, so
  /// patches overlap by a whole coarse cell, hold every cut cell whole, and do not depend on how
  /// the ranks divide the mesh. Smaller patches are cheaper, but where fronts crowd in 3D they need
  /// three times the iterations.
  class VertexPatches
  {
  public:
    /// Takes the factors of the patches without a new cell away from `earlier`. With `consumes`, it
    /// releases each Schur complement after its last patch, and the next ones take its memory.
    VertexPatches(const Skeleton &skeleton, SchurComplement &schur, bool consumes,
                  VertexPatches *earlier = nullptr);

    /// Factorises again where a cell is new.
    void update(const SchurComplement &schur);

    /// Collective.
    void apply(const la::Vector &residual, la::Vector &correction) const;

    /// What one application reads.
    std::size_t n_bytes() const;

  private:
    struct Patch
    {
      /// Computed in double precision, which slivers need, and then rounded.
      std::shared_ptr<PanelMatrix<float>> factor;
      std::vector<int> unknowns;
      Entity vertex;
    };

    /// Reuses the memory of a factor that no other patch shares.
    void factorise(const SchurComplement &schur, Patch &patch, PanelMatrix<double> &work);

    const Skeleton &skeleton;

    /// That of the Schur complements.
    std::shared_ptr<Arena> arena;
    std::pmr::memory_resource *memory;
    std::vector<Patch> patches;
    mutable std::vector<double> local_residual;
    mutable std::vector<double> local_correction;
  };
} // namespace msxfem
