#include "analysis/faces/faces_at_rest.h"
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

    /// On the plane of the patch and along a slip. Between two rocks it is their harmonic mean.
    template <int dim>
    double shear_modulus_along(const SystemData<dim> &system, const PatchBasis<dim> &basis,
                               const Tensor<1, dim> &normal, const Tensor<1, dim> &slip)
    {
      const SymmetricTensor<2, dim> shear = symmetrize(outer_product(normal, slip / slip.norm()));
      const auto modulus = [&](const Index<dim> &cell)
      { return shear * (system.stiffness(cell) * shear); };
      const double below = modulus(basis.below.cell());
      return basis.above.cell() == basis.below.cell()
                 ? below
                 : 2 / (1 / below + 1 / modulus(basis.above.cell()));
    }

    /// The largest displacement of a node, less the rigid motion that the solver never saw.
    template <int dim>
    double largest_displacement(const Displacement<dim> &displacement)
    {
      const SpaceData<dim> &space = displacement.system().space;
      const auto &rigid = displacement.loads().rigid_motion;
      double largest = 0;
      const auto add_node = [&](const Index<dim> &node, const int number)
      {
        if (space.n_functions(number) == 0)
          return;
        Tensor<1, dim> value;
        std::copy_n(&displacement.values()[dim * space.first_function(number)], dim, &value[0]);
        const Tensor<1, dim> motion =
            rigid ? rigid(space.grid().to_user(space.grid().node(node))) : Tensor<1, dim>();
        largest = std::max(largest, (value - motion).norm() + 1e-6 * motion.norm());
      };
      mpi::share_errors(space.communicator(), [&] { space.mesh.for_each_owned_node(add_node); });
      return mpi::max(largest, space.communicator());
    }

    /// Faces that should just touch close by this much: through roundoff in the initial stress,
    /// and on a free face through the error that quadrature leaves in the strain.
    template <int dim>
    double least_overlap(const Displacement<dim> &displacement, CellField<dim> &field,
                         const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch,
                         const bool is_joint)
    {
      const SystemData<dim> &system = displacement.system();
      const Grid<dim> &grid = system.space.grid();
      const Point<dim> &point = cell.pieces[patch.piece].centroid;
      field.reinit(cell.index, patch.piece);
      field.evaluate(point);
      const double shear_modulus = system.stiffness(cell.index)[0][1][0][1];
      return 1e-9 * initial_stress(displacement, point).norm() / shear_modulus *
                 grid.lower.distance(grid.upper) +
             (is_joint   ? 0
              : dim == 2 ? 1e-3
                         : 1e-2) *
                 field.strain().norm() * grid.smallest_spacing();
    }

    /// `sizes` and `can_open` are by surface, summed over the ranks.
    template <int dim>
    std::vector<int> find_unresolved(const FractureNetwork<dim> &network,
                                     const std::vector<double> &sizes,
                                     const std::vector<double> &can_open)
    {
      const NetworkGeometry<dim> &geometry = network.geometry();
      std::vector<int> n_fronts(sizes.size());
      for (const Front<dim> &front : geometry.fronts)
        n_fronts[front.fracture] += front.has_free_end() ? 1 : 0;
      const double cell_size = std::pow(network.grid().cell_volume(), (dim - 1.) / dim);
      std::vector<int> unresolved;
      for (std::size_t f = 0; f < sizes.size(); ++f)
      {
        const bool is_lone_and_small = n_fronts[f] >= (dim == 2 ? 2 : 1) && sizes[f] < cell_size;
        const bool is_shut = sizes[f] > 0 && can_open[f] == 0;
        const bool is_speck = !geometry.has_extent[f] && !geometry.is_in_side[f];
        if (geometry.surfaces[f] == int(f) && geometry.is_in_box[f] &&
            (is_speck || is_shut || is_lone_and_small))
          unresolved.push_back(f);
      }
      return unresolved;
    }
  } // namespace

  template <int dim>
  Openings<dim> compute_openings(const Displacement<dim> &displacement)
  {
    const SpaceData<dim> &space = displacement.system().space;
    MPI_Comm communicator = space.communicator();

    // A closure that is lost in the solver's tolerance is no overlap.
    const double noise = 1e-6 * largest_displacement(displacement);

    const NetworkGeometry<dim> &geometry = space.network().geometry();
    Openings<dim> result;
    std::vector<double> sizes(space.network().fractures().size());
    std::vector<double> can_open(sizes.size());
    double overlap = 0;
    FaceReader<dim> now(displacement);
    FacesAtRest<dim> at_rest(displacement);
    CellField<dim> field(displacement);
    const auto add_patch = [&](const CutCell<dim> &cell, const typename CutCell<dim>::Patch &patch)
    {
      // What cutting leaves at a slight bend may have the same rock on both sides, and no jump.
      if (width<dim>(patch.facet) <= Tolerances(space.grid()).gap)
      {
        sizes[geometry.surfaces[patch.fracture]] += measure<dim>(patch.facet);
        return;
      }
      now.reinit(cell, patch);
      at_rest.reinit(cell, patch);
      const Point<dim> centre = middle<dim>(patch.facet);
      FracturePatch<dim> &part = result.patches.emplace_back();
      part.fracture = patch.fracture;
      part.measure = measure<dim>(patch.facet);
      part.normal = patch.normal;
      part.middle = (now.motion(centre) - at_rest.motion(centre)).at(space.grid(), centre);
      if (std::any_of(now.basis.jumps.begin(), now.basis.jumps.end(),
                      [](const double jump) { return std::abs(jump) > 1e-6; }))
        can_open[geometry.surfaces[patch.fracture]] = 1;
      sizes[geometry.surfaces[patch.fracture]] += part.measure;
      if (dim == 2)
        part.distance =
            distance_along(space.network().fractures()[patch.fracture], part.middle.point);

      Tensor<1, dim> traction;
      std::tie(traction, part.state) = now.traction(centre);
      part.normal_traction = traction * patch.normal;
      part.shear_traction = traction - part.normal_traction * patch.normal;
      part.traction_at_rest = at_rest.traction();

      for (const Point<dim> &corner : patch.facet)
      {
        const FaceMotion<dim> motion = now.motion(corner) - at_rest.motion(corner);
        part.corners.push_back(motion.at(space.grid(), corner));
        part.displacements.push_back(motion.displacement);
      }

      std::optional<double> floor;
      for (const WeightedPoint<dim> &q : now.basis.rule)
      {
        const FaceMotion<dim> whole = now.motion(q.point);
        const FaceMotion<dim> motion = whole - at_rest.motion(q.point);
        part.mean_slip += q.weight / part.measure * motion.mean_slip;
        part.frictional_slip += q.weight / part.measure * motion.frictional_slip;
        if (-whole.opening > noise && !displacement.face_tractions())
        {
          if (!floor)
            floor = least_overlap(displacement, field, cell, patch, part.state == FaceState::stick);
          overlap += -whole.opening > *floor ? q.weight : 0;
        }
      }
      if (const double slid = part.frictional_slip.norm(); slid > 0)
        part.moment = part.measure * slid *
                      shear_modulus_along(displacement.system(), now.basis, patch.normal,
                                          part.frictional_slip);
    };
    mpi::share_errors(communicator, [&] { for_each_owned_patch(space, add_patch); });

    mpi::sum(sizes, communicator);
    mpi::sum(can_open, communicator);
    const double total = std::accumulate(sizes.begin(), sizes.end(), 0.);
    overlap = mpi::sum(overlap, communicator);
    // Less than this lies on slivers, whose jump the rock hardly holds.
    const double sliver = 1e-4 * std::pow(space.grid().smallest_spacing(), dim - 1);
    result.overlap_fraction = overlap > sliver ? std::min(1., overlap / total) : 0;
    result.unresolved = find_unresolved(space.network(), sizes, can_open);
    for (std::size_t f = 0; f < sizes.size(); ++f)
      if (geometry.is_in_side[f])
        result.in_sides.push_back(f);
    return result;
  }

  template Openings<2> compute_openings(const Displacement<2> &);
  template Openings<3> compute_openings(const Displacement<3> &);
} // namespace msxfem
