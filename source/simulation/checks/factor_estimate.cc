#include "simulation/checks/factor_estimate.h"

#include "base/mpi.h"
#include "space/space_data.h"

namespace msxfem
{
  namespace
  {
    /// Across free faces the rock is not coupled, which spares the factor their unknowns.
    template <int dim>
    bool are_faces_coupled(const Case<dim> &setup)
    {
      return setup.body.contact || setup.body.normal_stiffness ||
             std::any_of(setup.fractures.begin(), setup.fractures.end(),
                         [](const Fracture<dim> &one)
                         { return one.normal_stiffness.value_or(0) > 0; });
    }

    /// In a thin slab, the supports take a good part of the unknowns.
    template <int dim>
    int n_free_components(const Case<dim> &setup, const Index<dim> &node)
    {
      int n = 0;
      for (int c = 0; c < dim; ++c)
      {
        bool is_fixed = false;
        for (int side = 0; side < 2 * dim; ++side)
          is_fixed |= setup.body.is_fixed[side][c] &&
                      node[side / 2] == side % 2 * setup.grid.n_cells[side / 2];
        n += is_fixed ? 0 : 1;
      }
      return n;
    }

    template <int dim>
    class Dissection
    {
    public:
      Dissection(const Case<dim> &setup, const SpaceData<dim> &space)
          : nodes(space.grid().nodes()), n_unknowns(nodes.size())
      {
        const double jump_weight = are_faces_coupled(setup) ? 0.5 : 0;
        space.mesh.for_each_owned_node(
            [&](const Index<dim> &node, const int number)
            {
              const int n_jumps = std::max(space.n_components(number) - 1, 0);
              n_unknowns[nodes.position(node)] =
                  n_free_components<dim>(setup, node) *
                  (space.n_functions(number) - (1 - jump_weight) * n_jumps);
            });
        mpi::sum(n_unknowns, space.communicator());
      }

      double n_entries() const { return n_entries(nodes); }

    private:
      double count(const IndexBox<dim> &box) const
      {
        double n = 0;
        for (const Index<dim> &node : box.within(nodes))
          n += n_unknowns[nodes.position(node)];
        return n;
      }

      double n_entries(const IndexBox<dim> &box) const
      {
        if (box.size() == 0)
          return 0;
        int axis = 0;
        for (int other = 1; other < dim; ++other)
          axis = box.extent(other) > box.extent(axis) ? other : axis;

        // Like a graph partitioner, take the lightest plane near the middle.
        const int middle = box.lower[axis] + box.extent(axis) / 2;
        const auto plane = [&](const int at)
        {
          IndexBox<dim> cut = box;
          cut.lower[axis] = at;
          cut.upper[axis] = at + 1;
          return count(cut);
        };
        int best = middle;
        double n = plane(middle);
        for (int at = middle - box.extent(axis) / 6; at <= middle + box.extent(axis) / 6; ++at)
          if (const double other = plane(at); other < n)
          {
            best = at;
            n = other;
          }
        IndexBox<dim> below = box;
        IndexBox<dim> above = box;
        below.upper[axis] = best;
        above.lower[axis] = best + 1;
        return n * (n / 2 + count(box.grown(1, 1)) - count(box)) + n_entries(below) +
               n_entries(above);
      }

      IndexBox<dim> nodes;
      std::vector<double> n_unknowns;
    };
  } // namespace

  template <int dim>
  double estimate_factor_entries(const Case<dim> &setup, const SpaceData<dim> &space)
  {
    return Dissection<dim>(setup, space).n_entries();
  }

  template double estimate_factor_entries(const Case<2> &, const SpaceData<2> &);
  template double estimate_factor_entries(const Case<3> &, const SpaceData<3> &);
} // namespace msxfem
