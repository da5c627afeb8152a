#include "contact/face_tractions.h"

#include "base/mpi.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In cells: how far the mean reaches, and how far near a tip, whose functions disturb it.
    constexpr double plain_reach = 1.5;
    constexpr double reach_at_tip = 3;

    template <int dim>
    struct PatchMean
    {
      Point<dim> centre;
      Tensor<1, dim> traction;

      /// The effective traction at which the rock would feel no change.
      Tensor<1, dim> neutral;

      /// In cells.
      double distance_to_tip = std::numeric_limits<double>::max();
    };

    /// In cells.
    template <int dim>
    double distance_between(const Grid<dim> &grid, const Point<dim> &a, const Point<dim> &b)
    {
      double square = 0;
      for (int axis = 0; axis < dim; ++axis)
        square += std::pow((a[axis] - b[axis]) / grid.spacing(axis), 2);
      return std::sqrt(square);
    }

    template <int dim>
    std::vector<PatchMean<dim>> take_means(const SystemData<dim> &system, const Loads<dim> &loads,
                                           const std::vector<ContactPoint<dim>> &points)
    {
      const FractureNetwork<dim> &network = system.space.network();
      const FaceProperties<dim> properties(network, system.body);
      std::vector<std::vector<const Front<dim> *>> fronts(network.fractures().size());
      for (const Front<dim> &front : network.geometry().fronts)
        fronts[front.fracture].push_back(&front);

      std::vector<PatchMean<dim>> means(system.faces->patches.size());
      for (std::size_t p = 0; p < means.size(); ++p)
      {
        const auto &patch = system.faces->patches[p];
        const int fracture = patch.geometry->fracture;
        PatchMean<dim> &mean = means[p];
        if (patch.weight == 0)
          continue;
        mean.centre = middle<dim>({patch.points.begin(), patch.points.end()});
        for (int i = 0; i < dim; ++i)
        {
          mean.traction += points[dim * p + i].memory.traction / dim;
          mean.neutral +=
              (points[dim * p + i].initial_traction() +
               properties.pressure(loads, fracture, patch.points[i]) * patch.geometry->normal) /
              dim;
        }
        for (const Front<dim> *front : fronts[network.geometry().surfaces[fracture]])
          for (const auto &segment : front->segments)
            mean.distance_to_tip =
                std::min(mean.distance_to_tip,
                         distance_between(network.grid(), mean.centre,
                                          nearest_on_segment(segment.a, segment.b, mean.centre)));
      }
      return means;
    }

    template <int dim>
    Tensor<1, dim> averaged(const SystemData<dim> &system, const std::vector<PatchMean<dim>> &means,
                            const std::size_t p)
    {
      const ContactFaces<dim> &faces = *system.faces;
      const Grid<dim> &grid = system.space.grid();
      const std::vector<int> &surfaces = system.space.network().geometry().surfaces;
      const auto &own = *faces.patches[p].geometry;
      const double reach =
          std::clamp(reach_at_tip + (4 - means[p].distance_to_tip) / 2, plain_reach, reach_at_tip);
      const int n_cells = std::ceil(reach);
      Tensor<1, dim> sum;
      double total = 0;
      for (const Index<dim> &cell : IndexBox<dim>::at(faces.patches[p].cell->index)
                                        .grown(n_cells, n_cells)
                                        .within(grid.cells()))
        for (auto [other, end] = faces.patches_of(cell); other < end; ++other)
        {
          const auto &patch = faces.patches[other];
          const Tensor<1, dim> &normal = patch.geometry->normal;
          const double alignment = normal * own.normal;
          if (patch.weight == 0 || surfaces[patch.geometry->fracture] != surfaces[own.fracture] ||
              std::abs(alignment) < 0.995)
            continue;
          const double weight =
              patch.weight *
              std::max(0.,
                       1 - distance_between(grid, means[p].centre, means[other].centre) / reach) *
              std::pow(std::clamp(means[other].distance_to_tip / 4, 1e-3, 1.), 2);
          sum += std::copysign(weight, alignment) * (means[other].traction - means[other].neutral);
          total += weight;
        }
      return means[p].neutral + sum / total;
    }
  } // namespace

  template <int dim>
  FaceTractions<dim> read_tractions(const SystemData<dim> &system, const Loads<dim> &loads,
                                    const std::vector<ContactPoint<dim>> &points)
  {
    std::vector<PatchMean<dim>> means;
    mpi::share_errors(system.space.communicator(),
                      [&] { means = take_means(system, loads, points); });
    FaceTractions<dim> result;
    result.patches.resize(means.size());
    for (std::size_t p = 0; p < means.size(); ++p)
    {
      const auto &patch = system.faces->patches[p];
      const ContactPoint<dim> *own = &points[dim * p];
      auto &found = result.patches[p];
      if (patch.weight == 0)
        continue;
      found.is_shut = true;
      for (int i = 0; i < dim; ++i)
      {
        found.state = std::max(found.state, own[i].memory.state);
        found.is_shut = found.is_shut && own[i].is_shut();
        found.has_slid = found.has_slid || own[i].memory.plastic_slip.norm() > 0;
      }
      if (found.state == FaceState::open)
        continue;

      // A joint's own stiffness smooths its traction, and ties it to the jump.
      const Tensor<1, dim> &normal = patch.geometry->normal;
      const Tensor<1, dim> &raw = means[p].traction;
      const auto is_rigid = [&](const double compliance)
      { return compliance * patch.rigid_stiffness < 4; };
      const bool is_averaged = is_rigid(patch.normal_compliance[0]) && raw * normal < 0;
      const Tensor<1, dim> across = is_averaged ? averaged(system, means, p) : raw;
      const Tensor<1, dim> &along =
          found.state == FaceState::stick && is_rigid(patch.shear_compliance[0]) ? across : raw;
      const double compression = std::max(-(across * normal), 0.);
      Tensor<1, dim> shear = along - (along * normal) * normal;
      double limit = 0;
      for (int i = 0; i < dim; ++i)
        limit += own[i].strength(compression) / dim;
      const bool is_at_limit =
          found.state == FaceState::slip && is_averaged && shear.norm() > 1e-9 * raw.norm();
      if (is_at_limit || shear.norm() > limit)
        shear *= limit / shear.norm();
      found.traction = shear - compression * normal;
    }
    return result;
  }

  template FaceTractions<2> read_tractions(const SystemData<2> &, const Loads<2> &,
                                           const std::vector<ContactPoint<2>> &);
  template FaceTractions<3> read_tractions(const SystemData<3> &, const Loads<3> &,
                                           const std::vector<ContactPoint<3>> &);
} // namespace msxfem
