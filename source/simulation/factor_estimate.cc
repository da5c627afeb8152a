#include "simulation/factor_estimate.h"

#include "base/mpi.h"
#include "xfem/space_data.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    class Dissection
    {
    public:
      Dissection(const SpaceData<dim> &space, const double jump_weight)
          : nodes(space.grid().nodes()), n_unknowns(nodes.size())
      {
        space.mesh.for_each_owned_node(
            [&](const Index<dim> &node, const int number)
            {
              const int n_jumps = space.n_components(number) - 1;
              n_unknowns[nodes.position(node)] =
                  dim * (space.n_functions(number) - (1 - jump_weight) * n_jumps);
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
  double estimate_factor_entries(const SpaceData<dim> &space, const double jump_weight)
  {
    return Dissection<dim>(space, jump_weight).n_entries();
  }

  template double estimate_factor_entries(const SpaceData<2> &, double);
  template double estimate_factor_entries(const SpaceData<3> &, double);
} // namespace msxfem
