#include "solver/schur_complement.h"

#include "solver/interiors.h"

#include <deque>
#include <numeric>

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
      for (const Entity &entity : CoarseGrid::closure(skeleton.owned_cells[cell]))
        for (int i = skeleton.run(entity).first, end = i + skeleton.run(entity).size; i < end; ++i)
          take(skeleton.unknowns[i]);
      return is_enriched ? std::numeric_limits<double>::infinity() : std::pow(most / least, 2);
    }
  } // namespace

  std::vector<int> places_in(const Skeleton &skeleton, const std::vector<Entity> &from,
                             const std::vector<Entity> &to)
  {
    std::vector<int> starts(to.size() + 1);
    for (std::size_t k = 0; k < to.size(); ++k)
      starts[k + 1] = starts[k] + skeleton.run(to[k]).size;
    std::vector<int> places(skeleton.n_unknowns_of(from), -1);
    auto next = places.begin();
    for (const Entity &entity : from)
    {
      const auto end = next + skeleton.run(entity).size;
      const auto found =
          std::find_if(to.begin(), to.end(),
                       [&](const Entity &e)
                       { return e[0] == entity[0] && e[1] == entity[1] && e[2] == entity[2]; });
      if (found != to.end())
        std::iota(next, end, starts[found - to.begin()]);
      next = end;
    }
    return places;
  }

  SchurComplement::SchurComplement(const Epetra_CrsMatrix &matrix, const Skeleton &skeleton,
                                   Wirebasket &wirebasket)
      : skeleton(skeleton), cells(skeleton.grid.owners.size())
  {
    // In uniform rock most cells are equal. The latest few that were uncut are kept to compare.
    std::deque<std::pair<std::vector<CellReader::Entry>, Cell>> recent;
    CellReader reader(matrix, skeleton);
    PanelMatrix<double> work;
    for (std::size_t i = 0; i < skeleton.owned_cells.size(); ++i)
    {
      reader.read(i, true);
      reader.add(std::exchange(wirebasket.local_matrices[i], {}));
      Cell &cell = cells[position(skeleton.owned_cells[i])];
      const double ratio = contrast(skeleton, wirebasket, i);
      const auto equal = std::find_if(
          recent.begin(), recent.end(),
          [&](const auto &other) { return std::isfinite(ratio) && other.first == reader.entries; });
      if (equal != recent.end())
      {
        cell = equal->second;
        std::rotate(recent.begin(), equal, equal + 1);
      }
      else
      {
        reader.eliminate(work);
        const auto condensed = std::make_shared<PanelMatrix<double>>(&arena);
        condensed->assign_trailing(work, reader.first_boundary);
        cell = {condensed, ratio < smooth_contrast};
        if (std::isfinite(ratio))
        {
          recent.resize(std::min<std::size_t>(recent.size(), 7));
          recent.emplace_front(reader.entries, cell);
        }
      }
      for (const Entity &entity :
           skeleton.entities_in(CoarseGrid::closure(skeleton.owned_cells[i])))
        runs.push_back(skeleton.run(entity));
    }

    skeleton.share(
        skeleton.owned_cells, 2,
        [&](const Entity &cell, mpi::Message &message)
        {
          message.write((*this)[cell].is_smooth);
          message.write((*this)[cell].matrix->size());
          const auto &values = (*this)[cell].matrix->values;
          message.write(std::vector<double>(values.begin(), values.end()));
        },
        [&](const Entity &cell, mpi::Message &message)
        {
          const auto received = std::make_shared<PanelMatrix<double>>();
          cells[position(cell)] = {received, message.read<bool>()};
          received->reinit(message.read<int>());
          const std::vector<double> values = message.read_vector<double>();
          std::copy(values.begin(), values.end(), received->values.begin());
        });
  }

  void SchurComplement::add_part(const Entity &cell, const std::vector<Entity> &entities,
                                 PanelMatrix<double> &target) const
  {
    target.add(*(*this)[cell].matrix,
               places_in(skeleton, skeleton.entities_in(CoarseGrid::closure(cell)), entities));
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

  void SchurComplement::multiply(const Epetra_Vector &x, Epetra_Vector &y) const
  {
    skeleton.with_ghosts(x, local_x);
    local_y.assign(local_x.size(), 0.);
    const int n_runs = skeleton.grid.dim == 2 ? 8 : 26;
    std::vector<double> in;
    std::vector<double> out;
    auto first_run = runs.begin();
    for (const Entity &cell : skeleton.owned_cells)
    {
      const PanelMatrix<double> &matrix = *(*this)[cell].matrix;
      in.resize(matrix.size());
      out.resize(matrix.size());
      double *next = in.data();
      for (auto run = first_run; run != first_run + n_runs; ++run)
        for (int i = 0; i < run->size; ++i)
          *next++ = local_x[run->first + i];
      matrix.multiply(in.data(), out.data());
      next = out.data();
      for (auto run = first_run; run != first_run + n_runs; ++run)
        for (int i = 0; i < run->size; ++i)
          local_y[run->first + i] += *next++;
      first_run += n_runs;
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
