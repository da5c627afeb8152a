// Moment, stress drop and Coulomb stress against closed forms, and results that count from a state
// at rest.

#include "io/output/tables/fracture_table.h"
#include "support/contact.h"
#include "support/surfaces.h"
#include "support/worst.h"

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// With a Poisson ratio of 0.25, the shear modulus is 1000.
  template <int dim>
  Body<dim> clamped_rock()
  {
    return rock<dim>(2500, 0.25, all_sides<dim>());
  }

  /// A plane across the last axis has a shear of 1.2 along x, and an effective compression of 3 in
  /// situ, where the pressure is 3. With a friction of 0.6 it slips from a pressure of 4 on.
  template <int dim>
  Loads<dim> fault_loads(const double pressure)
  {
    SymmetricTensor<2, dim> stress = -6. * unit_symmetric_tensor<dim>();
    stress[0][dim - 1] = 1.2;
    Loads<dim> loads;
    loads.initial_stress = [stress](const Point<dim> &) { return stress; };
    loads.stress_on_faces = [stress](const Point<dim> &)
    { return stress + 3. * unit_symmetric_tensor<dim>(); };
    loads.fracture_pressure = constant<dim>(pressure);
    loads.friction_coefficient = constant<dim>(0.6);
    return loads;
  }

  template <int dim>
  std::vector<FractureSummary<dim>> summaries_of(const Displacement<dim> &displacement)
  {
    return summarise_fractures(displacement, compute_openings(displacement));
  }

  template <int dim>
  Displacement<dim> counted_from(const Displacement<dim> &rest, Displacement<dim> state)
  {
    state.count_from(std::make_shared<Displacement<dim>>(rest));
    return state;
  }

  /// Of a crack of half-length one, per unit of stress drop: pi (1 - nu) a^2.
  constexpr double crack_moment = 0.75 * numbers::PI;
} // namespace

MSXFEM_TEST(moment_of_a_crack)
{
  ContactProblem<2> problem(cube<2>(-10, 10, 201),
                            {fracture<2>({20, 20, 21, 21}), fracture<2>({-1, 0.03, 1, 0.03})},
                            clamped_rock<2>(), {{}, 8});
  const std::vector<FractureSummary<2>> all = summaries_of(problem.solve(fault_loads<2>(3.5)));
  check("only the fracture in the box is listed", all.size() == 1 && all[0].fracture == 1);
  const FractureSummary<2> &stuck = all[0];
  check("a fault that holds has no slip, moment or stress drop",
        stuck.greatest_frictional_slip == 0 && stuck.moment == 0 && stuck.stress_drop == 0 &&
            stuck.stick_share == 1 && std::isnan(moment_magnitude(total_moment(all))));
  check_below("its Coulomb stress less friction times the rise in pressure",
              stuck.coulomb_stress_change - 0.3, 1e-4);
  check_below("errors of its length and pressure",
              std::abs(stuck.size - 2) + std::abs(stuck.mean_pressure - 3.5), 1e-12);

  const Displacement<2> first = problem.solve(fault_loads<2>(4.5));
  const FractureSummary<2> slid = summaries_of(first)[0];

  // The mesh is too stiff: the moment is 6.4, 3.5 and 2.0% short on 101, 201 and 401 cells.
  check("it slips", slid.slip_share == 1);
  check_within("moment / exact", slid.moment / (0.3 * crack_moment), 0.95, 1.);
  check_within("greatest slip / exact", slid.greatest_slip / (0.3 * 1.5e-3), 0.95, 1.);
  check_within("stress drop / exact", slid.stress_drop / 0.3, 0.99, 1.01);
  check_below("Coulomb stress less what the fault lacked in situ", slid.coulomb_stress_change - 0.6,
              1e-4);
  check_below("rigid faces, frictional slip less slip",
              largest_on_faces(first, [](const auto &patch)
                               { return (patch.frictional_slip - patch.mean_slip).norm(); }) /
                  slid.greatest_slip,
              1e-4);

  const FractureSummary<2> still = summaries_of(counted_from(first, first))[0];
  check("from itself, a state has not moved", still.greatest_slip == 0 && still.moment == 0 &&
                                                  still.coulomb_stress_change == 0 &&
                                                  still.slip_share == 1);
  const FractureSummary<2> since =
      summaries_of(counted_from(first, problem.solve(fault_loads<2>(5.5))))[0];
  check_within("twice the rise from there, moment over the first", since.moment / slid.moment,
               1.999, 2.001);
  check_within("its stress drop / exact", since.stress_drop / 0.6, 0.99, 1.01);
  check_below("its Coulomb stress", since.coulomb_stress_change, 1e-4);
}

