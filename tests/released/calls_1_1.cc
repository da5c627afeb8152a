// Every header of releases 1.0 and 1.1, and calls as 1.1 took them, with its order of members.
// Never change one.

#include "support/test.h"

#include <msxfem/analysis/displacement.h>
#include <msxfem/analysis/errors.h>
#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/analysis/stress_measures.h>
#include <msxfem/base/index_box.h>
#include <msxfem/base/input_error.h>
#include <msxfem/base/trilinos_wrappers.h>
#include <msxfem/contact/contact_solver.h>
#include <msxfem/geometry/cavity.h>
#include <msxfem/geometry/fracture.h>
#include <msxfem/geometry/fracture_network.h>
#include <msxfem/geometry/grid.h>
#include <msxfem/geometry/random_network.h>
#include <msxfem/growth/extend_traces.h>
#include <msxfem/growth/growing_body.h>
#include <msxfem/growth/kink.h>
#include <msxfem/growth/settings.h>
#include <msxfem/io/case.h>
#include <msxfem/io/read_fractures.h>
#include <msxfem/io/write_fields.h>
#include <msxfem/mesh/two_level_mesh.h>
#include <msxfem/mesh/wirebasket.h>
#include <msxfem/simulation.h>
#include <msxfem/solver/preconditioner.h>
#include <msxfem/solver/settings.h>
#include <msxfem/solver/solver.h>
#include <msxfem/upscaling/effective_stiffness.h>
#include <msxfem/upscaling/settings.h>
#include <msxfem/xfem/bedded_rock.h>
#include <msxfem/xfem/enriched_dofs.h>
#include <msxfem/xfem/enriched_space.h>
#include <msxfem/xfem/face_law.h>
#include <msxfem/xfem/linear_system.h>
#include <msxfem/xfem/model.h>
#include <msxfem/xfem/tip_enrichment.h>

#include <fstream>
#include <sstream>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <typename Value>
  Field<2, Value> everywhere(const Value &value)
  {
    return [value](const Point<2> &) { return value; };
  }

  /// Twice as soft as Coulomb's.
  struct LawOfRelease11 : FaceLaw<2>
  {
    double closure(const FacePoint<2> &point, const double compression) const override
    {
      return 2 * FaceLaw<2>::closure(point, compression);
    }

    double strength(const FacePoint<2> &point, const double compression,
                    const double slip) const override
    {
      return FaceLaw<2>::strength(point, compression, slip);
    }

    double dilation(const FacePoint<2> &point, const double slip) const override
    {
      return FaceLaw<2>::dilation(point, slip);
    }
  };

  void check_order_of_members()
  {
    const Fracture<2> fracture{{{0, 0}, {1, 1}}, "name", "place", 1., 2., 3., 4., 5., 6.};
    check("Fracture", fracture.points.size() == 2 && fracture.name == "name" &&
                          fracture.place == "place" && fracture.pressure == 1. &&
                          fracture.normal_stiffness == 2. && fracture.shear_stiffness == 3. &&
                          fracture.friction_coefficient == 4. && fracture.cohesion == 5. &&
                          fracture.dilation_angle == 6.);

    const FacePoint<2> point{1, {2, 0}, 3, 4, 5, 6, 7};
    check("FacePoint", point.fracture == 1 && point.position[0] == 2 &&
                           point.initial_traction == 3 && point.normal_compliance == 4 &&
                           point.friction_coefficient == 5 && point.cohesion == 6 &&
                           point.dilation == 7);

    const ContactReport<2> report{ContactReport<2>::Outcome::stalled, 1, 2, 3, 4, 5, {6, 0}, 7};
    check("ContactReport", !report.converged() && report.newton_steps == 1 &&
                               report.linear_iterations == 2 && report.n_cuts == 3 &&
                               report.residual == 4 && report.load_fraction == 5 &&
                               report.block_centroid[0] == 6 && report.block_volume == 7);

    const Balance balance{Balance::Outcome::broken, {true, 1, 2}, report, "message"};
    check("Balance", !balance.is_found() && balance.report.converged &&
                         balance.report.iterations == 1 && balance.report.residual == 2 &&
                         balance.contact && balance.contact->n_cuts == 3 &&
                         balance.message == "message");

    const auto vector = [](const double x) { return everywhere(Tensor<1, 2>({x, 0})); };
    const auto stress = [](const double x) { return everywhere(x * unit_symmetric_tensor<2>()); };
    decltype(Loads<2>::traction) on_sides;
    on_sides[1][0] = everywhere(1.);
    const Loads<2> loads{{},
                         on_sides,
                         vector(2),
                         stress(3),
                         everywhere(4.),
                         stress(5),
                         everywhere(6.),
                         everywhere(7.),
                         everywhere(8.),
                         vector(9),
                         everywhere(10.),
                         stress(11),
                         everywhere(12.),
                         everywhere(13.),
                         everywhere(14.),
                         everywhere(15.)};
    const Point<2> x;
    check("Loads", !loads.displacement[1][0] && loads.traction[1][0](x) == 1 &&
                       loads.body_force(x)[0] == 2 && loads.initial_stress(x)[0][0] == 3 &&
                       loads.fracture_pressure(x) == 4 && loads.stress_on_faces(x)[0][0] == 5 &&
                       loads.friction_coefficient(x) == 6 && loads.cohesion(x) == 7 &&
                       loads.dilation_angle(x) == 8 && loads.rigid_motion(x)[0] == 9 &&
                       loads.pore_stress(x) == 10 && loads.in_situ_stress(x)[0][0] == 11 &&
                       loads.out_of_plane_stress(x) == 12 && loads.cavity_pressure(x) == 13 &&
                       loads.ground_pressure(x) == 14 && loads.wall_support(x) == 15);
  }
} // namespace

