#include "solver/coarse/coarse_basis.h"

#include "base/la/matrix.h"
#include "solver/coarse/modes.h"

namespace msxfem
{
  CoarseBasis::CoarseBasis(const Skeleton &skeleton, const SchurComplement &schur,
                           const Wirebasket &wirebasket, const SolverSettings &settings)
      : skeleton(skeleton), is_vertex_space(settings.coarse_space == CoarseSpace::vertex),
        movable(skeleton, settings.coarse_space), blocks(skeleton.grid.entities().size())
  {
    ModeFinder finder(skeleton, schur, movable, settings);
    const auto find_extension = [&](const Entity &entity)
    {
      if (is_vertex_space && wirebasket.reduced_matrix)
        return reduced_extension(skeleton, entity, wirebasket.reduced_matrix(entity));
      if (is_vertex_space || !wirebasket.local_matrices_are_free)
        return algebraic_extension(skeleton, entity, !is_vertex_space);
      return finder.extension(entity);
    };
    std::array<std::vector<Entity>, 3> levels;
    std::array<std::vector<Extension>, 3> extensions;
    mpi::share_errors(skeleton.communicator,
                      [&]
                      {
                        for (const Entity &entity : skeleton.owned_entities)
                        {
                          const int level = CoarseGrid::dimension(entity);
                          levels[level].push_back(entity);
                          if (level > 0)
                            extensions[level].push_back(find_extension(entity));
                        }
                      });

    for (const Entity &vertex : levels[0])
      start_vertex(vertex);
    for (int level = 1; level < skeleton.grid.dim; ++level)
    {
      share(levels[level - 1]);
      for (std::size_t i = 0; i < levels[level].size(); ++i)
        extend(levels[level][i], std::exchange(extensions[level][i], {}));
    }
    number_functions();
    share(skeleton.owned_entities);
    separate_constraints();
    share(skeleton.owned_entities);
  }

  std::vector<int> CoarseBasis::origins(const Entity &entity) const
  {
    std::vector<int> unknowns;
    for (const Entity &part : CoarseGrid::closure(entity))
      if (CoarseGrid::dimension(part) > 0)
        unknowns.resize(unknowns.size() + block(part).n_own, -1);
      else
        for (int i = skeleton.run(part).first, end = i + skeleton.run(part).size; i < end; ++i)
          if (is_vertex_space ? skeleton.unknowns[i].is_carrier : movable.contains(i))
            unknowns.push_back(i);
    return unknowns;
  }

  void CoarseBasis::start_vertex(const Entity &vertex)
  {
    const Skeleton::Run run = skeleton.run(vertex);
    const std::vector<int> own = origins(vertex);
    Block &result = block(vertex);
    result.n_own = own.size();
    result.values.reinit(run.size, own.size());
    for (int j = 0; j < result.n_own; ++j)
      for (int i = 0; i < run.size; ++i)
      {
        // On a mesh that does not follow the coarse grid, a vertex may have several nodes.
        const Skeleton::Unknown &origin = skeleton.unknowns[own[j]];
        const Skeleton::Unknown &unknown = skeleton.unknowns[run.first + i];
        if (origin.is_carrier && unknown.kind == UnknownKind::standard &&
            unknown.component == origin.component)
          result.values(i, j) = 1 / unknown.scale;
        else if (run.first + i == own[j])
          result.values(i, j) = 1;
      }
  }

  void CoarseBasis::extend(const Entity &entity, const Extension &extension)
  {
    Block &result = block(entity);
    result.n_own = extension.modes.n_columns;
    result.values = product("NN", extension.interpolant, boundary_values(entity));
    int first_own = 0;
    for (const Entity &part : CoarseGrid::closure(entity))
    {
      if (part == entity)
        break;
      first_own += block(part).n_own;
    }
    std::copy(extension.modes.values.begin(), extension.modes.values.end(),
              result.values.column(first_own));
  }

  Dense CoarseBasis::boundary_values(const Entity &entity) const
  {
    const IndexBox<3> closure = CoarseGrid::closure(entity);
    std::array<int, 28> first_columns = {};
    int n_rows = 0;
    int k = 0;
    for (const Entity &part : closure)
    {
      first_columns[k + 1] = first_columns[k] + block(part).n_own;
      n_rows += part == entity ? 0 : skeleton.run(part).size;
      ++k;
    }
    Dense result(n_rows, first_columns[k]);
    int row = 0;
    for (const Entity &part : closure)
    {
      if (part == entity)
        continue;
      const Dense &values = block(part).values;
      int column = 0;
      for (const Entity &start : CoarseGrid::closure(part))
        for (int j = 0; j < block(start).n_own; ++j)
          std::copy_n(values.column(column++), values.n_rows,
                      result.column(first_columns[closure.position(start)] + j) + row);
      row += values.n_rows;
    }
    return result;
  }

  std::vector<int> CoarseBasis::functions_on(const Entity &entity) const
  {
    std::vector<int> numbers;
    for (const Entity &part : CoarseGrid::closure(entity))
      for (int j = 0; j < block(part).n_own; ++j)
        numbers.push_back(block(part).first + j);
    return numbers;
  }

  void CoarseBasis::share(const std::vector<Entity> &entities)
  {
    skeleton.share(
        entities, 1,
        [&](const Entity &entity, mpi::Message &message)
        {
          const Block &own = block(entity);
          message.write(std::array{own.n_own, own.first, own.values.n_rows, own.values.n_columns});
          message.write(own.values.values);
        },
        [&](const Entity &entity, mpi::Message &message)
        {
          const auto sizes = message.read<std::array<int, 4>>();
          block(entity) = {sizes[0], sizes[1], Dense(sizes[2], sizes[3])};
          block(entity).values.values = message.read_vector<double>();
        });
  }

  void CoarseBasis::number_functions()
  {
    int n = 0;
    for (const Entity &entity : skeleton.owned_entities)
      n += block(entity).n_own;
    map = la::Map::contiguous(n, skeleton.communicator);
    n = map.first();
    for (const Entity &entity : skeleton.owned_entities)
      block(entity).first = std::exchange(n, n + block(entity).n_own);
  }

  void CoarseBasis::separate_constraints()
  {
    la::SparseRows rows;
    for (const Entity &entity : skeleton.owned_entities)
    {
      Dense &values = block(entity).values;
      const int first = skeleton.run(entity).first;
      const std::vector<int> from = origins(entity);
      const auto is_fixed = [&](const int i) { return i >= 0 && skeleton.unknowns[i].is_fixed; };
      const bool has_constraint = std::any_of(from.begin(), from.end(), is_fixed);
      const std::vector<int> numbers = has_constraint ? functions_on(entity) : std::vector<int>();

      // The modes were found with these vertices at rest, so they are lifted linearly.
      Dense lifted;
      if (has_constraint)
        lifted =
            is_vertex_space || CoarseGrid::dimension(entity) == 0
                ? values
                : product("NN", multilinear(skeleton, entity, {entity}), boundary_values(entity));
      for (int i = 0; i < values.n_rows; ++i)
      {
        for (int j = 0; j < values.n_columns && (has_constraint || is_fixed(first + i)); ++j)
        {
          if (is_fixed(from[j]) && !is_fixed(first + i) && lifted(i, j) != 0)
            rows.add(numbers[j], lifted(i, j));
          if ((is_fixed(from[j]) || is_fixed(first + i)) && from[j] != first + i)
            values(i, j) = 0;
        }
        rows.end_row();
      }
    }
    lifting = rows.to_matrix(skeleton.map, map);
  }
} // namespace msxfem
