#include "solver/coarse/coarse_basis.h"

#include "base/la/matrix.h"
#include "solver/coarse/modes.h"

namespace msxfem
{
  CoarseBasis::CoarseBasis(const Skeleton &skeleton, const SchurComplement &schur,
                           const Wirebasket &wirebasket, const SolverSettings &settings,
                           CoarseBasis *earlier)
      : skeleton(skeleton), settings(settings),
        is_vertex_space(settings.coarse_space == CoarseSpace::vertex),
        has_modes(!is_vertex_space && wirebasket.local_matrices_are_free),
        movable(skeleton, settings.coarse_space),
        blocks(earlier ? std::move(earlier->blocks) : std::vector<Block>(skeleton.region.size()))
  {
    ModeFinder finder(skeleton, schur, movable, settings);
    const auto find_extension = [&](const Entity &entity)
    {
      if (is_vertex_space && wirebasket.reduced_matrix)
        return reduced_extension(skeleton, entity, wirebasket.reduced_matrix(entity));
      if (!has_modes)
        return algebraic_extension(skeleton, entity, !is_vertex_space);
      return finder.extension(entity);
    };
    extensions = earlier ? std::move(earlier->extensions)
                         : std::vector<Extension>(skeleton.owned_entities.size());
    const auto find_extensions = [&]
    {
      for (std::size_t i = 0; i < extensions.size(); ++i)
      {
        const Entity &entity = skeleton.owned_entities[i];
        const bool is_vertex = CoarseGrid::dimension(entity) == 0;
        block(entity).is_new = !earlier || finder.is_outdated(entity);
        if (block(entity).is_new && !is_vertex)
          extensions[i] = find_extension(entity);
      }
    };
    mpi::share_errors(skeleton.communicator, find_extensions);
    build(wirebasket.allows_updates);
  }

  void CoarseBasis::update(const SchurComplement &schur)
  {
    ModeFinder finder(skeleton, schur, movable, settings);
    const auto renew_extensions = [&]
    {
      for (std::size_t i = 0; i < extensions.size(); ++i)
      {
        const Entity &entity = skeleton.owned_entities[i];
        block(entity).is_new =
            has_modes && CoarseGrid::dimension(entity) > 0 && finder.is_outdated(entity);
        if (block(entity).is_new)
          extensions[i] = finder.extension(entity);
      }
    };
    mpi::share_errors(skeleton.communicator, renew_extensions);
    build(true);
  }

  bool CoarseBasis::is_new_round(const Entity &cell) const
  {
    for (const Entity &part : CoarseGrid::closure(cell))
      if (part != cell && block(part).is_new)
        return true;
    return false;
  }

  bool CoarseBasis::is_up_to_date(const Entity &entity) const
  {
    for (const Entity &part : CoarseGrid::closure(entity))
    {
      const auto first = skeleton.unknowns.begin() + skeleton.run(part).first;
      if (block(part).is_new ||
          std::any_of(first, first + skeleton.run(part).size,
                      [](const Skeleton::Unknown &unknown) { return unknown.is_fixed; }))
        return false;
    }
    return true;
  }

  void CoarseBasis::build(const bool keeps_extensions)
  {
    std::vector<Entity> done;
    for (int level = 0; level < skeleton.grid.dim; ++level)
    {
      if (level > 0)
        share(std::exchange(done, {}));
      for (std::size_t i = 0; i < extensions.size(); ++i)
      {
        const Entity &entity = skeleton.owned_entities[i];
        if (CoarseGrid::dimension(entity) != level)
          continue;
        done.push_back(entity);
        if (is_up_to_date(entity))
          continue;
        if (level == 0)
          start_vertex(entity);
        else
          extend(entity, extensions[i]);
        if (!keeps_extensions)
          extensions[i] = {};
      }
    }
    if (!keeps_extensions)
      extensions = std::vector<Extension>();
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
    int n = 0;
    for (const Entity &part : CoarseGrid::closure(entity))
      n += block(part).n_own;
    std::vector<int> numbers;
    numbers.reserve(n);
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
          message.write(std::array{own.n_own, own.first, own.values.n_rows, own.values.n_columns,
                                   int(own.is_new)});
          message.write(own.values.values);
        },
        [&](const Entity &entity, mpi::Message &message)
        {
          const auto sizes = message.read<std::array<int, 5>>();
          block(entity) = {sizes[0], sizes[1], Dense(sizes[2], sizes[3]), sizes[4] > 0};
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
      if (is_up_to_date(entity))
      {
        for (int i = 0; i < values.n_rows; ++i)
          rows.end_row();
        continue;
      }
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
