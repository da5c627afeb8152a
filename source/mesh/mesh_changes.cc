#include "mesh/mesh_changes.h"

#include "geometry/grid_walk.h"
#include "geometry/network_geometry.h"

#include <map>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    using Key = std::vector<double>;

    template <int dim>
    void append(const Tensor<1, dim> &vector, Key &key)
    {
      for (int axis = 0; axis < dim; ++axis)
        key.push_back(vector[axis]);
    }

    template <int dim>
    Key key_of(const FractureFacet<dim> &facet)
    {
      Key key;
      for (const Point<dim> &point : facet.facet)
        append<dim>(point, key);
      key.push_back(facet.fracture);
      return key;
    }

    template <int dim>
    Key key_of(const Front<dim> &front)
    {
      Key key;
      for (const auto &segment : front.segments)
      {
        append<dim>(segment.a, key);
        append<dim>(segment.b, key);
        append<dim>(segment.ahead, key);
        key.push_back(segment.is_notch);
      }
      key.push_back(front.fracture);
      return key;
    }

    /// For each item before: its place after, or -1. Calls `differs(item)` for those that only one
    /// list has.
    template <typename Item, typename Visitor>
    std::vector<int> match(const std::vector<Item> &before, const std::vector<Item> &after,
                           const Visitor &differs)
    {
      std::multimap<Key, int> unmatched;
      for (std::size_t i = 0; i < after.size(); ++i)
        unmatched.emplace(key_of(after[i]), i);
      std::vector<int> places(before.size(), -1);
      for (std::size_t i = 0; i < before.size(); ++i)
        if (const auto found = unmatched.find(key_of(before[i])); found != unmatched.end())
        {
          places[i] = found->second;
          unmatched.erase(found);
        }
        else
          differs(before[i]);
      for (const auto &entry : unmatched)
        differs(after[entry.second]);
      return places;
    }
  } // namespace

  template <int dim>
  MeshChanges<dim>::MeshChanges(const FractureNetwork<dim> &before, const TwoLevelMesh<dim> &after,
                                const int margin)
      : mesh(after), is_changed(after.coarse_cells().size())
  {
    const Grid<dim> &grid = mesh.grid();
    const auto add_near = [&](const Facet<dim> &facet)
    {
      for_each_cell_near(grid, grid.cells(), facet, Tolerances(grid).touch,
                         [&](const Index<dim> &cell)
                         { add(IndexBox<dim>::at(cell).grown(margin, margin)); });
    };
    const NetworkGeometry<dim> &now = after.network().geometry();
    match(before.geometry().facets, now.facets,
          [&](const FractureFacet<dim> &facet) { add_near(facet.facet); });
    front_numbers = match(before.geometry().fronts, now.fronts,
                          [&](const Front<dim> &front)
                          {
                            for (const auto &segment : front.segments)
                              add_near({segment.a, segment.b});
                          });
  }

  template <int dim>
  void MeshChanges<dim>::add(const IndexBox<dim> &cells)
  {
    const IndexBox<dim> inside = cells.within(mesh.grid().cells());
    const IndexBox<dim> touched{mesh.coarse_cell_of(inside.lower),
                                mesh.coarse_cell_of(inside[inside.size() - 1])};
    for (const Index<dim> &coarse : touched.grown(0, 1))
      is_changed[mesh.coarse_cells().position(coarse)] = true;
  }

  template <int dim>
  std::vector<bool> MeshChanges<dim>::inherited_cells() const
  {
    std::vector<bool> result;
    for (const Index<dim> &coarse : mesh.owned_coarse_cells())
      result.push_back(!has_coarse(coarse));
    return result;
  }

  template <int dim>
  double MeshChanges<dim>::share() const
  {
    return double(std::count(is_changed.begin(), is_changed.end(), true)) / is_changed.size();
  }

  template class MeshChanges<2>;
  template class MeshChanges<3>;
} // namespace msxfem
