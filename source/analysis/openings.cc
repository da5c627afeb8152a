#include "analysis/cell_field.h"
#include "base/mpi.h"

#include <msxfem/analysis/openings.h>

#include <numeric>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    double distance_along(const Fracture<dim> &trace, const Point<dim> &point)
    {
      std::pair<double, double> best(std::numeric_limits<double>::max(), 0);
      double start = 0;
      for (std::size_t i = 1; i < trace.points.size(); ++i)
      {
        const Point<dim> foot = nearest_on_segment(trace.points[i - 1], trace.points[i], point);
        if (foot.distance_square(point) < best.first)
          best = {foot.distance_square(point), start + foot.distance(trace.points[i - 1])};
        start += trace.points[i].distance(trace.points[i - 1]);
      }
      return best.second;
    }

    /// `sizes` and `can_open` are by fracture, summed over the ranks.
    template <int dim>
    std::vector<int> find_unresolved(const FractureNetwork<dim> &network,
                                     const std::vector<double> &sizes,
                                     const std::vector<double> &can_open)
    {
      const NetworkGeometry<dim> &geometry = network.geometry();
      std::vector<int> n_fronts(sizes.size());
      for (const Front<dim> &front : geometry.fronts)
        ++n_fronts[front.fracture];
      const double cell_size = std::pow(network.grid().cell_volume(), (dim - 1.) / dim);
      std::vector<int> unresolved;
      for (std::size_t f = 0; f < sizes.size(); ++f)
      {
        const bool is_lone_and_small = n_fronts[f] >= (dim == 2 ? 2 : 1) && sizes[f] < cell_size;
        const bool is_shut = sizes[f] > 0 && can_open[f] == 0;
        if (geometry.is_in_box[f] && (!geometry.has_extent[f] || is_shut || is_lone_and_small))
          unresolved.push_back(f);
      }
      return unresolved;
    }
  } // namespace

  template <int dim>
  Openings<dim> compute_openings(const Displacement<dim> &displacement)
  {
    const SpaceData<dim> &space = displacement.system().space;
    const std::vector<double> &values = displacement.values();
    MPI_Comm communicator = space.communicator();

    // A closure that is lost in the solver's tolerance is no overlap.
    double largest = 0;
    for (int node = 0; node < space.mesh.n_owned_nodes(); ++node)
      for (int c = 0; c < dim; ++c)
        largest = std::max(largest, std::abs(values[dim * space.first_function(node) + c]));
    const double noise = 1e-6 * mpi::max(largest, communicator);

    Openings<dim> result;
    std::vector<double> sizes(space.network().fractures().size());
    std::vector<double> can_open(sizes.size());
    double overlap = 0;
    PatchBasis<dim> basis(space);
    const auto add_patch = [&](const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch)
    {
      basis.reinit(cell, patch, Accuracy::rough);
      const auto sample = [&](const Point<dim> &point) -> Opening<dim>
      {
        const Tensor<1, dim> jump = jump_at(basis, values, point);
        const double opening = jump * patch.normal;
        return {space.grid().to_user(point), opening, jump - opening * patch.normal};
      };
      FracturePatch<dim> &part = result.patches.emplace_back();
      part.fracture = patch.fracture;
      part.measure = measure<dim>(patch.facet);
      part.normal = patch.normal;
      part.middle = sample(middle<dim>(patch.facet));
      if (std::any_of(basis.jumps.begin(), basis.jumps.end(),
                      [](const double jump) { return std::abs(jump) > 1e-6; }))
        can_open[patch.fracture] = 1;
      if (dim == 2)
        part.distance =
            distance_along(space.network().fractures()[patch.fracture], part.middle.point);
      for (const Point<dim> &corner : patch.facet)
        part.corners.push_back(sample(corner));
      sizes[patch.fracture] += part.measure;
      for (const WeightedPoint<dim> &q : basis.rule)
        overlap += sample(q.point).opening < -noise ? q.weight : 0;
    };
    for_each_owned_patch(space, add_patch);

    mpi::sum(sizes, communicator);
    mpi::sum(can_open, communicator);
    const double total = std::accumulate(sizes.begin(), sizes.end(), 0.);
    overlap = mpi::sum(overlap, communicator);
    result.overlap_fraction = total > 0 ? std::min(1., overlap / total) : 0;
    result.unresolved = find_unresolved(space.network(), sizes, can_open);
    return result;
  }

  template Openings<2> compute_openings(const Displacement<2> &);
  template Openings<3> compute_openings(const Displacement<3> &);
} // namespace msxfem
