#include "mechanics/contact/tangent.h"

#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using Entries = std::vector<Wirebasket::Entry>;

    /// How far the matrix may lag: by this factor, in any direction. In 3D a set-up costs more
    /// iterations.
    template <int dim>
    constexpr double largest_lag = dim == 2 ? 3 : 10;

    /// Beside the rock, which has this share of the rigid stiffness over ten cells, less does not
    /// matter within a block.
    template <int dim>
    constexpr double negligible = dim == 2 ? 0.003 : 0.01;

    /// Whether a <= factor b, in every direction.
    template <int dim>
    bool is_below(const Tensor<2, dim> &a, const double factor, const Tensor<2, dim> &b,
                  const double slack)
    {
      Tensor<2, dim> margin = factor * b - a;
      for (int k = 0; k < dim; ++k)
        margin[k][k] += (factor - 1) * slack;
      for (int k = 0; k < dim; ++k)
      {
        if (!(margin[k][k] > 0))
          return false;
        for (int i = k + 1; i < dim; ++i)
          margin[i] -= margin[i][k] / margin[k][k] * margin[k];
      }
      return true;
    }

    bool comes_first(const Wirebasket::Entry &a, const Wirebasket::Entry &b)
    {
      return std::tie(a.row, a.column) < std::tie(b.row, b.column);
    }

    /// Each pair of unknowns once, in the lower triangle and in order.
    Entries merged(Entries entries)
    {
      for (Wirebasket::Entry &entry : entries)
        if (entry.row < entry.column)
          std::swap(entry.row, entry.column);
      std::stable_sort(entries.begin(), entries.end(), comes_first);
      Entries result;
      for (const Wirebasket::Entry &entry : entries)
        if (result.empty() || comes_first(result.back(), entry))
          result.push_back(entry);
        else
          result.back().value += entry.value;
      result.shrink_to_fit();
      return result;
    }
  } // namespace

  template <int dim>
  Tangent<dim>::Tangent(const SystemData<dim> &system, la::Matrix &matrix)
      : system(system), faces(*system.faces), matrix(matrix),
        is_on_skeleton(system.space.n_known_unknowns())
  {
    const SpaceData<dim> &space = system.space;
    for (const Patch &patch : faces.patches)
      for (int i = 0; i < dim; ++i)
        in_matrix.push_back(patch.stuck_stiffness(i));
    exact = in_matrix;

    const TwoLevelMesh<dim> &mesh = space.mesh.mesh();
    for (const Index<dim> &coarse : space.mesh.known_coarse_cells())
      for (const Index<dim> &node : mesh.nodes_of(coarse))
        if (const int n = space.mesh.number(node);
            !mesh.cells_in(coarse).grown(-1, 0).contains(node))
          std::fill_n(is_on_skeleton.begin() + dim * space.first_function(n),
                      dim * space.n_functions(n), true);
    make_jump_matrices();
  }

  template <int dim>
  void Tangent<dim>::keep_local_matrices(const Wirebasket &wirebasket)
  {
    const CutMesh<dim> &mesh = system.space.mesh;
    for (const Patch &patch : faces.patches)
      if (mesh.owns(patch.cell->index) && !wirebasket.local_matrices.empty())
        if (const int cell = mesh.owned_coarse_number(patch.cell->index);
            local_matrices.count(cell) == 0)
          local_matrices[cell] = merged(wirebasket.local_matrices[cell]);
  }

  template <int dim>
  void Tangent<dim>::make_jump_matrices()
  {
    const SpaceData<dim> &space = system.space;
    const la::Map rows = la::Map::contiguous(dim * faces.n_points(), space.communicator());
    for (const bool is_free : {true, false})
    {
      // The points of a patch have the same columns.
      la::SparseRows all;
      std::map<int, std::array<double, dim>> entries[dim];
      for (const Patch &patch : faces.patches)
      {
        for (int c = 0; c < dim; ++c)
        {
          entries[c].clear();
          for (int a = 0; a < patch.n_terms; ++a)
          {
            const auto &term = faces.terms[patch.first_term + a];
            system.constraints.for_each_part(
                term.unknown + c,
                [&](const int unknown, const double sign)
                {
                  for (int i = 0; i < dim && system.constraints.is_fixed(unknown) != is_free; ++i)
                    entries[c][unknown][i] += sign * system.scales[unknown] * term.jumps[i];
                });
          }
        }
        for (int i = 0; i < dim; ++i)
          for (int c = 0; c < dim; ++c)
          {
            for (const auto &[unknown, jumps] : entries[c])
              all.add(unknown, jumps[i]);
            all.end_row();
          }
      }
      la::RowWriter writer(rows, space.known_map, all.columns.size());
      for (std::size_t row = 0; row + 1 < all.offsets.size(); ++row)
      {
        const int size = all.offsets[row + 1] - all.offsets[row];
        const auto [columns, values] = writer.next_row(size);
        std::copy_n(all.columns.begin() + all.offsets[row], size, columns);
        std::copy_n(all.values.begin() + all.offsets[row], size, values);
      }
      (is_free ? free_jumps : prescribed_jumps) = writer.finish(space.owned_map);
      if (is_free)
        rows_on_faces = std::move(all.columns);
    }
    std::sort(rows_on_faces.begin(), rows_on_faces.end());
    const auto owned_end =
        std::lower_bound(rows_on_faces.begin(), rows_on_faces.end(), space.n_owned_unknowns());
    rows_on_faces =
        std::vector<int>(rows_on_faces.begin(), std::unique(rows_on_faces.begin(), owned_end));
  }

  template <int dim>
  typename Tangent<dim>::Vectors Tangent<dim>::apply(const la::Matrix &to_jumps,
                                                     const la::Vector &d) const
  {
    la::Vector values = la::Vector::uninitialised(to_jumps.rows());
    to_jumps.vmult(values, d);
    Vectors result(faces.n_points());
    for (int i = 0; i < values.size(); ++i)
      result[i / dim][i % dim] = values[i];
    return result;
  }

  template <int dim>
  typename Tangent<dim>::Vectors Tangent<dim>::jumps(const la::Vector &d) const
  {
    Vectors result = apply(free_jumps, d);
    const Vectors prescribed = apply(prescribed_jumps, d);
    for (std::size_t q = 0; q < result.size(); ++q)
      result[q] += prescribed[q];
    return result;
  }

  template <int dim>
  void Tangent<dim>::subtract_forces(const Vectors &tractions, la::Vector &r) const
  {
    // Every rank has all points that act on its own unknowns.
    for (std::size_t q = 0; q < tractions.size(); ++q)
      for (int c = 0; c < dim; ++c)
      {
        const la::Row row = free_jumps.row(dim * q + c);
        const double force = faces.patches[q / dim].weight * tractions[q][c];
        for (int k = 0; k < row.size && row.columns[k] < r.size(); ++k)
          r[row.columns[k]] -= force * row.values[k];
      }
  }

  template <int dim>
  void Tangent<dim>::residual(la::Vector &r, const la::Vector &f, const la::Vector &d,
                              Vectors tractions) const
  {
    matrix.residual(r, d, f);
    const Vectors g = apply(free_jumps, d);
    for (std::size_t q = 0; q < g.size(); ++q)
      tractions[q] -= in_matrix[q] * g[q];
    subtract_forces(tractions, r);
  }

  template <int dim>
  Perturbation Tangent<dim>::lag() const
  {
    return {[this](la::Vector &y, const la::Vector &x)
            {
              Vectors values = apply(free_jumps, x);
              for (std::size_t q = 0; q < values.size(); ++q)
                values[q] = (in_matrix[q] - exact[q]) * values[q];
              subtract_forces(values, y);
            },
            rows_on_faces};
  }

  template <int dim>
  template <typename Add>
  void Tangent<dim>::for_each_entry(const std::size_t patch, const Stiffnesses &to,
                                    const Stiffnesses &from, const Add &add) const
  {
    std::array<Tensor<2, dim>, dim> change;
    std::array<std::array<la::Row, dim>, dim> rows;
    for (int i = 0; i < dim; ++i)
    {
      const std::size_t q = dim * patch + i;
      change[i] = faces.patches[patch].weight * (to[q] - from[q]);
      for (int c = 0; c < dim; ++c)
        rows[c][i] = free_jumps.row(dim * q + c);
    }
    for (int c = 0; c < dim; ++c)
      for (int a = 0; a < rows[c][0].size; ++a)
        for (int e = 0; e < dim; ++e)
          for (int b = 0; b < rows[e][0].size; ++b)
          {
            double value = 0;
            for (int i = 0; i < dim; ++i)
              value += change[i][c][e] * (rows[c][i].values[a] * rows[e][i].values[b]);
            add(rows[c][0].columns[a], rows[e][0].columns[b], value);
          }
  }

  template <int dim>
  void Tangent<dim>::add_to(la::Matrix &target, const std::size_t patch, const Stiffnesses &to,
                            const Stiffnesses &from, const std::vector<bool> &is_wanted) const
  {
    int k = 0;
    for_each_entry(patch, to, from,
                   [&](const int i, const int j, const double value)
                   {
                     if (i >= target.n_rows() || !(is_wanted.empty() || is_wanted[i]))
                       return;
                     // The next function is often the next in the row too.
                     const la::Row row = target.row(i);
                     if (k += dim; k >= row.size || row.columns[k] != j)
                       k = std::lower_bound(row.columns, row.columns + row.size, j) - row.columns;
                     AssertThrow(k < row.size && row.columns[k] == j, ExcInternalError());
                     target.values_to_change(i)[k] += value;
                   });
  }

  template <int dim>
  void Tangent<dim>::add_to_local_matrix(const std::size_t patch, const Stiffnesses &to,
                                         const Stiffnesses &from)
  {
    const SpaceData<dim> &space = system.space;
    Entries &entries =
        local_matrices[space.mesh.owned_coarse_number(faces.patches[patch].cell->index)];
    const auto add = [&](const int i, const int j, const double value)
    {
      if (!is_on_skeleton[i] || !is_on_skeleton[j])
        return;
      const Wirebasket::Entry entry{space.known_map.global(i), space.known_map.global(j), value};
      if (entry.row < entry.column)
        return;
      const auto place = std::lower_bound(entries.begin(), entries.end(), entry, comes_first);
      if (place == entries.end() || comes_first(entry, *place))
        entries.insert(place, entry);
      else
        place->value += value;
    };
    if (!entries.empty())
      for_each_entry(patch, to, from, add);
  }

  template <int dim>
  void Tangent<dim>::inherit(Tangent &earlier, const Succession<dim> &succession,
                             Wirebasket &wirebasket)
  {
    const SpaceData<dim> &space = system.space;
    const std::vector<bool> is_new_node = space.mesh.nodes_in(succession.changes);
    std::vector<bool> is_new_row;
    for (int node = 0; node < space.mesh.n_owned_nodes(); ++node)
      is_new_row.insert(is_new_row.end(), dim * space.n_functions(node), is_new_node[node]);

    // A patch that acts on an inherited row is as it was, and so is its stiffness there.
    const Stiffnesses stuck = in_matrix;
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
    {
      const Index<dim> &cell = faces.patches[p].cell->index;
      int n_new = 0;
      for (int v = 0; v < (1 << dim); ++v)
        n_new += is_new_node[space.mesh.number(vertex_of(cell, v))];
      if (n_new == 1 << dim)
        continue;
      const std::size_t before =
          earlier.faces.patches_of(cell).first + (p - faces.patches_of(cell).first);
      std::copy_n(earlier.in_matrix.begin() + dim * before, dim, in_matrix.begin() + dim * p);
      if (n_new > 0)
        add_to(matrix, p, in_matrix, stuck, is_new_row);
      if (space.mesh.owns(cell) && succession.changes.has(cell))
        add_to_local_matrix(p, in_matrix, stuck);
    }
    exact = in_matrix;

    wirebasket.is_inherited = succession.changes.inherited_cells();
    const auto renumbered = [&](const int global)
    {
      return space.known_map.global(
          succession.unknowns[earlier.system.space.known_map.local(global)]);
    };
    for (auto &[cell, entries] : local_matrices)
      if (wirebasket.is_inherited[cell])
      {
        entries = std::move(earlier.local_matrices[cell]);
        for (Wirebasket::Entry &entry : entries)
          entry = {renumbered(entry.row), renumbered(entry.column), entry.value};
      }
      else if (!entries.empty())
        wirebasket.local_matrices[cell] = entries;
  }

  template <int dim>
  std::size_t Tangent<dim>::coarse_position(const Patch &patch) const
  {
    const TwoLevelMesh<dim> &mesh = system.space.mesh.mesh();
    return mesh.coarse_cells().position(mesh.coarse_cell_of(patch.cell->index));
  }

  template <int dim>
  LocalChanges Tangent<dim>::set(Stiffnesses stiffness, const Stiffnesses &symmetric,
                                 const bool is_exact)
  {
    const SpaceData<dim> &space = system.space;
    exact = std::move(stiffness);
    std::vector<double> is_behind(space.mesh.mesh().coarse_cells().size());
    for (std::size_t q = 0; q < exact.size(); ++q)
    {
      const Patch &patch = faces.patches[q / dim];
      if (patch.n_terms == 0 || !space.mesh.owns(patch.cell->index))
        continue;
      const double slack = is_exact ? 0 : negligible<dim> * patch.rigid_stiffness;
      const double lag = is_exact ? 1 + 1e-6 : largest_lag<dim>;
      if (!is_below(symmetric[q], lag, in_matrix[q], slack) ||
          !is_below(in_matrix[q], lag, symmetric[q], slack))
        is_behind[coarse_position(patch)] = 1;
    }
    mpi::max(is_behind, space.communicator());

    LocalChanges changes;
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
    {
      const Patch &patch = faces.patches[p];
      if (is_behind[coarse_position(patch)] == 0)
        continue;
      add_to(matrix, p, symmetric, in_matrix);
      if (space.mesh.owns(patch.cell->index))
      {
        changes[space.mesh.owned_coarse_number(patch.cell->index)];
        add_to_local_matrix(p, symmetric, in_matrix);
      }
      std::copy_n(symmetric.begin() + dim * p, dim, in_matrix.begin() + dim * p);
    }
    for (auto &[cell, entries] : changes)
      entries = local_matrices[cell];
    return changes;
  }

  template <int dim>
  la::Matrix Tangent<dim>::assemble_jacobian() const
  {
    la::Matrix jacobian = matrix.copy();
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
      add_to(jacobian, p, exact, in_matrix);
    return jacobian;
  }

  template class Tangent<2>;
  template class Tangent<3>;
} // namespace msxfem