MSXFEM_TEST(moment_of_a_disc)
{
  // Eshelby's 16/7 a^3 per unit of stress drop. The clamped sides and the coarse mesh take from it.
  const Grid<3> grid = cube<3>(-2.5, 2.5, 15);
  const std::vector<Fracture<3>> fault = {disc({}, Point<3>(0, 0, 1), 1, 16)};
  ContactProblem<3> problem(grid, fault, clamped_rock<3>(), {{}, 5});
  const std::vector<FractureSummary<3>> all = summaries_of(problem.solve(fault_loads<3>(4.5)));
  check_within("moment / exact", total_moment(all) / (0.3 * 16 / 7), 0.85, 1);
  check_within("stress drop / exact", all[0].stress_drop / 0.3, 0.97, 1.03);
  check_within("mean frictional slip / mean slip", all[0].mean_frictional_slip / all[0].mean_slip,
               0.999, 1.001);
  check_below("magnitude of 10^18.1 N m less 6", moment_magnitude(std::pow(10, 18.1)) - 6, 1e-12);

  const std::string header = fracture_table_columns<3>();
  const std::string row = fracture_table_rows(problem.mesh.network(), all, "7,");
  check("the row has its prefix, and ends with the magnitude",
        row.rfind("7,1,,", 0) == 0 && row.back() == '\n' &&
            std::count(row.begin(), row.end(), ',') ==
                1 + std::count(header.begin(), header.end(), ',') &&
            std::stod(row.substr(row.rfind(',') + 1)) == moment_magnitude(all[0].moment));
}

MSXFEM_TEST(moment_of_joints)
{
  const Grid<2> grid = cube<2>(0, 1, 8);
  SymmetricTensor<2, 2> stress = -6. * unit_symmetric_tensor<2>();
  stress[0][1] = 1;
  Loads<2> loads = remote<2>(stress);
  loads.friction_coefficient = constant<2>(0.6);
  Body<2> body = rock<2>(2500, 0.25);
  body.normal_stiffness = body.shear_stiffness = constant<2>(100);
  for (const FractureSummary<2> &joint :
       {summaries_of(Problem<2>(grid, {plane<2>(0.53)}, body).solve(loads))[0],
        summaries_of(ContactProblem<2>(grid, {plane<2>(0.53)}, body).solve(loads))[0]})
    check("an elastic joint slips by shear over stiffness, and has no moment",
          std::abs(joint.mean_slip - 0.01) < 1e-6 && joint.moment == 0);

  // A block slides by 0.01 on a free plane, in rock whose modulus on that plane is 300.
  Body<3> bedded = rock<3>(2500, 0.25, {2, 3});
  bedded.stiffness = [](const Point<3> &)
  {
    SymmetricTensor<4, 3> stiffness = isotropic_stiffness<3>(2500, 0.25);
    stiffness[1][2][1][2] = 300;
    return stiffness;
  };
  const auto level = [](const double u, const double v) { return Point<3>(u, 0.5, v); };
  Problem<3> problem(cube<3>(0, 1, 4), triangles(2, 2, level), bedded, {2});
  for (const auto &[axis, modulus] : {std::pair(0, 1000.), std::pair(2, 300.)})
  {
    Loads<3> shift;
    shift.displacement[3][axis] = constant<3>(0.01);
    const std::vector<FractureSummary<3>> all = summaries_of(problem.solve(shift));
    check("a free surface of eight facets has one moment, with the modulus along its slip",
          all.size() == 1 && std::abs(all[0].moment / (0.01 * modulus) - 1) < 1e-6 &&
              all[0].open_share == 1);
  }
}

MSXFEM_TEST(origin_with_shorter_fractures)
{
  // At rest a pressure of 7 opens a crack of half-length 1, which slips freely. It grows to 2,
  // through a node or not, and a short fracture that has come since splits one of its parts.
  for (const double y : {0., 0.03})
  {
    const Grid<2> grid = cube<2>(-20, 20, 160);
    Problem<2> early(grid, {fracture<2>({-1, y, 1, y})}, clamped_rock<2>(), {8});
    const Displacement<2> rest = early.solve(fault_loads<2>(7), {});
    const TwoLevelMesh<2> mesh = early.mesh.with_network(early.network.with_fractures(
        {fracture<2>({-2, y, 2, y}), fracture<2>({0.6, y, 0.6, y + 0.01})}));
    const EnrichedSpace<2> space(mesh);
    LinearSystem<2> system(space, clamped_rock<2>());
    Epetra_Vector solution(space.map());
    Solver(system.matrix(), system.take_wirebasket(), {})
        .solve(system.right_hand_side(fault_loads<2>(7)), solution);
    const Displacement<2> whole(system, fault_loads<2>(7), solution);
    const Displacement<2> since = counted_from(rest, whole);

    const auto profile = [](const double a, const double x)
    { return 1.5e-3 * std::sqrt(std::max(a * a - x * x, 0.)); };
    const Openings<2> all = compute_openings(whole);
    const Openings<2> more = compute_openings(since);
    double error = 0;
    bool are_new_faces_whole = true;
    double traction_error = 0;
    for (std::size_t p = 0; p < more.patches.size(); ++p)
      if (const FracturePatch<2> &patch = more.patches[p]; patch.fracture == 0)
      {
        const double x = patch.middle.point[0];
        const double exact = profile(2, x) - profile(1, x);
        keep_worst(error, std::abs(patch.middle.opening - exact));
        keep_worst(error, std::abs(patch.middle.slip[0] * patch.normal[1] - 1.2 * exact));
        if (std::abs(x) > 1)
          are_new_faces_whole = are_new_faces_whole &&
                                patch.middle.opening == all.patches[p].middle.opening &&
                                patch.frictional_slip == all.patches[p].frictional_slip;
        if (std::abs(x) > 1.75)
          keep_worst(traction_error, std::abs(patch.traction_at_rest[0] * patch.normal[1] /
                                                  (1.2 * std::abs(x) / std::sqrt(x * x - 1)) -
                                              1));
      }
    check_below("opening and slip less the difference of two ellipses", error / profile(2, 0),
                0.06);
    check("new faces had neither at rest", are_new_faces_whole);
    check_below("their shear at rest less that ahead of the old tip", traction_error, 0.05);
    check_within("moment / exact",
                 summarise_fractures(since, more)[0].moment / (1.2 * 3 * crack_moment), 0.96, 1.01);
  }
}

