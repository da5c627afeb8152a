#include "solver/skeleton/schur_complement.h"

#include "solver/skeleton/interiors.h"

#include <deque>

namespace msxfem
{
  namespace
  {
    /// Up to this ratio of diagonal entries, an uncut coarse cell needs no modes to converge fast.
    constexpr double smooth_contrast = 6;

    /// The ratio of the largest to the smallest diagonal entry before scaling, or infinity if the
    /// cell has an enriched unknown.
    double contrast(const Skeleton &skeleton, const Wirebasket &wirebasket, const int cell)
    {
      double least = std::numeric_limits<double>::infinity();
      double most = 0;
      bool is_enriched = false;
      const auto take = [&](const Wirebasket::Label &label)
      {
        least = std::min(least, label.scale);
        most = std::max(most, label.scale);
        is_enriched |= label.kind != UnknownKind::standard;
      };
      for (const int row : skeleton.interiors[cell])
        take(wirebasket.labels[row]);
      for (const int i : skeleton.boundaries[cell])
        take(skeleton.unknowns[i]);
      return is_enriched ? std::numeric_limits<double>::infinity() : std::pow(most / least, 2);
    }

    /// The unknowns of each entity round a cell. Beside a void, equal entries do not tell them.
    std::vector<int> layout(const Skeleton &skeleton, const Entity &cell)
    {
      std::vector<int> sizes;
      for (const Entity &entity : skeleton.entities_in(CoarseGrid::closure(cell)))
        sizes.push_back(skeleton.run(entity).size);
      return sizes;
    }
  } // namespace

  SchurComplement::SchurComplement(const la::Matrix &matrix, const Skeleton &skeleton,
                                   Wirebasket &wirebasket, SchurComplement *earlier)
      : arena(earlier ? earlier->arena : std::make_shared<Arena>()), skeleton(skeleton),
        memory(earlier ? std::pmr::get_default_resource() : arena.get()),
        cells(earlier ? std::move(earlier->cells) : std::vector<Cell>(skeleton.region_cells.size()))
  {
    for (Cell &cell : cells)
      cell.is_new = !earlier;
    std::vector<Entity> computed;

    // In uniform rock most cells are equal. The latest few that were uncut are kept to compare.
    struct Recent
    {
      std::vector<int> sizes;
      std::vector<CellReader::Entry> entries;
      Cell cell;
    };
    std::deque<Recent> recent;
    CellReader reader(matrix, skeleton);
    PanelMatrix<double> work;
    std::size_t n_freed = 0;
    for (std::size_t i = 0; i < skeleton.owned_cells.size(); ++i)
    {
      if (earlier && wirebasket.is_inherited[i])
        continue;
      computed.push_back(skeleton.owned_cells[i]);
      reader.read(i, true);
      // The heap keeps what is freed, and the arena cannot use it.
      n_freed += wirebasket.local_matrices[i].size();
      reader.add(std::exchange(wirebasket.local_matrices[i], {}));
      if (!wirebasket.allows_updates && skeleton.grid.dim == 3 && n_freed > 2'000'000)
      {
        release_freed_memory();
        n_freed = 0;
      }
      Cell &cell = cells[skeleton.cell_number(skeleton.owned_cells[i])];
      const double ratio = contrast(skeleton, wirebasket, i);
      const std::vector<int> sizes = layout(skeleton, skeleton.owned_cells[i]);
      const auto equal = std::find_if(recent.begin(), recent.end(),
                                      [&](const auto &other) {
                                        return std::isfinite(ratio) && other.sizes == sizes &&
                                               other.entries == reader.entries;
                                      });
      if (equal != recent.end())
      {
        cell = equal->cell;
        std::rotate(recent.begin(), equal, equal + 1);
      }
      else
      {
        reader.eliminate(work);
        const auto condensed = std::make_shared<PanelMatrix<double>>(memory);
        condensed->assign_trailing(work, reader.first_boundary);
        const bool needs_modes = i < wirebasket.needs_modes.size() && wirebasket.needs_modes[i];
        cell = {condensed, ratio < smooth_contrast && !needs_modes};
        if (std::isfinite(ratio))
        {
          recent.resize(std::min<std::size_t>(recent.size(), 7));
          recent.push_front({sizes, reader.entries, cell});
        }
      }
    }

    share(computed);
  }

  void SchurComplement::update(const la::Matrix &matrix, const LocalChanges &changes)
  {
    for (Cell &cell : cells)
      cell.is_new = false;
    CellReader reader(matrix, skeleton);
    PanelMatrix<double> work;
    std::vector<Entity> changed;
    for (const auto &[number, entries] : changes)
    {
      reader.read(number, true);
      reader.add(entries);
      reader.eliminate(work);
      Cell &cell = cells[skeleton.cell_number(changed.emplace_back(skeleton.owned_cells[number]))];
      cell = {cell.matrix.use_count() == 1 ? cell.matrix
                                           : std::make_shared<PanelMatrix<double>>(memory)};
      cell.matrix->assign_trailing(work, reader.first_boundary);
    }
    share(changed);
  }

