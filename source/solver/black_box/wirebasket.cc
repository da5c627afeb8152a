#include "solver/black_box/wirebasket.h"

#include "base/la/matrix.h"
#include "solver/black_box/checks.h"

#include <msxfem/base/input_error.h>

#include <cmath>
#include <optional>

namespace msxfem::black_box
{
  namespace
  {
    using Entity = CoarseGrid::Entity;
    using Entries = std::vector<Wirebasket::Entry>;

    /// By a cell's position among the cells, or an entity's among the entities.
    using SortedEntries = std::map<std::size_t, Entries>;

    /// Brings entries to the ranks that need them.
    class Post
    {
    public:
      void add(const int rank, const std::size_t address, const Wirebasket::Entry &entry)
      {
        outgoing[rank][address].push_back(entry);
      }

      SortedEntries collect(MPI_Comm communicator)
      {
        SortedEntries entries = std::move(outgoing[mpi::rank(communicator)]);
        outgoing.erase(mpi::rank(communicator));
        std::map<int, mpi::Message> messages;
        for (const auto &[rank, lists] : outgoing)
          for (const auto &[address, list] : lists)
          {
            messages[rank].write(address);
            messages[rank].write(list);
          }
        for (auto &[sender, message] : mpi::exchange(std::move(messages), communicator))
          while (!message.at_end())
          {
            Entries &list = entries[message.read<std::size_t>()];
            for (const Wirebasket::Entry &entry : message.read_vector<Wirebasket::Entry>())
              list.push_back(entry);
          }
        return entries;
      }

    private:
      std::map<int, SortedEntries> outgoing;
    };

    /// Element matrices with the images of their unknowns.
    struct Elements
    {
      Elements(const std::vector<ElementMatrix> &matrices, const std::string &name,
               const la::Map &rows, const Layout &layout)
          : numbers(la::Map::listed(checked_numbers(matrices, name, rows), rows.communicator())),
            images(layout.images_of(numbers))
      {
      }

      static std::vector<int> checked_numbers(const std::vector<ElementMatrix> &matrices,
                                              const std::string &name, const la::Map &rows)
      {
        std::vector<int> all;
        const auto is_row = [&](const int i) { return i >= 0 && i < rows.total_size(); };
        const auto is_finite = [](const double value) { return std::isfinite(value); };
        mpi::share_errors(rows.communicator(),
                          [&]
                          {
                            for (std::size_t e = 0; e < matrices.size(); ++e)
                            {
                              const auto &[unknowns, values] = matrices[e];
                              if (values.size() != unknowns.size() * unknowns.size() ||
                                  !std::all_of(unknowns.begin(), unknowns.end(), is_row) ||
                                  !std::all_of(values.begin(), values.end(), is_finite))
                                throw InputError(
                                    name + "[" + std::to_string(e) +
                                    "] must have n row numbers of K, and n * n finite values.");
                              all.insert(all.end(), unknowns.begin(), unknowns.end());
                            }
                          });
        std::sort(all.begin(), all.end());
        all.erase(std::unique(all.begin(), all.end()), all.end());
        return all;
      }

      std::vector<Image> of(const ElementMatrix &element) const
      {
        std::vector<Image> result;
        result.reserve(element.unknowns.size());
        for (const int number : element.unknowns)
          result.push_back(images[numbers.local(number)]);
        return result;
      }

      la::Map numbers;
      std::vector<Image> images;
    };

    /// The smallest entity whose closure holds all these unknowns, if there is one.
    std::optional<Entity> common_entity(const std::vector<Image> &images)
    {
      Entity entity = {};
      for (int a = 0; a < 3 && !images.empty(); ++a)
      {
        const auto [lowest, highest] = std::minmax_element(
            images.begin(), images.end(),
            [a](const Image &p, const Image &q) { return p.place.entity[a] < q.place.entity[a]; });
        const int low = lowest->place.entity[a];
        const int high = highest->place.entity[a];
        entity[a] = low == high ? low : low - low % 2 + 1;
        if (high > entity[a] + 1)
          return {};
      }
      return entity;
    }

    bool is_on_skeleton(const CoarseGrid &grid, const Image &image)
    {
      return CoarseGrid::dimension(image.place.entity) < grid.dim;
    }

    void add_to_cell(const CoarseGrid &grid, const Entity &entity, const Wirebasket::Entry &entry,
                     Post &post)
    {
      post.add(grid.owner(entity), grid.cell_of(entity), entry);
    }

