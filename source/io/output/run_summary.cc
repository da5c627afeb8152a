#include "io/output/run_summary.h"

#include "io/names.h"
#include "io/output/fields.h"
#include "io/output/stiffness_report.h"
#include "io/output/tables/network_file.h"
#include "mechanics/system_data.h"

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
    Json probes_json(const std::vector<Point<dim>> &points, const StepResult<dim> &step)
    {
      std::vector<Json> probes;
      for (std::size_t i = 0; i < points.size(); ++i)
      {
        const StressMeasures<dim> &measures = step.probe_stresses[i];
        std::vector<Json> directions;
        directions.reserve(dim);
        for (const Tensor<1, dim> &direction : measures.directions)
          directions.push_back(Json::numbers(direction, dim));
        Json::Members probe = {{"point", Json::numbers(points[i], dim)},
                               {"displacement", Json::numbers(step.probes[i].displacement, dim)},
                               {"stress", stress_json(step.probes[i].stress)},
                               {"principal_stress", Json::numbers(measures.principal, dim)},
                               {"principal_directions", Json::array(directions)},
                               {"von_mises", measures.von_mises},
                               {"effective_stress", stress_json(measures.effective)},
                               {"stress_change", stress_json(measures.change)}};
        if (dim == 2)
          probe.emplace_back("out_of_plane_stress", measures.out_of_plane);
        probes.push_back(Json::object(probe));
      }
      return Json::array(probes, true);
    }

    template <int dim>
    Json contact_json(const StepResult<dim> &step)
    {
      const ContactShares &shares = step.contact->shares;
      Json::Members contact = {
          {"open", shares.open}, {"slip", shares.slip}, {"stick", shares.stick}};
      if (const auto &failure = step.contact->failure)
      {
        const bool moves_off = failure->outcome == ContactReport<dim>::Outcome::no_equilibrium;
        Json::Members cause = {{"cause", moves_off ? "no_equilibrium" : "stalled"},
                               {"load_fraction", failure->load_fraction}};
        if (moves_off)
          cause.emplace_back("block", Json::numbers(failure->block_centroid, dim));
        contact.emplace_back("failure", Json::object(cause));
      }
      const double moment = total_moment(step.fractures());
      contact.emplace_back("moment", moment);
      if (dim == 3)
        contact.emplace_back("magnitude", moment_magnitude(moment));
      return Json::object(contact);
    }

    template <int dim>
    Json fractures_json(const StepResult<dim> &step)
    {
      const FractureNetwork<dim> &network = step.system.data().space.network();
      return Json::object({{"count", network.n_in_box()},
                           {"outside", network.fractures().size() - network.n_in_box()},
                           {"free_blocks", step.system.n_free_blocks()},
                           {"unresolved", step.openings().unresolved.size()},
                           {"overlap_fraction", step.openings().overlap_fraction}});
    }

    template <int dim>
    Json errors_json(const ErrorNorms<dim> &errors)
    {
      Json::Members norms;
      for (int axis = 0; axis < dim; ++axis)
        norms.emplace_back(std::string(1, "xyz"[axis]), errors.by_component[axis]);
      norms.emplace_back("relative_l2", errors.relative_l2);
      norms.emplace_back("relative_energy", errors.relative_energy);
      return Json::object(norms);
    }

    template <int dim>
    Json reactions_json(const StepResult<dim> &step)
    {
      Json::Members sides;
      for (const Tensor<1, dim> &force : step.reactions)
        sides.emplace_back(side_names[sides.size()], Json::numbers(force, dim));
      return Json::object(sides, true);
    }

    Json growth_json(const GrowthRecord &growth, const Ending ending)
    {
      const double per_step = 1. / std::max(growth.n_steps, 1U);
      return Json::object({{"steps", growth.n_steps},
                           {"length", growth.length_since(0)},
                           {"stopped", name_of(ending)},
                           {"rebuilt_fraction", per_step * growth.rebuilt_fractions},
                           {"advances", growth.segments.size()},
                           {"unreliable", growth.n_unreliable(growth.segments.size())},
                           {"increment", growth.increment},
                           {"time", growth.time},
                           {"seconds_per_step", per_step * growth.seconds_in_steps},
                           {"uncertain_length", growth.uncertain_length}});
    }

    template <int dim>
    Json tips_json(const StepResult<dim> &step)
    {
      const FractureNetwork<dim> &network = step.system.data().space.network();
      std::vector<Json> items;
      for (const StressIntensity<dim> &tip : step.tips())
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
      return Json::array(items, true);
    }
  } // namespace

  template <int dim>
  Summary summarise_run(const Case<dim> &setup, const StepResult<dim> &last)
  {
    Summary summary;
    summary.add("box", Json::object({{"lower", Json::numbers(setup.grid.lower, dim)},
                                     {"upper", Json::numbers(setup.grid.upper, dim)},
                                     {"cells", Json::numbers(setup.grid.n_cells, dim)}}));
    summary.add_unknowns(last.system.data().space.counts, last.n_coarse_unknowns);
    summary.add_solver(setup.solver, last.report,
                       last.contact ? last.contact->total_newton_steps : 0, last.error_estimate);

    // The load cases of an effective stiffness are one step together.
    summary.add("steps", Json::object({{"count", setup.n_steps},
                                       {"last", std::min(last.step, setup.n_steps)}}));
    if (last.contact)
      summary.add("contact", contact_json(last));
    if (last.errors)
      summary.add("error", errors_json(*last.errors));
    summary.add("fractures", fractures_json(last));
    if (!setup.drawn_sets.empty())
      summary.add("network", drawn_network_json(setup));
    summary.add("strain_energy", last.strain_energy);
    summary.add("reactions", reactions_json(last));
    summary.add("probes", probes_json(setup.output.probes, last));
    if (last.effective)
      summary.add("effective", stiffness_json(*last.effective, setup.upscaling.sides));
    if (last.growth)
      summary.add("growth", growth_json(*last.growth, *last.ending));
    summary.add("tips", setup.output.write_tips ? tips_json(last) : Json::array({}));
    return summary;
  }

  template Summary summarise_run(const Case<2> &, const StepResult<2> &);
  template Summary summarise_run(const Case<3> &, const StepResult<3> &);
} // namespace msxfem
