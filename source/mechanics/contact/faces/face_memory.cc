#include "mechanics/contact/faces/face_memory.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    bool is_in_earlier_cell(const PatchMemory<2> &a, const PatchMemory<2> &b)
    {
      return a.cell < b.cell;
    }

    /// `memory` is sorted by cell.
    std::optional<ContactPoint<2>::Memory> recall(const FaceMemory &memory,
                                                  const IndexBox<2> &cells, const Point<2> &point,
                                                  const Tensor<1, 2> &normal,
                                                  const double tolerance)
    {
      std::optional<ContactPoint<2>::Memory> found;
      std::pair<double, double> least(tolerance, 0);
      PatchMemory<2> key{};
      for (const Index<2> &cell : cells)
      {
        key.cell = cell;
        const auto [begin, end] =
            std::equal_range(memory.begin(), memory.end(), key, is_in_earlier_cell);
        for (auto patch = begin; patch != end; ++patch)
          for (int i = 0; i < 2 && std::abs(patch->normal * normal) > 0.99; ++i)
            if (const std::pair distances(
                    nearest_on_segment(patch->ends[0], patch->ends[1], point).distance(point),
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

  FaceMemory record_faces(const ContactFaces<2> &faces, const std::vector<ContactPoint<2>> &points)
  {
    FaceMemory memory;
    memory.reserve(faces.patches.size());
    for (std::size_t p = 0; p < faces.patches.size(); ++p)
      if (const auto &patch = faces.patches[p]; patch.weight > 0)
        memory.push_back({patch.cell->index,
                          patch.geometry->normal,
                          {{patch.geometry->facet[0], patch.geometry->facet[1]}},
                          patch.points,
                          {{points[2 * p].memory, points[2 * p + 1].memory}}});
    return memory;
  }

  void restore_faces(FaceMemory memory, const Grid<2> &grid, const ContactFaces<2> &faces,
                     std::vector<ContactPoint<2>> &points)
  {
    std::stable_sort(memory.begin(), memory.end(), is_in_earlier_cell);

    // A tip that ends on a trace moves it by up to the distance at which points merge.
    const double tolerance = 2 * Tolerances(grid).merge;
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const auto &patch = faces.patches[q / 2];
      if (patch.weight == 0)
        continue;
      const IndexBox<2> cell = IndexBox<2>::at(patch.cell->index);
      auto found = recall(memory, cell, patch.points[q % 2], patch.geometry->normal, tolerance);
      if (!found)
        found = recall(memory, cell.grown(1, 1), patch.points[q % 2], patch.geometry->normal,
                       tolerance);
      points[q].memory = found.value_or(ContactPoint<2>::Memory{{}, {}, {}, 0, FaceState::open});
    }
  }
} // namespace msxfem