    /// Calls `take` for one triangle of an element matrix, in the solver's terms.
    template <typename Take>
    void for_each_entry(const ElementMatrix &element, const std::vector<Image> &images,
                        const Take &take)
    {
      const double *value = element.values.data();
      for (const Image &p : images)
        for (const Image &q : images)
          if (const double entry = *value++; p.row >= q.row && entry != 0)
            take(p, q, Wirebasket::Entry{p.row, q.row, entry * (p.scale * q.scale)});
    }

    /// Gives each entry of K on the skeleton to one cell that holds both its unknowns.
    void share_out(const la::Matrix &matrix, const Layout &layout, Post &post)
    {
      const std::vector<Image> columns = layout.images_of(matrix.columns());
      for (int i = 0; i < matrix.n_rows(); ++i)
      {
        const Image &p = layout.images[i];
        const la::Row row = matrix.row(i);
        for (int k = 0; k < row.size && is_on_skeleton(layout.grid, p); ++k)
          if (const Image &q = columns[row.columns[k]];
              p.row >= q.row && row.values[k] != 0 && is_on_skeleton(layout.grid, q))
          {
            Entity lower;
            for (int a = 0; a < 3; ++a)
              lower[a] = std::min(p.place.entity[a], q.place.entity[a]);
            add_to_cell(layout.grid, lower, {p.row, q.row, row.values[k] * (p.scale * q.scale)},
                        post);
          }
      }
    }

    /// Compares the products of K and of the sum of the element matrices with one vector.
    void check_sum(const la::Matrix &matrix, const Layout &layout,
                   const std::vector<ElementMatrix> &matrices, const Elements &elements)
    {
      const auto probe = [](const Image &q) { return q.scale * la::probe_value(q.row); };
      la::Vector parts(elements.numbers);
      for (const ElementMatrix &element : matrices)
      {
        const std::vector<Image> images = elements.of(element);
        const double *value = element.values.data();
        for (const int number : element.unknowns)
        {
          double &part = parts[elements.numbers.local(number)];
          for (const Image &q : images)
            part += *value++ * (q.is_constrained ? 0 : probe(q));
        }
      }
      la::Vector sum(matrix.rows());
      la::Transfer(elements.numbers, matrix.rows()).sum(parts.data(), sum.data());

      const std::vector<Image> columns = layout.images_of(matrix.columns());
      mpi::share_errors(matrix.communicator(),
                        [&]
                        {
                          for (int i = 0; i < matrix.n_rows(); ++i)
                          {
                            const la::Row row = matrix.row(i);
                            for (int k = 0; k < row.size; ++k)
                              sum[i] -= row.values[k] * probe(columns[row.columns[k]]);
                            if (const Image &p = layout.images[i];
                                !p.is_constrained && std::abs(sum[i]) * p.scale > 1e-8)
                              throw InputError("The local matrices do not sum to K at " +
                                               unknown_name(matrix.rows().global(i)) +
                                               ". Give every element's matrix once, or give none.");
                          }
                        });
    }

    void sort_local_matrices(const la::Matrix &matrix, const Layout &layout,
                             const std::vector<ElementMatrix> &matrices, Post &post)
    {
      const CoarseGrid &grid = layout.grid;
      const Elements elements(matrices, "local_matrices", matrix.rows(), layout);
      check_sum(matrix, layout, matrices, elements);
      const auto is_free = [](const Image &image) { return !image.is_constrained; };
      const auto sort_element = [&](const ElementMatrix &element)
      {
        const std::vector<Image> images = elements.of(element);
        std::vector<Image> free;
        std::copy_if(images.begin(), images.end(), std::back_inserter(free), is_free);
        const std::optional<Entity> entity = common_entity(free);
        if (!entity)
          throw InputError("The local matrix with " + unknown_name(element.unknowns[0]) +
                           " reaches across coarse cells. Give one matrix for each element.");
        for_each_entry(element, images,
                       [&](const Image &p, const Image &q, const Wirebasket::Entry &entry)
                       {
                         if (is_free(p) && is_free(q) && is_on_skeleton(grid, p) &&
                             is_on_skeleton(grid, q))
                           add_to_cell(grid, *entity, entry, post);
                       });
      };
      mpi::share_errors(matrix.communicator(),
                        [&] { std::for_each(matrices.begin(), matrices.end(), sort_element); });

      // The cells round a constrained unknown share its diagonal.
      for (const Image &p : layout.images)
        if (p.is_constrained && is_on_skeleton(grid, p))
        {
          std::vector<Entity> cells;
          for (const Entity &cell : grid.star(p.place.entity))
            if (CoarseGrid::dimension(cell) == grid.dim)
              cells.push_back(cell);
          for (const Entity &cell : cells)
            add_to_cell(grid, cell, {p.row, p.row, 1. / cells.size()}, post);
        }
    }

