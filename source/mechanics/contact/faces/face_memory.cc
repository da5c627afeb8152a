#include "mechanics/contact/faces/face_memory.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    bool is_in_earlier_cell(const PatchMemory<dim> &a, const PatchMemory<dim> &b)
    {
      return a.cell < b.cell;
    }

    /// `memory` is sorted by cell.
    template <int dim>
    std::optional<typename ContactPoint<dim>::Memory>
    recall(const std::vector<PatchMemory<dim>> &memory, const IndexBox<dim> &cells,
           const Point<dim> &point, const Tensor<1, dim> &normal, const double tolerance)
    {
      std::optional<typename ContactPoint<dim>::Memory> found;
      std::pair<double, double> least(tolerance, 0);
      PatchMemory<dim> key{};
      for (const Index<dim> &cell : cells)
      {
        key.cell = cell;
        const auto [begin, end] =
            std::equal_range(memory.begin(), memory.end(), key, is_in_earlier_cell<dim>);
        for (auto patch = begin; patch != end; ++patch)
          for (int i = 0; i < dim && std::abs(patch->normal * normal) > 0.99; ++i)
            if (const std::pair distances(
                    (dim == 2 ? nearest_on_segment(patch->ends[0], patch->ends[1], point)
                              : patch->points[i])
                        .distance(point),
                    patch->points[i].distance(point));
                distances < least)
            {
              least = distances;
              found = patch->memories[i];
              found->traction *= std::copysign(1., patch->normal * normal);
              found->jump *= std::copysign(1., patch->normal * normal);
            }
      }
      return found;
    }
  } // namespace

  template <int dim>
  std::vector<PatchMemory<dim>> record_faces(const ContactFaces<dim> &faces,
                                             const std::vector<ContactPoint<dim>> &points)
  {
    AssertDimension(points.size(), faces.n_points());
    std::vector<PatchMemory<dim>> memory;
    memory.reserve(faces.patches.size());
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
      if (const auto &patch = faces.patches[p]; patch.weight > 0)
      {
        memory.push_back({patch.cell->index,
                          patch.geometry->normal,
                          {{patch.geometry->facet[0], patch.geometry->facet[1]}},
                          patch.points,
                          {}});
        for (int i = 0; i < dim; ++i)
          memory.back().memories[i] = points[dim * p + i].memory;
      }
    return memory;
  }

  template <int dim>
  void restore_faces(std::vector<PatchMemory<dim>> memory, const Grid<dim> &grid,
                     const ContactFaces<dim> &faces, std::vector<ContactPoint<dim>> &points)
  {
    std::stable_sort(memory.begin(), memory.end(), is_in_earlier_cell<dim>);

    // A tip that ends on a trace moves it by up to the distance at which points merge.
    const double tolerance = 2 * Tolerances(grid).merge;
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const auto &patch = faces.patches[q / dim];
      if (patch.weight == 0)
        continue;
      const IndexBox<dim> cell = IndexBox<dim>::at(patch.cell->index);
      auto found =
          recall<dim>(memory, cell, patch.points[q % dim], patch.geometry->normal, tolerance);
      if (!found)
        found = recall<dim>(memory, cell.grown(1, 1), patch.points[q % dim], patch.geometry->normal,
                            tolerance);
      points[q].memory =
          found.value_or(typename ContactPoint<dim>::Memory{{}, {}, {}, 0, FaceState::open});
    }
  }

#define INSTANTIATE(dim)                                                                           \
  template std::vector<PatchMemory<dim>> record_faces(const ContactFaces<dim> &,                   \
                                                      const std::vector<ContactPoint<dim>> &);     \
  template void restore_faces(std::vector<PatchMemory<dim>>, const Grid<dim> &,                    \
                              const ContactFaces<dim> &, std::vector<ContactPoint<dim>> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
