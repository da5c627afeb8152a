#include "solver/coarse/extension.h"

#include <unordered_map>

namespace msxfem
{
  namespace
  {
    /// The value at an unknown of the multilinear function that is one at a vertex of `target`.
    double hat(const Entity &target, const Entity &vertex, const Entity &entity,
               const std::array<double, 3> &fraction)
    {
      double value = 1;
      for (int axis = 0; axis < 3; ++axis)
        if (target[axis] % 2 == 1)
        {
          const double t =
              entity[axis] == target[axis] ? fraction[axis] : entity[axis] > target[axis];
          value *= vertex[axis] > target[axis] ? t : 1 - t;
        }
      return value;
    }
  } // namespace

  Dense multilinear(const Skeleton &skeleton, const Entity &target,
                    const std::vector<Entity> &entities)
  {
    const std::vector<Entity> boundary = skeleton.entities_in(CoarseGrid::closure(target), target);
    Dense matrix(skeleton.n_unknowns_of(entities), skeleton.n_unknowns_of(boundary));
    int column = 0;
    for (const Entity &vertex : boundary)
      for (int j = 0; j < skeleton.run(vertex).size; ++j, ++column)
      {
        const Skeleton::Unknown &carrier = skeleton.unknowns[skeleton.run(vertex).first + j];
        if (!carrier.is_carrier)
          continue;
        double *value = matrix.column(column);
        for (const Entity &entity : entities)
          for (int i = skeleton.run(entity).first, end = i + skeleton.run(entity).size; i < end;
               ++i, ++value)
            if (const Skeleton::Unknown &unknown = skeleton.unknowns[i];
                unknown.kind == UnknownKind::standard && unknown.component == carrier.component)
              *value =
                  hat(target, vertex, entity, unknown.fraction) * carrier.scale / unknown.scale;
      }
    return matrix;
  }

  Extension reduced_extension(const Skeleton &skeleton, const Entity &entity,
                              const std::vector<Wirebasket::Entry> &reduced_matrix)
  {
    std::unordered_map<int, int> places;
    for (const IndexBox<3> &box : {IndexBox<3>::at(entity), CoarseGrid::closure(entity)})
      for (const int i : skeleton.unknowns_in(box))
        places.emplace(skeleton.unknowns[i].row, places.size());
    const int n = places.size();
    const int m = skeleton.run(entity).size;
    Dense matrix(n, n);
    for (const Wirebasket::Entry &entry : reduced_matrix)
    {
      const int i = places.at(entry.row);
      const int j = places.at(entry.column);
      matrix(j, i) = matrix(i, j) += entry.value;
    }

    Extension extension{Dense(m, n - m), Dense(m, 0)};
    extension.interpolant.add(-1, matrix.block(0, m, m, n - m));
    const Dense factor = cholesky(matrix.block(0, 0, m, m));
    solve_triangular(factor, false, extension.interpolant);
    solve_triangular(factor, true, extension.interpolant);
    return extension;
  }

  Extension algebraic_extension(const Skeleton &skeleton, const Entity &entity,
                                const bool with_modes)
  {
    const Skeleton::Run run = skeleton.run(entity);
    Extension extension{multilinear(skeleton, entity, {entity}), Dense(run.size, 0)};
    if (!with_modes || !is_enriched(skeleton, entity))
      return extension;
    std::vector<int> free;
    for (int i = 0; i < run.size; ++i)
      if (!skeleton.unknowns[run.first + i].is_fixed)
        free.push_back(i);
    extension.modes.reinit(run.size, free.size());
    for (std::size_t j = 0; j < free.size(); ++j)
      extension.modes(free[j], j) = 1;
    return extension;
  }

  bool is_enriched(const Skeleton &skeleton, const Entity &entity)
  {
    for (const Entity &part : CoarseGrid::closure(entity))
      for (int i = skeleton.run(part).first, end = i + skeleton.run(part).size; i < end; ++i)
        if (skeleton.unknowns[i].kind != UnknownKind::standard)
          return true;
    return false;
  }
} // namespace msxfem
