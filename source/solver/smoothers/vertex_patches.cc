#include "solver/smoothers/vertex_patches.h"

namespace msxfem
{
  namespace
  {
    /// The axis across which a patch is cheapest to part into two halves and the plane between.
    int best_cut(const Skeleton &skeleton, const Entity &vertex, const std::vector<Entity> &star)
    {
      std::array<double, 3> costs = {};
      for (int axis = 0; axis < skeleton.grid.dim; ++axis)
      {
        std::array<double, 3> sizes = {};
        for (const Entity &entity : star)
          sizes[1 + entity[axis] - vertex[axis]] += skeleton.run(entity).size;
        const auto [below, plane, above] = sizes;
        costs[axis] = std::pow(below + plane, 3) + std::pow(above + plane, 3) - std::pow(plane, 3);
      }
      return std::min_element(costs.begin(), costs.begin() + skeleton.grid.dim) - costs.begin();
    }

    /// For each owned vertex, the cells that no later one touches.
    std::map<Entity, std::vector<Entity>> cells_by_last_vertex(const Skeleton &skeleton)
    {
      std::map<Entity, Entity> last;
      for (const Entity &vertex : skeleton.owned_entities)
        if (CoarseGrid::dimension(vertex) == 0)
          for (const Entity &cell : skeleton.grid.star(vertex))
            if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
              last[cell] = vertex;
      std::map<Entity, std::vector<Entity>> cells;
      for (const auto &[cell, vertex] : last)
        cells[vertex].push_back(cell);
      return cells;
    }

    /// The unknowns of a patch in the order of nested dissection, which halves the work in 3D.
    std::vector<int> dissected_star(const Skeleton &skeleton, const Entity &vertex)
    {
      std::vector<Entity> star = skeleton.entities_in(skeleton.grid.star(vertex));
      const int cut = best_cut(skeleton, vertex, star);
      const auto turn = [&](const Entity &entity)
      {
        int key = 0;
        for (const int axis : {cut, (cut + 1) % 3, (cut + 2) % 3})
          key = 3 * key + (entity[axis] == vertex[axis] ? 2 : int(entity[axis] > vertex[axis]));
        return key;
      };
      std::sort(star.begin(), star.end(),
                [&](const Entity &a, const Entity &b) { return turn(a) < turn(b); });
      return skeleton.unknowns_of(star);
    }
  } // namespace

  VertexPatches::VertexPatches(const Skeleton &skeleton, SchurComplement &schur,
                               const bool consumes, VertexPatches *earlier)
      : skeleton(skeleton), arena(schur.arena),
        memory(earlier ? std::pmr::get_default_resource() : arena.get())
  {
    std::map<std::vector<const void *>, std::shared_ptr<PanelMatrix<float>>> known;
    const std::map<Entity, std::vector<Entity>> finished =
        consumes ? cells_by_last_vertex(skeleton) : std::map<Entity, std::vector<Entity>>();
    PanelMatrix<double> work;
    patches.reserve(earlier ? earlier->patches.size() : 0);
    for (const Entity &vertex : skeleton.owned_entities)
    {
      if (CoarseGrid::dimension(vertex) > 0)
        continue;
      Patch &patch = patches.emplace_back(Patch{nullptr, dissected_star(skeleton, vertex), vertex});
      if (earlier && !schur.has_new_cell(skeleton.grid.star(vertex)))
      {
        patch.factor = std::move(earlier->patches[patches.size() - 1].factor);
        continue;
      }
      const std::vector<const void *> signature = schur.signature(vertex);
      if (const auto found = known.find(signature); found != known.end())
        patch.factor = found->second;
      else
        factorise(schur, patch, work);
      if (!signature.empty())
        known[signature] = patch.factor;
      if (const auto cells = finished.find(vertex); cells != finished.end())
        for (const Entity &cell : cells->second)
          schur.release(cell);
    }
  }

  void VertexPatches::factorise(const SchurComplement &schur, Patch &patch,
                                PanelMatrix<double> &work)
  {
    schur.extract(patch.vertex, patch.unknowns, work);
    work.eliminate(work.size());
    if (patch.factor.use_count() != 1)
      patch.factor = std::make_shared<PanelMatrix<float>>(memory);
    patch.factor->assign(work);
  }

  void VertexPatches::update(const SchurComplement &schur)
  {
    PanelMatrix<double> work;
    for (Patch &patch : patches)
      if (schur.has_new_cell(skeleton.grid.star(patch.vertex)))
        factorise(schur, patch, work);
  }

  void VertexPatches::apply(const la::Vector &residual, la::Vector &correction) const
  {
    skeleton.with_ghosts(residual, local_residual);
    local_correction.assign(local_residual.size(), 0.);
    std::vector<double> x;
    for (const Patch &patch : patches)
    {
      gather(patch.unknowns, local_residual.data(), patch.factor->size(), x);
      patch.factor->solve(x.data());
      scatter(patch.unknowns, x, local_correction.data());
    }
    skeleton.sum_into(local_correction, correction);
  }

  std::size_t VertexPatches::n_bytes() const
  {
    std::size_t bytes = 0;
    for (const Patch &patch : patches)
      bytes += patch.factor->n_bytes() / patch.factor.use_count();
    return bytes;
  }
} // namespace msxfem