  bool SchurComplement::has_new_cell(const IndexBox<3> &entities) const
  {
    for (const Entity &cell : entities.within(skeleton.grid.entities()))
      if (CoarseGrid::dimension(cell) == skeleton.grid.dim && (*this)[cell].is_new)
        return true;
    return false;
  }

  void SchurComplement::share(const std::vector<Entity> &owned_cells)
  {
    // The owners of a cell's boundary are the ranks at its highest vertex.
    const int shift = skeleton.grid.dim == 3 ? 1 : 0;
    const auto moved_by = [](const Entity &entity, const int step) {
      return Entity{entity[0] + step, entity[1] + step, entity[2] + step};
    };
    const auto write = [&](const Entity &key, mpi::Message &message)
    {
      const Cell &cell = (*this)[moved_by(key, -shift)];
      message.write(cell.is_smooth);
      message.write(cell.matrix->size());
      message.append(cell.matrix->values.data(), cell.matrix->values.size());
    };
    const auto read = [&](const Entity &key, mpi::Message &message)
    {
      const auto received = std::make_shared<PanelMatrix<double>>(memory);
      cells[skeleton.cell_number(moved_by(key, -shift))] = {received, message.read<bool>()};
      received->reinit(message.read<int>());
      message.extract(received->values.data(), received->values.size());
    };

    // In rounds, since the messages are two more copies.
    auto next = owned_cells.begin();
    while (mpi::max(next != owned_cells.end(), skeleton.communicator) > 0)
    {
      std::vector<Entity> keys;
      for (std::size_t n_bytes = 0; next != owned_cells.end() && n_bytes < 8'000'000; ++next)
        if (const Entity key = moved_by(*next, shift); !skeleton.ranks_near(key, 2 - shift).empty())
        {
          keys.push_back(key);
          n_bytes += (*this)[*next].matrix->n_bytes();
        }
      skeleton.share(keys, 2 - shift, write, read);
    }
  }

  void SchurComplement::extract(const Entity &entity, const std::vector<int> &unknowns,
                                PanelMatrix<double> &target) const
  {
    std::vector<std::pair<const PanelMatrix<double> *, std::vector<int>>> parts;
    std::vector<int> first_columns(unknowns.size(), unknowns.size());
    for (const Entity &cell : skeleton.grid.star(entity))
      if (CoarseGrid::dimension(cell) == skeleton.grid.dim)
      {
        std::vector<int> places =
            skeleton.places_in(skeleton.unknowns_in(CoarseGrid::closure(cell)), unknowns);
        int first = unknowns.size();
        for (const int place : places)
          first = place < 0 ? first : std::min(first, place);
        for (const int place : places)
          if (place >= 0)
            first_columns[place] = std::min(first_columns[place], first);
        parts.emplace_back((*this)[cell].matrix.get(), std::move(places));
      }
    target.reinit(first_columns);
    for (const auto &[matrix, places] : parts)
      target.add(*matrix, places);
  }

  std::vector<const void *> SchurComplement::signature(const Entity &entity) const
  {
    // One place for each neighbour, so that the entity's direction and sides are part of it.
    std::vector<const void *> matrices;
    const IndexBox<3> star = skeleton.grid.star(entity);
    for (const Entity &other : IndexBox<3>::at(entity).grown(1, 1))
    {
      const bool is_cell =
          star.contains(other) && CoarseGrid::dimension(other) == skeleton.grid.dim;
      if (is_cell && (*this)[other].matrix.use_count() == 1)
        return {};
      matrices.push_back(is_cell ? (*this)[other].matrix.get() : nullptr);
    }
    return matrices;
  }

  void SchurComplement::multiply(const la::Vector &x, la::Vector &y) const
  {
    skeleton.with_ghosts(x, local_x);
    local_y.assign(local_x.size(), 0.);
    std::vector<double> in;
    std::vector<double> out;
    for (std::size_t cell = 0; cell < skeleton.owned_cells.size(); ++cell)
    {
      const PanelMatrix<double> &matrix = *(*this)[skeleton.owned_cells[cell]].matrix;
      gather(skeleton.boundaries[cell], local_x.data(), matrix.size(), in);
      out.resize(matrix.size());
      matrix.multiply(in.data(), out.data());
      scatter(skeleton.boundaries[cell], out, local_y.data());
    }
    skeleton.sum_into(local_y, y);
  }

  std::size_t SchurComplement::n_bytes() const
  {
    std::size_t bytes = 0;
    for (const Entity &cell : skeleton.owned_cells)
      bytes += (*this)[cell].matrix->n_bytes() / (*this)[cell].matrix.use_count();
    return bytes;
  }
} // namespace msxfem
