#include "base/mpi.h"
#include "geometry/voids/void_geometry.h"
#include "mechanics/system_data.h"

#include <msxfem/analysis/stress_measures.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

    template <int dim>
    void find_principal(const SymmetricTensor<2, dim> &stress, StressMeasures<dim> &measures)
    {
      const double size = stress.norm();
      if (!std::isfinite(size))
      {
        measures.principal.fill(not_known);
        return;
      }
      const auto pairs = eigenvectors(size > 0 ? stress / size : stress);
      for (int k = 0; k < dim; ++k)
      {
        const auto &[value, direction] = pairs[k];
        int largest = 0;
        for (int axis = 1; axis < dim; ++axis)
          if (std::abs(direction[axis]) > std::abs(direction[largest]))
            largest = axis;
        measures.principal[k] = size * value;
        measures.directions[k] = std::copysign(1., direction[largest]) * direction;
      }
    }
  } // namespace

  template <int dim>
  StressMeasures<dim> stress_measures(const Displacement<dim> &displacement,
                                      const Point<dim> &point,
                                      const SymmetricTensor<2, dim> &stress)
  {
    const Loads<dim> &loads = displacement.loads();
    const SymmetricTensor<2, dim> initial =
        loads.initial_stress ? loads.initial_stress(point) : SymmetricTensor<2, dim>();
    StressMeasures<dim> measures;
    find_principal(stress, measures);
    measures.change = stress - (loads.in_situ_stress ? loads.in_situ_stress(point) : initial);
    measures.effective = stress;
    if (loads.pore_stress)
      measures.effective += loads.pore_stress(point) * unit_symmetric_tensor<dim>();

    measures.out_of_plane = dim == 3 ? stress[dim - 1][dim - 1] : not_known;
    if (const auto &field = displacement.system().body.out_of_plane_ratio; dim == 2 && field)
    {
      const Grid<dim> &grid = displacement.system().space.grid();
      const Point<dim> centre = grid.centre(grid.cell_at(grid.to_local(point)));
      const auto &voids = displacement.system().space.network().geometry().voids;
      const SymmetricTensor<2, dim> ratio =
          field(voids && voids->at(centre) ? point : grid.to_user(centre));
      measures.out_of_plane = loads.out_of_plane_stress
                                  ? loads.out_of_plane_stress(point) + ratio * (stress - initial)
                                  : ratio * stress;
    }
    const double a = measures.principal[0];
    const double b = measures.principal[1];
    const double c = dim == 3 ? measures.principal[dim - 1] : measures.out_of_plane;
    measures.von_mises = std::sqrt(((a - b) * (a - b) + (b - c) * (b - c) + (c - a) * (c - a)) / 2);
    return measures;
  }

  template <int dim>
  std::vector<StressMeasures<dim>> stress_measures_at(const Displacement<dim> &displacement,
                                                      const std::vector<Point<dim>> &points,
                                                      const std::vector<Sample<dim>> &samples)
  {
    AssertDimension(points.size(), samples.size());
    const Displacement<dim> *origin = displacement.origin();
    const std::vector<Sample<dim>> at_rest = origin ? origin->at(points) : samples;
    std::vector<StressMeasures<dim>> measures(points.size());
    mpi::share_errors(displacement.system().space.communicator(),
                      [&]
                      {
                        for (std::size_t i = 0; i < points.size(); ++i)
                        {
                          if (std::isnan(samples[i].displacement[0]))
                            continue;
                          measures[i] = stress_measures(displacement, points[i], samples[i].stress);
                          if (origin)
                            measures[i].change = samples[i].stress - at_rest[i].stress;
                        }
                      });
    return measures;
  }

#define INSTANTIATE(dim)                                                                           \
  template StressMeasures<dim> stress_measures(const Displacement<dim> &, const Point<dim> &,      \
                                               const SymmetricTensor<2, dim> &);                   \
  template std::vector<StressMeasures<dim>> stress_measures_at(const Displacement<dim> &,          \
                                                               const std::vector<Point<dim>> &,    \
                                                               const std::vector<Sample<dim>> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