MSXFEM_TEST(origin_moves_the_corners)
{
  // At rest the rock is stretched along a crack, and so uniformly. Then it is let go.
  const Grid<2> grid = cube<2>(0, 1, 8);
  const Body<2> body = rock<2>(1, 0, all_sides<2>());
  const auto stretch = [](const Point<2> &x) { return Tensor<1, 2>({0.01 * x[0], 0.02}); };
  Problem<2> early(grid, {fracture<2>({0.2, 0.53, 0.55, 0.53})}, body);
  const TwoLevelMesh<2> mesh = early.mesh.with_network(
      early.network.with_fractures({fracture<2>({0.2, 0.53, 0.55, 0.53, 0.8, 0.7})}));
  const EnrichedSpace<2> space(mesh);
  const LinearSystem<2> system(space, body);
  const Displacement<2> released(system, Epetra_Vector(space.map()));
  check_below(
      "old and new faces go back by the stretch",
      largest_on_faces(counted_from(early.solve(prescribed<2>(stretch)), released),
                       [&](const FracturePatch<2> &patch)
                       {
                         return (patch.displacements[0] + stretch(patch.corners[0].point)).norm() +
                                (patch.displacements[1] + stretch(patch.corners[1].point)).norm();
                       }),
      1e-6);

  Loads<2> strong;
  strong.fracture_pressure = constant<2>(2);
  const Displacement<2> wide = early.solve(strong);
  const Displacement<2> narrower = counted_from(wide, early.solve(unit_pressure<2>()));
  check("a crack that has narrowed does not overlap",
        largest_on_faces(narrower, [](const auto &patch) { return patch.middle.opening < 0; }) ==
                1 &&
            compute_openings(narrower).overlap_fraction == 0);

  const Problem<2> finer(cube<2>(0, 1, 9), {}, body);
  const Displacement<2> other(finer.system, Epetra_Vector(finer.space.map()));
  check("an origin on another grid is refused",
        refusal([&] { compute_openings(counted_from(other, wide)); }).find("same cells") !=
            std::string::npos);
}

MSXFEM_TEST(origin_with_contact)
{
  // Counted from a fault that has slid, a longer one that holds has slid back by as much. It ends
  // on a side, which turns its normal round.
  ContactProblem<2> early(cube<2>(-4, 4, 41), {fracture<2>({-1, 0.03, 1, 0.03})},
                          clamped_rock<2>());
  const Displacement<2> rest = early.solve(fault_loads<2>(4.5));
  const TwoLevelMesh<2> mesh = early.mesh.with_network(
      early.mesh.network().with_fractures({fracture<2>({-1, 0.03, 4, 0.03})}));
  const EnrichedSpace<2> space(mesh);
  LinearSystem<2> system(space, ContactProblem<2>::with_contact(clamped_rock<2>()));
  ContactSolver<2> solver(system);
  check("it holds", solver.solve(fault_loads<2>(3)).converged() && solver.shares().stick == 1);
  const Displacement<2> back = counted_from(rest, solver.displacement());
  check("no face has slid forwards",
        largest_on_faces(back,
                         [](const FracturePatch<2> &patch)
                         {
                           return patch.middle.slip[0] * patch.normal[1] > 0 ||
                                  patch.frictional_slip[0] * patch.normal[1] > 0;
                         }) == 0);
  check_within("moment over that at rest",
               summaries_of(back)[0].moment / summaries_of(rest)[0].moment, 0.99, 1.01);
  check_within("stress drop / exact", summaries_of(back)[0].stress_drop / 0.3, 0.99, 1.01);
}
