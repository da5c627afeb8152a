#include "io/output/summary.h"

#include "base/memory.h"
#include "base/mpi.h"
#include "io/names.h"
#include "io/output/fields.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Json stress_json(const SymmetricTensor<2, dim> &stress)
    {
      return Json::numbers(components(stress), dim * (dim + 1) / 2);
    }

    template <int dim>
    void add_measures(const StressMeasures<dim> &measures, Json::Members &probe)
    {
      std::vector<Json> directions;
      directions.reserve(dim);
      for (const Tensor<1, dim> &direction : measures.directions)
        directions.push_back(Json::numbers(direction, dim));
      probe.insert(probe.end(), {{"principal_stress", Json::numbers(measures.principal, dim)},
                                 {"principal_directions", Json::array(directions)},
                                 {"von_mises", measures.von_mises},
                                 {"effective_stress", stress_json(measures.effective)},
                                 {"stress_change", stress_json(measures.change)}});
      if (dim == 2)
        probe.emplace_back("out_of_plane_stress", measures.out_of_plane);
    }
  } // namespace

  Summary::Summary()
  {
    add("format", 1);
    add("version", MSXFEM_VERSION);
  }

  void Summary::add_unknowns(const UnknownCounts &counts, const int n_coarse)
  {
    add("unknowns", Json::object({{"standard", counts.standard},
                                  {"jump", counts.jump},
                                  {"tip", counts.tip},
                                  {"total", counts.total()},
                                  {"coarse", n_coarse}}));
  }

  void Summary::add_solver(const SolverSettings &settings, const SolverReport &report,
                           const unsigned int newton_steps,
                           const std::optional<double> error_estimate)
  {
    Json::Members solver = {{"method", method_names[int(settings.method)]},
                            {"converged", report.converged},
                            {"iterations", report.iterations},
                            {"residual", report.residual}};
    if (settings.method != Method::direct)
      solver.emplace_back("coarse_space", coarse_space_names[int(settings.coarse_space)]);
    solver.emplace_back("nonlinear_iterations", newton_steps);
    if (error_estimate)
      solver.emplace_back("error_estimate", *error_estimate);
    add("solver", Json::object(solver));
  }

  template <int dim>
  void Summary::add_contact(const ContactShares &shares,
                            const std::optional<ContactReport<dim>> &failure)
  {
    Json::Members contact = {{"open", shares.open}, {"slip", shares.slip}, {"stick", shares.stick}};
    if (failure)
    {
      const bool moves_off = failure->outcome == ContactReport<dim>::Outcome::no_equilibrium;
      Json::Members cause = {{"cause", moves_off ? "no_equilibrium" : "stalled"},
                             {"load_fraction", failure->load_fraction}};
      if (moves_off)
        cause.emplace_back("block", Json::numbers(failure->block_centroid, dim));
      contact.emplace_back("failure", Json::object(cause));
    }
    add("contact", Json::object(contact));
  }

  template <int dim>
  void Summary::add_fractures(const FractureNetwork<dim> &network, const unsigned int n_free_blocks,
                              const Openings<dim> &openings)
  {
    add("fractures", Json::object({{"count", network.n_in_box()},
                                   {"outside", network.fractures().size() - network.n_in_box()},
                                   {"free_blocks", n_free_blocks},
                                   {"unresolved", openings.unresolved.size()},
                                   {"overlap_fraction", openings.overlap_fraction}}));
  }

  template <int dim>
  void Summary::add_errors(const ErrorNorms<dim> &errors)
  {
    Json::Members norms;
    for (int axis = 0; axis < dim; ++axis)
      norms.emplace_back(std::string(1, "xyz"[axis]), errors.by_component[axis]);
    norms.emplace_back("relative_l2", errors.relative_l2);
    norms.emplace_back("relative_energy", errors.relative_energy);
    add("error", Json::object(norms));
  }

  template <int dim>
  void Summary::add_probes(const std::vector<Point<dim>> &points,
                           const std::vector<Sample<dim>> &samples,
                           const std::vector<StressMeasures<dim>> &measures)
  {
    std::vector<Json> probes;
    probes.reserve(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      Json::Members probe = {{"point", Json::numbers(points[i], dim)},
                             {"displacement", Json::numbers(samples[i].displacement, dim)},
                             {"stress", stress_json(samples[i].stress)}};
      if (!measures.empty())
        add_measures(measures[i], probe);
      probes.push_back(Json::object(probe));
    }
    add("probes", Json::array(probes, true));
  }

  template <int dim>
  void Summary::add_box(const Grid<dim> &grid)
  {
    add("box", Json::object({{"lower", Json::numbers(grid.lower, dim)},
                             {"upper", Json::numbers(grid.upper, dim)},
                             {"cells", Json::numbers(grid.n_cells, dim)}}));
  }

  template <int dim>
  void Summary::add_reactions(const std::array<Tensor<1, dim>, 2 * dim> &reactions)
  {
    Json::Members sides;
    for (const Tensor<1, dim> &force : reactions)
      sides.emplace_back(side_names[sides.size()], Json::numbers(force, dim));
    add("reactions", Json::object(sides, true));
  }

  template <int dim>
  void Summary::add_tips(const FractureNetwork<dim> &network,
                         const std::vector<StressIntensity<dim>> &tips)
  {
    std::vector<Json> items;
    for (const StressIntensity<dim> &tip : tips)
    {
      Json::Members item = {{"point", Json::numbers(tip.point, dim)}};
      for (int mode = 0; mode < dim; ++mode)
        item.emplace_back("K" + std::string(mode + 1, 'I'), tip.factors[mode]);
      item.insert(item.end(), {{"reliable", tip.is_reliable},
                               {"fracture", tip.fracture + 1},
                               {"name", network.fractures()[tip.fracture].name},
                               {"ahead", Json::numbers(tip.ahead, dim)},
                               {"normal", Json::numbers(tip.normal, dim)},
                               {"G", tip.energy_release_rate}});
      items.push_back(Json::object(item));
    }
    add("tips", Json::array(items, true));
  }

  void Summary::write(Log &log, ResultFolder &folder)
  {
    add("warnings", Json::array({log.warnings.begin(), log.warnings.end()}, true));
    const auto seconds = log.finish();
    add("seconds", Json::object({seconds.begin(), seconds.end()}, true));
    const double megabytes = peak_memory(folder.communicator) / 1e6;
    add("ranks", mpi::size(folder.communicator));
    add("peak_memory_mb", megabytes);
    log.say("  peak memory " + std::to_string(std::lround(megabytes)) + " MB");
    if (mpi::rank(folder.communicator) == 0)
      folder.write("summary.json",
                   [&](std::ostream &out) { out << Json::object(members, true).text << '\n'; });
  }

#define INSTANTIATE(dim)                                                                           \
  template void Summary::add_fractures(const FractureNetwork<dim> &, unsigned int,                 \
                                       const Openings<dim> &);                                     \
  template void Summary::add_contact(const ContactShares &,                                        \
                                     const std::optional<ContactReport<dim>> &);                   \
  template void Summary::add_errors(const ErrorNorms<dim> &);                                      \
  template void Summary::add_probes(const std::vector<Point<dim>> &,                               \
                                    const std::vector<Sample<dim>> &,                              \
                                    const std::vector<StressMeasures<dim>> &);                     \
  template void Summary::add_box(const Grid<dim> &);                                               \
  template void Summary::add_reactions<dim>(const std::array<Tensor<1, dim>, 2 * dim> &);          \
  template void Summary::add_tips(const FractureNetwork<dim> &,                                    \
                                  const std::vector<StressIntensity<dim>> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
