#include "base/mpi.h"
#include "mechanics/system_data.h"

#include <msxfem/analysis/fracture_summary.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Adds a patch to its fracture, whose means are still integrals.
    template <int dim>
    void add_to_summary(const Displacement<dim> &displacement, const FracturePatch<dim> &patch,
                        FractureSummary<dim> &sum)
    {
      const SystemData<dim> &system = displacement.system();
      const FractureNetwork<dim> &network = system.space.network();
      const Loads<dim> &loads = displacement.loads();
      const Point<dim> &point = patch.middle.point;
      const std::optional<double> &own = network.fractures()[patch.fracture].friction_coefficient;
      const double friction = own                          ? *own
                              : loads.friction_coefficient ? loads.friction_coefficient(point)
                                                           : 0;
      const double normal_at_rest = patch.traction_at_rest * patch.normal;
      const Tensor<1, dim> shear_at_rest = patch.traction_at_rest - normal_at_rest * patch.normal;

      const double size = patch.measure;
      sum.size += size;
      sum.open_share += patch.state == FaceState::open ? size : 0;
      sum.slip_share += patch.state == FaceState::slip ? size : 0;
      sum.stick_share += patch.state == FaceState::stick ? size : 0;
      sum.mean_slip += size * patch.mean_slip.norm();
      sum.mean_frictional_slip += size * patch.frictional_slip.norm();
      sum.greatest_slip = std::max(sum.greatest_slip, patch.middle.slip.norm());
      sum.greatest_frictional_slip =
          std::max(sum.greatest_frictional_slip, patch.frictional_slip.norm());
      sum.moment += patch.moment;
      sum.stress_drop += size * ((shear_at_rest - patch.shear_traction) * patch.frictional_slip);
      sum.coulomb_stress_change += size * (patch.shear_traction.norm() - shear_at_rest.norm() +
                                           friction * (patch.normal_traction - normal_at_rest));
      sum.mean_pressure +=
          size * FaceProperties<dim>(network, system.body)
                     .pressure(loads, patch.fracture, network.grid().to_local(point));
    }

    /// Combines some members over the ranks, in one message.
    template <typename Summary>
    void combine_members(std::vector<Summary> &summaries,
                         const std::vector<double Summary::*> &members,
                         void (*combine)(std::vector<double> &, MPI_Comm), MPI_Comm communicator)
    {
      std::vector<double> values;
      values.reserve(summaries.size() * members.size());
      for (const Summary &summary : summaries)
        for (const auto member : members)
          values.push_back(summary.*member);
      combine(values, communicator);
      auto next = values.begin();
      for (Summary &summary : summaries)
        for (const auto member : members)
          summary.*member = *next++;
    }
  } // namespace

  template <int dim>
  std::vector<FractureSummary<dim>> summarise_fractures(const Displacement<dim> &displacement,
                                                        const Openings<dim> &openings)
  {
    using S = FractureSummary<dim>;
    const SpaceData<dim> &space = displacement.system().space;
    const NetworkGeometry<dim> &geometry = space.network().geometry();
    std::vector<S> summaries;
    std::vector<int> rows(geometry.surfaces.size(), -1);
    for (int f = 0; f < int(rows.size()); ++f)
      if (geometry.surfaces[f] == f && geometry.is_in_box[f])
      {
        rows[f] = summaries.size();
        summaries.push_back({f});
      }

    const auto add_patches = [&]
    {
      for (const FracturePatch<dim> &patch : openings.patches)
      {
        const int row = rows[geometry.surfaces[patch.fracture]];
        Assert(row >= 0, ExcMessage("A fracture outside the box has no faces."));
        add_to_summary(displacement, patch, summaries[row]);
      }
    };
    mpi::share_errors(space.communicator(), add_patches);

    const std::vector<double S::*> means = {&S::open_share,           &S::slip_share,
                                            &S::stick_share,          &S::mean_slip,
                                            &S::mean_frictional_slip, &S::coulomb_stress_change,
                                            &S::mean_pressure};
    combine_members(summaries, means, mpi::sum, space.communicator());
    combine_members(summaries, {&S::size, &S::moment, &S::stress_drop}, mpi::sum,
                    space.communicator());
    combine_members(summaries, {&S::greatest_slip, &S::greatest_frictional_slip}, mpi::max,
                    space.communicator());
    for (S &summary : summaries)
    {
      if (summary.mean_frictional_slip > 0)
        summary.stress_drop /= summary.mean_frictional_slip;
      if (summary.size > 0)
        for (const auto mean : means)
          summary.*mean /= summary.size;
    }
    return summaries;
  }

  template <int dim>
  double total_moment(const std::vector<FractureSummary<dim>> &fractures)
  {
    double sum = 0;
    for (const FractureSummary<dim> &fracture : fractures)
      sum += fracture.moment;
    return sum;
  }

  double moment_magnitude(const double moment)
  {
    return moment > 0 ? 2 * (std::log10(moment) - 9.1) / 3
                      : std::numeric_limits<double>::quiet_NaN();
  }

  template std::vector<FractureSummary<2>> summarise_fractures(const Displacement<2> &,
                                                               const Openings<2> &);
  template std::vector<FractureSummary<3>> summarise_fractures(const Displacement<3> &,
                                                               const Openings<3> &);
  template double total_moment(const std::vector<FractureSummary<2>> &);
  template double total_moment(const std::vector<FractureSummary<3>> &);
} // namespace msxfem