    /// 1 for a rod along an axis, 2 for a membrane across one.
    int n_spanned_axes(const std::vector<Image> &images)
    {
      int n = 0;
      for (int a = 0; a < 3; ++a)
        n += std::any_of(images.begin(), images.end(),
                         [&](const Image &image)
                         {
                           const Place &first = images[0].place;
                           return image.place.entity[a] != first.entity[a] ||
                                  std::abs(image.place.fraction[a] - first.fraction[a]) > 1e-5;
                         });
      return n;
    }

    SortedEntries sort_edge_matrices(const la::Matrix &matrix, const Layout &layout,
                                     const std::vector<ElementMatrix> &matrices)
    {
      const CoarseGrid &grid = layout.grid;
      const Elements elements(matrices, "edge_matrices", matrix.rows(), layout);
      Post post;
      for (const ElementMatrix &element : matrices)
      {
        const std::vector<Image> images = elements.of(element);
        const std::optional<Entity> entity = common_entity(images);
        if (const int n = n_spanned_axes(images);
            entity && n > 0 && n < grid.dim && CoarseGrid::dimension(*entity) == n)
          for_each_entry(element, images,
                         [&](const Image &, const Image &, const Wirebasket::Entry &entry) {
                           post.add(grid.owner(*entity), grid.entities().position(*entity), entry);
                         });
      }
      return post.collect(matrix.communicator());
    }

    /// A rod is singular where two fractures cross it, or where an enrichment has no trace on it. A
    /// weak spring on the enriched unknowns mends both. Refuses a standard unknown without a rod.
    void complete_edge_matrices(const Layout &layout, SortedEntries &entries)
    {
      std::vector<double> diagonal(layout.labels.size());
      std::map<std::size_t, double> stiffest;
      for (const auto &[entity, list] : entries)
        for (const auto &[row, column, value] : list)
          if (const int i = layout.map.local(row);
              row == column && i >= 0 && layout.labels[i].entity == int(entity))
            stiffest[entity] = std::max(stiffest[entity], diagonal[i] += value);
      for (int i = 0; i < int(layout.labels.size()); ++i)
      {
        const Wirebasket::Label &label = layout.labels[i];
        const int dimension = CoarseGrid::dimension(layout.grid.entities()[label.entity]);
        if (dimension == 0 || dimension == layout.grid.dim)
          continue;
        if (label.kind != UnknownKind::standard)
          entries[label.entity].push_back(
              {layout.map.global(i), layout.map.global(i), 1e-6 * stiffest[label.entity]});
        else if (!(diagonal[i] > 0))
          throw InputError("The edge matrices leave out unknowns on a coarse edge or face. Give "
                           "them for all edges and faces of a tensor grid, or give none.");
      }
    }
  } // namespace

  Wirebasket make_wirebasket(const la::Matrix &matrix, const Layout &layout,
                             const MultiscalePreconditioner::AdditionalData &data)
  {
    MPI_Comm communicator = matrix.communicator();
    Wirebasket result;
    result.grid = layout.grid;
    result.labels = layout.labels;
    result.local_matrices_are_free = mpi::max(data.local_matrices.size(), communicator) > 0;

    Post post;
    if (result.local_matrices_are_free)
      sort_local_matrices(matrix, layout, data.local_matrices, post);
    else
      share_out(matrix, layout, post);
    SortedEntries shares = post.collect(communicator);
    const int rank = mpi::rank(communicator);
    for (std::size_t cell = 0; cell < layout.grid.owners.size(); ++cell)
      if (layout.grid.owners[cell] == rank)
        result.local_matrices.push_back(std::move(shares[cell]));

    if (data.settings.coarse_space == CoarseSpace::vertex &&
        mpi::max(data.edge_matrices.size(), communicator) > 0)
    {
      const auto reduced =
          std::make_shared<SortedEntries>(sort_edge_matrices(matrix, layout, data.edge_matrices));
      mpi::share_errors(communicator, [&] { complete_edge_matrices(layout, *reduced); });
      result.reduced_matrix = [reduced, all = layout.grid.entities()](const Entity &entity)
      { return (*reduced)[all.position(entity)]; };
    }
    return result;
  }
} // namespace msxfem::black_box