MSXFEM_TEST(calls_of_release_1_1)
{
  check_order_of_members();

  // A column with a joint, pressed by t: the rock shortens by t, and the joint closes by 4 t.
  const Grid<2> grid{{0, 0}, {1, 1}, {8, 8}};
  const Fracture<2> joint{{{0, 0.4}, {1, 0.4}}, "joint", "here", 0., 0.5, 0.5, 0.6, 0., 0.};
  Body<2> body{everywhere(isotropic_stiffness<2>(1, 0, Plane::stress)),
               nullptr,
               nullptr,
               nullptr,
               {},
               std::make_shared<LawOfRelease11>(),
               nullptr};
  body.is_fixed[2] = {true, true};
  const auto loads_at = [](const double t)
  {
    Loads<2> loads;
    loads.traction[3][1] = everywhere(-t);
    return loads;
  };
  const SolverSettings solver{Method::cg, CoarseSpace::adaptive, Smoother::patch, 3, 1e-10, 100, 0};

  const GrowingBody::Settings settings{solver, 0.25, true, TipEnrichment::four};
  check("GrowingBody::Settings", settings.solver.max_iterations == 100 &&
                                     settings.tip_radius == 0.25 && settings.use_fe_values &&
                                     settings.tip_enrichment == TipEnrichment::four);
  GrowingBody column(TwoLevelMesh<2>(FractureNetwork<2>(grid, {joint}), {4, 4}, MPI_COMM_WORLD),
                     body, settings);
  column.set_loads(loads_at(1));
  const Balance balance = column.solve([](const NewtonStep &) {});
  check("the column stands", balance.is_found() && balance.contact && balance.contact->converged());
  check_below("error at the top", column.displacement().at({{0.5, 1}})[0].displacement[1] + 5,
              1e-6);

  const Case<2> setup{grid,
                      {4, 4},
                      {joint},
                      0.25,
                      body,
                      loads_at(1),
                      false,
                      solver,
                      false,
                      {"results", {{0.5, 1}}, {}, false, false, {}, 101},
                      "# by hand\n",
                      {"a warning"},
                      2,
                      loads_at,
                      {{}, 0, 7, {}, true, 1},
                      {UpscalingSides::none, {}},
                      {{}, {}},
                      TipEnrichment::four};
  check("Case", setup.tip_radius == 0.25 && setup.n_steps == 2 && setup.growth.max_steps == 7 &&
                    setup.tip_enrichment == TipEnrichment::four);
  std::ostringstream log;
  std::ostringstream warnings;
  check("simulate() converges and passes the warning on",
        simulate(setup, MPI_COMM_WORLD, log, warnings) &&
            warnings.str().find("a warning") != std::string::npos);

  std::ostringstream summary;
  summary << std::ifstream("results/summary.json").rdbuf();
  const std::string text = summary.str();
  const std::size_t probe = text.find("\"displacement\"", text.find("\"probes\""));
  check_below("error of its probe", std::stod(text.substr(text.find(',', probe) + 1)) + 5, 1e-6);
}
