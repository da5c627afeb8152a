#include "solver/patch_smoother.h"

namespace msxfem
{
  PatchSmoother::PatchSmoother(const Skeleton &skeleton, const SchurComplement &schur)
      : skeleton(skeleton)
  {
    std::map<std::vector<const void *>, std::shared_ptr<const PanelMatrix<float>>> known;
    PanelMatrix<double> work;
    for (const Entity &vertex : skeleton.owned_entities)
    {
      if (CoarseGrid::dimension(vertex) > 0)
        continue;
      const IndexBox<3> star = skeleton.grid.star(vertex);
      const std::vector<Entity> entities = skeleton.entities_in(star);
      for (const Entity &entity : entities)
        runs.push_back(skeleton.run(entity));

      const std::vector<const void *> signature = schur.signature(vertex);
      auto &factor = known[signature];
      if (!factor || signature.empty())
      {
        work.reinit(skeleton.n_unknowns_of(entities));
        for (const Entity &cell : star)
          if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
            schur.add_part(cell, entities, work);
        work.eliminate(work.size());
        const auto rounded = std::make_shared<PanelMatrix<float>>(&arena);
        rounded->assign(work);
        factor = rounded;
      }
      patches.push_back({factor, int(entities.size())});
    }
  }

  void PatchSmoother::apply(const Epetra_Vector &residual, Epetra_Vector &correction) const
  {
    skeleton.with_ghosts(residual, local_residual);
    local_correction.assign(local_residual.size(), 0.);
    std::vector<double> x;
    auto first_run = runs.begin();
    for (const Patch &patch : patches)
    {
      x.assign(patch.factor->size(), 0.);
      double *next = x.data();
      for (auto run = first_run; run != first_run + patch.n_runs; ++run)
        for (int i = 0; i < run->size; ++i)
          *next++ = local_residual[run->first + i];
      patch.factor->solve(x.data());
      next = x.data();
      for (auto run = first_run; run != first_run + patch.n_runs; ++run)
        for (int i = 0; i < run->size; ++i)
          local_correction[run->first + i] += *next++;
      first_run += patch.n_runs;
    }
    skeleton.sum_into(local_correction, correction);
  }

  std::size_t PatchSmoother::n_bytes() const
  {
    std::size_t bytes = 0;
    for (const Patch &patch : patches)
      bytes += patch.factor->n_bytes() / patch.factor.use_count();
    return bytes;
  }
} // namespace msxfem
