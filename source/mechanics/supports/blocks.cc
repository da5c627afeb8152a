#include "mechanics/supports/blocks.h"

#include "base/disjoint_sets.h"
#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  Blocks<dim>::Blocks(const SpaceData<dim> &space) : space(space)
  {
    number_blocks();
    measure_blocks();
  }

  template <int dim>
  void Blocks<dim>::number_blocks()
  {
    // A component of a node's support goes by the number of its function.
    const int n_functions = space.n_known_unknowns() / dim;
    DisjointSets local(n_functions);
    std::vector<bool> is_used(n_functions);
    std::vector<bool> is_shared(n_functions);
    space.mesh.for_each_cell_at_owned_nodes(
        [&](const Index<dim> &cell)
        {
          std::array<int, 1 << dim> nodes;
          for (int v = 0; v < (1 << dim); ++v)
            nodes[v] = space.mesh.number(vertex_of(cell, v));
          const bool is_at_interface =
              *std::max_element(nodes.begin(), nodes.end()) >= space.mesh.n_owned_nodes();
          const CutCell<dim> *cut = space.mesh.cut_cell(cell);
          for (int piece = 0; piece < (cut ? int(cut->pieces.size()) : 1); ++piece)
          {
            const int first = space.first_function(nodes[0]) + space.component(nodes[0], 0, piece);
            for (int v = 0; v < (1 << dim); ++v)
            {
              const int f = space.first_function(nodes[v]) + space.component(nodes[v], v, piece);
              local.join(first, f);
              is_used[f] = true;
              is_shared[f] = is_shared[f] || is_at_interface;
            }
          }
        });

    // Only the sets and their members on the ranks' interfaces travel.
    const auto global = [&](const int function) { return space.known_map.global(dim * function); };
    std::vector<std::pair<int, int>> pairs;
    for (int f = 0; f < n_functions; ++f)
      if (is_shared[f] || (is_used[f] && local.find(f) == f))
        pairs.emplace_back(global(f), global(local.find(f)));
    pairs = mpi::all_gather(pairs, space.communicator());
    std::sort(pairs.begin(), pairs.end());
    const auto place = [&](const int name) -> int
    {
      return std::lower_bound(pairs.begin(), pairs.end(), std::pair<int, int>(name, -1)) -
             pairs.begin();
    };
    DisjointSets joined(pairs.size());
    for (std::size_t i = 0; i < pairs.size(); ++i)
    {
      joined.join(i, place(pairs[i].first));
      joined.join(i, place(pairs[i].second));
    }
    std::vector<int> blocks(pairs.size());
    int n_blocks = 0;
    for (int i = 0; i < int(pairs.size()); ++i)
      blocks[i] = joined.find(i) == i ? n_blocks++ : blocks[joined.find(i)];

    shapes.resize(n_blocks);
    numbers.assign(n_functions, -1);
    for (int f = 0; f < n_functions; ++f)
      if (is_used[f])
        numbers[f] = local.find(f) == f ? blocks[place(global(f))] : numbers[local.find(f)];

    // A fracture between two ranks has a face on rock that touches no owned node.
    if (mpi::size(space.communicator()) > 1)
    {
      std::vector<double> owned(space.n_owned_unknowns());
      for (std::size_t i = 0; i < owned.size(); i += dim)
        owned[i] = numbers[i / dim];
      const std::vector<double> known = space.with_ghosts(owned.data());
      for (int f = 0; f < n_functions; ++f)
        numbers[f] = known[dim * f];
    }
  }

  template <int dim>
  void Blocks<dim>::measure_blocks()
  {
    constexpr int n_sums = dim + 3;
    std::vector<double> sums(n_sums * size());
    std::vector<double> largest(size());
    const auto add = [&](const int block, const double volume, const Point<dim> &centroid)
    {
      for (int axis = 0; axis < dim; ++axis)
        sums[n_sums * block + axis] += volume * centroid[axis];
      sums[n_sums * block + dim] += volume;
      largest[block] = std::max(largest[block], volume);
    };
    const double cell_volume = space.grid().cell_volume();
    space.mesh.for_each_owned_cell(
        [&](const Index<dim> &cell)
        {
          const CutCell<dim> *cut = space.mesh.cut_cell(cell);
          if (!cut)
            return add(of_piece(cell, 0), cell_volume, space.grid().centre(cell));
          for (std::size_t piece = 0; piece < cut->pieces.size(); ++piece)
            add(of_piece(cell, piece), cut->pieces[piece].volume, cut->pieces[piece].centroid);
          for (const auto &wall : cut->walls)
            sums[n_sums * of_piece(cell, wall.piece) + dim + 2] += measure<dim>(wall.facet);
          for (const auto &patch : cut->patches)
          {
            const auto [below, above] = of_patch(*cut, patch);
            for (const int block : {below, above})
              sums[n_sums * block + dim + 1] += measure<dim>(patch.facet);
          }
        });
    mpi::sum(sums, space.communicator());
    mpi::max(largest, space.communicator());
    for (int block = 0; block < size(); ++block)
    {
      Shape &shape = shapes[block];
      shape = {sums[n_sums * block + dim],
               sums[n_sums * block + dim + 1],
               sums[n_sums * block + dim + 2],
               largest[block],
               {}};
      for (int axis = 0; axis < dim && shape.volume > 0; ++axis)
        shape.centroid[axis] = sums[n_sums * block + axis] / shape.volume;
    }
  }

  template class Blocks<2>;
  template class Blocks<3>;
} // namespace msxfem
