#include "mechanics/matrix_builder.h"

#include "base/huge_pages.h"
#include "base/la/matrix.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    IndexBox<dim> neighbours(const Index<dim> &node)
    {
      return IndexBox<dim>::at(node).grown(1, 1);
    }
  } // namespace

  template <int dim>
  MatrixBuilder<dim>::MatrixBuilder(const SpaceData<dim> &space, const Earlier *earlier)
      : space(space), earlier(earlier), block_numbers(space.mesh.n_owned_nodes(), -1)
  {
    const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
    const IndexBox<dim> nodes = space.grid().nodes();
    std::size_t size = 0;
    blocks.reserve(earlier ? 0 : space.mesh.n_owned_nodes());
    for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      for (const Index<dim> &node : is_inherited(coarse) ? IndexBox<dim>{} : mesh.nodes_of(coarse))
      {
        const int number = space.mesh.number(node);
        Block block{size, {}};
        int k = 0;
        for (const Index<dim> &other : neighbours<dim>(node))
        {
          const int n = nodes.contains(other) ? space.n_functions(space.mesh.number(other)) : 0;
          block.first_column[k + 1] = block.first_column[k] + dim * n;
          ++k;
        }
        size += std::size_t(dim) * space.n_functions(number) * block.first_column.back();
        block_numbers[number] = blocks.size();
        blocks.push_back(block);
      }
    n_values = size;
    values.reset(new double[size]);
    prefer_huge_pages(values.get(), size * sizeof(double));
    std::fill_n(values.get(), size, 0.);
  }

  template <int dim>
  void MatrixBuilder<dim>::add(const CellBasis<dim> &basis, const Dense &matrix)
  {
    for (int v = 0; v < (1 << dim); ++v)
    {
      if (!has_rows(basis.node(v)))
        continue;
      const Block &block = blocks[block_numbers[basis.node(v)]];
      double *row = values.get() + block.start;
      for (int i = dim * basis.first_function(v); i < dim * basis.first_function(v + 1); ++i)
      {
        // Two vertices along x are neighbours in both the cell and the block.
        for (int w = 0; w < (1 << dim); w += 2)
        {
          int k = 0;
          for (int axis = dim - 1; axis >= 0; --axis)
            k = 3 * k + 1 + ((w >> axis) & 1) - ((v >> axis) & 1);
          const double *source = matrix.column(i) + dim * basis.first_function(w);
          double *target = row + block.first_column[k];
          for (int j = 0; j < block.first_column[k + 2] - block.first_column[k]; ++j)
            target[j] += source[j];
        }
        row += block.first_column.back();
      }
    }
  }

  template <int dim>
  void MatrixBuilder<dim>::select(const Index<dim> &node, const int number)
  {
    selected = number;
    int k = 0;
    for (const Index<dim> &other : neighbours<dim>(node))
      first_unknowns[k++] = space.grid().nodes().contains(other)
                                ? dim * space.first_function(space.mesh.number(other))
                                : 0;
  }

  template <int dim>
  bool MatrixBuilder<dim>::add(const int row, const int column, const double value)
  {
    const Block &block = blocks[block_numbers[selected]];
    const std::size_t i = row - dim * space.first_function(selected);
    for (int k = 0; k < n_neighbours; ++k)
      if (const int j = block.first_column[k] + column - first_unknowns[k];
          j >= block.first_column[k] && j < block.first_column[k + 1])
      {
        values[block.start + i * block.first_column.back() + j] += value;
        return true;
      }
    return false;
  }

  template <int dim>
  template <typename Visitor>
  void MatrixBuilder<dim>::for_each_function(const Index<dim> &coarse, const Visitor &visit) const
  {
    const IndexBox<dim> nodes = space.grid().nodes();
    std::vector<std::pair<int, int>> order; // first unknown of a neighbour, and its place
    std::vector<std::pair<int, int>> kept;  // first unknown of a function, and its column
    for (const Index<dim> &node : space.mesh.mesh().nodes_of(coarse))
    {
      const int number = space.mesh.number(node);
      const Block &block = blocks[block_numbers[number]];
      const int width = block.first_column.back();
      order.clear();
      int k = 0;
      for (const Index<dim> &other : neighbours<dim>(node))
      {
        if (nodes.contains(other))
          order.emplace_back(dim * space.first_function(space.mesh.number(other)), k);
        ++k;
      }
      if (!std::is_sorted(order.begin(), order.end()))
        std::sort(order.begin(), order.end());

      for (int f = 0; f < space.n_functions(number); ++f)
      {
        const double *rows = values.get() + block.start + std::size_t(dim) * f * width;
        const int first_row = dim * (space.first_function(number) + f);
        kept.clear();
        for (const auto &[unknown, place] : order)
          for (int j = block.first_column[place]; j < block.first_column[place + 1]; j += dim)
          {
            const int column = unknown + j - block.first_column[place];
            bool is_kept = column == first_row || rows[j] != 0;
            for (int entry = 0; entry < dim * dim && !is_kept; ++entry)
              is_kept = rows[entry / dim * width + j + entry % dim] != 0;
            if (is_kept)
              kept.emplace_back(column, j);
          }
        visit(first_row, rows, width, kept);
      }
    }
  }

  template <int dim>
  std::vector<double> MatrixBuilder<dim>::find_scales() const
  {
    std::vector<double> scales(space.n_owned_unknowns());
    if (earlier)
      earlier->succession.carry(earlier->scales.data(), scales.data());
    for (int node = 0; node < space.mesh.n_owned_nodes(); ++node)
      for (int i = 0; has_rows(node) && i < dim * space.n_functions(node); ++i)
      {
        const Block &block = blocks[block_numbers[node]];
        const double diagonal = values[block.start + std::size_t(i) * block.first_column.back() +
                                       block.first_column[n_neighbours / 2] + i];
        scales[dim * space.first_function(node) + i] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 1;
      }
    return space.with_ghosts(scales.data());
  }

  template <int dim>
  void MatrixBuilder<dim>::copy_rows(const int cell, la::RowWriter &writer) const
  {
    const Succession<dim> &succession = earlier->succession;
    const int *numbers = succession.unknowns.data();
    for (int i = succession.first_unknowns[cell]; i < succession.first_unknowns[cell + 1]; ++i)
    {
      const la::Row row = earlier->matrix.row(i);
      const auto [columns, entries] = writer.next_row(row.size);
      for (int k = 0; k < row.size; ++k)
      {
        columns[k] = numbers[row.columns[k]];
        entries[k] = row.values[k];
      }
    }
  }

  template <int dim>
  typename MatrixBuilder<dim>::Pattern
  MatrixBuilder<dim>::compact(const std::vector<double> &scales)
  {
    Pattern pattern;
    pattern.lists.reserve(n_values / (dim * dim) + space.n_owned_unknowns() / dim);
    prefer_huge_pages(pattern.lists.data(), pattern.lists.capacity() * sizeof(int));
    double *next = values.get();
    std::vector<double> copy;
    const auto write =
        [&](const int first_row, const double *rows, const int width, const auto &kept)
    {
      pattern.lists.push_back(kept.size());
      for (const auto &entry : kept)
        pattern.lists.push_back(entry.first);
      if (next + dim * dim * kept.size() > rows)
      {
        copy.assign(rows, rows + dim * width);
        rows = copy.data();
      }
      for (int row = first_row; row < first_row + dim; ++row, rows += width)
      {
        const double scale = scales[row];
        for (const auto &[first, j] : kept)
          for (int c = 0; c < dim; ++c)
            *next++ = row == first + c ? 1 : rows[j + c] * (scale * scales[first + c]);
      }
    };
    for (const Index<dim> &coarse : space.mesh.mesh().owned_coarse_cells())
      if (!is_inherited(coarse))
        for_each_function(coarse, write);
    pattern.n_entries = next - values.get();
    release_pages(next, (n_values - pattern.n_entries) * sizeof(double));
    return pattern;
  }

  template <int dim>
  la::Matrix MatrixBuilder<dim>::finish(std::vector<double> &scales)
  {
    scales = find_scales();
    const Pattern pattern = compact(scales);
    blocks = std::vector<Block>();

    const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
    const std::vector<Index<dim>> &cells = mesh.owned_coarse_cells();
    std::size_t n_entries = pattern.n_entries;
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      if (is_inherited(cells[cell]))
        for (int i = earlier->succession.first_unknowns[cell];
             i < earlier->succession.first_unknowns[cell + 1]; ++i)
          n_entries += earlier->matrix.row(i).size;

    // Without earlier rows between them, the values stay where they are.
    const double *fresh = values.get();
    la::RowWriter writer(space.owned_map, space.known_map, n_entries,
                         earlier ? nullptr : std::move(values));
    const int *list = pattern.lists.data();
    for (std::size_t cell = 0, node = 0; cell < cells.size(); ++cell)
    {
      const int first = space.first_function(node);
      node += mesh.nodes_of(cells[cell]).size();
      if (is_inherited(cells[cell]))
      {
        copy_rows(cell, writer);
        continue;
      }
      for (int function = first; function < space.first_function(node);
           ++function, list += 1 + *list)
        for (int row = 0, size = dim * *list; row < dim; ++row, fresh += size)
        {
          auto [columns, entries] = writer.next_row(size);
          for (int k = 1; k <= *list; ++k)
            for (int c = 0; c < dim; ++c)
              *columns++ = list[k] + c;
          if (earlier)
            std::copy_n(fresh, size, entries);
        }
    }
    return writer.finish(space.owned_map);
  }

  template class MatrixBuilder<2>;
  template class MatrixBuilder<3>;
} // namespace msxfem
