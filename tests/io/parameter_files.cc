#include "io/input_support.h"

#include <filesystem>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  namespace fs = std::filesystem;

  const std::string clean_file = "subsection Mesh\n"
                                 "  set Cells = 8, 4\n"
                                 "end\n"
                                 "subsection Material\n"
                                 "  set Young modulus = 5 + x # a comment\n"
                                 "end\n"
                                 "subsection Fractures\n"
                                 "  set Coordinates = 1, 1, 2, 2; \\\n"
                                 "    3, 1, 5, 3\n"
                                 "end\n"
                                 "subsection Solver\n"
                                 "  set Method = ims\n"
                                 "end\n";

  std::string replaced(std::string text, const std::string &from, const std::string &to)
  {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
      text.replace(at, from.size(), to);
    return text;
  }

  Case<2> case_from(const std::string &text)
  {
    return std::get<Case<2>>(read_case(write_file("case.prm", text)));
  }

  void check_key_refused(const Texts &overrides, const std::string &part)
  {
    check_refused(overrides.back(), part, [&] { plane_case(overrides); });
  }

  double value_of(const std::string &expression)
  {
    return plane_case({"Fractures/Pressure=" + expression}).loads.fracture_pressure({2, 0.5});
  }
} // namespace

MSXFEM_TEST(parameter_file_forms)
{
  const auto same = [](const std::string &what, const std::string &text)
  {
    const Case<2> model = case_from(text);
    check(what, model.grid.n_cells == Index<2>{8, 4} && model.body.modulus({2, 0}) == 7 &&
                    model.solver.method == Method::ims &&
                    coordinates_of(model.fractures) == Coordinates{{1, 1, 2, 2}, {3, 1, 5, 3}});
  };
  std::string upper = clean_file;
  std::transform(upper.begin(), upper.end(), upper.begin(), ::toupper);
  same("clean", clean_file);
  same("byte-order mark", "\xEF\xBB\xBF" + clean_file);
  same("UTF-16 with a mark", "\xFF\xFE" + as_utf16(clean_file));
  same("big-endian UTF-16 without one", as_utf16(clean_file, true));
  same("Windows-1252", "# caf\xE9\n" + clean_file);
  same("CR", replaced(clean_file, "\n", "\r"));
  same("CRLF and trailing blanks", replaced(clean_file, "\n", " \r\n"));
  same("blank lines", replaced(clean_file, "\n", "\n\n"));
  same("no-break spaces", replaced(clean_file, " ", "\u00A0"));
  same("upper case", upper);
  same("quoted value", replaced(clean_file, "ims", "\"ims\""));
  write_file("base.prm", clean_file);
  same("included", "include base.prm\n");

  const Case<2> repeated = case_from(clean_file + "subsection Solver\nset method = ms\nend\n");
  check("a repeated key takes the last value", repeated.solver.method == Method::ms);
  check("and gives a warning", mentions(repeated.warnings, "line 15: Solver/Method is repeated"));
}

MSXFEM_TEST(parameter_file_refusals)
{
  const auto refused = [](const std::string &from, const std::string &to, const std::string &part)
  { check_refused(to, part, [&] { case_from(replaced(clean_file, from, to)); }); };
  refused("Method", "Metod",
          "line 12: there is no key \"Metod\" in subsection Solver. Did you mean \"Method\"?");
  refused("Method = ims", "Probes = 1, 1", "\"Probes\" in subsection Output?");
  refused("Young modulus", "Modulus", "Did you mean \"Young modulus\"?");
  refused("Fractures", "Fracture", "Did you mean \"Fractures\"?");
  refused("ims", "dirct",
          "line 12, Solver/Method: \"dirct\" is not allowed. Did you mean \"direct");
  refused("set Cells =", "Cells =", "line 2: cannot read");
  refused("Cells =", "Cells", "line 2: the sign = is missing");
  check_refused("an open subsection", "line 14: subsection Output is never closed",
                [] { case_from(clean_file + "subsection Output\n"); });
  check_refused("a spare end", "line 14", [] { case_from(clean_file + "end\n"); });
  check_refused("an empty file", "Mesh/Cells", [] { case_from(""); });
  check_refused("a file that includes itself", "itself", [] { case_from("include case.prm"); });
  check_refused("a missing file", "nowhere.prm", [] { read_case("nowhere.prm"); });
  check_refused("a folder", "folder", [] { read_case("."); });

  check_key_refused({"Solver/Method"}, "Solver/Method=ims");
  check_key_refused({"Dimension=4"}, "from 2 to 3");
  check_key_refused({"Solver/Tolerance=nan"}, "Solver/Tolerance");
  check_key_refused({"Solver/Max iterations=1.000"}, "whole number");
  check_key_refused({"Mesh/Cells=40000, 40000"}, "fewer cells");
  check_key_refused({"Mesh/Cells=0, 4"}, "not a count");
  check_key_refused({"Mesh/Cells=4, 4, 4"}, "Dimension");
  check_key_refused({"Mesh/Upper corner=3,5, 2"}, "3 numbers, not 2");
  check_key_refused({"Mesh/Upper corner=3, -2"}, "no extent in y");
  check_key_refused({"Mesh/Upper corner="}, "both corners");
  check_key_refused({"Mesh/Cells=200", "Solver/Coarsening ratio=129"}, "at most 128");
  check_key_refused({"Output/Probes=1, 1; 4, 1"}, "point 2: (4, 1) lies outside");
  check_key_refused({"Output/Basis functions=1, -1"}, "outside");
  check_key_refused({"Boundary/Top/Traction=0; 1"}, "North");
  check_key_refused({"Boundary/West/Displacement=0, 0"}, "semicolons");
  check_key_refused({"Boundary/West/Displacement=0; fre"}, "\"free\"");
  check_key_refused({"Loads/Gravity=0; -9.81"}, "Material/Density");
  check_key_refused({"Fractures/Coordinates=0, 0, 1, 1; 0, 0, 1"}, "fracture 2: 3 numbers");
  check_key_refused({"Fractures/File=/vsimem/traces.geojson"}, "only local files");
  check_key_refused({"Fractures/File=file:///traces.csv"}, "only local files");
}

MSXFEM_TEST(parameter_values)
{
  const Case<2> plain = plane_case();
  check("defaults", plain.solver.method == Method::cg && plain.solver.tolerance == 1e-8 &&
                        plain.output.directory == "output" && plain.warnings.empty());
  check("the ratio is clamped to the cells", plain.coarsening_ratio == Index<2>{3, 2});
  check("it is 8 in 2D", plane_case({"Mesh/Cells=30"}).coarsening_ratio == Index<2>{8, 8});
  check("and 4 in 3D", space_case({"Mesh/Cells=30"}).coarsening_ratio == Index<3>{4, 4, 4});
  check("one count makes square cells",
        plane_case({"Mesh/Cells=30"}).grid.n_cells == Index<2>{30, 20});
  const Grid<2> grid = case_from(clean_file).grid;
  check("the box bounds the traces", grid.lower == Point<2>(1, 1) && grid.upper == Point<2>(5, 3));

  const Case<2> set = plane_case(
      {"solver/coarse_space=Vertex", "Solver/Smoother=patch", "Solver/Smoothing steps=5",
       "Solver/Tolerance=1.25e-11", "Solver/Max iterations=1e3", "Solver/Mode threshold=0.4",
       "Solver/Assembly=fe_values", "Solver/Compare with fine solution=Yes",
       "Fractures/Tip radius=0.5", "Output/Fields=false", "Output/Export system=true",
       "Output/Probes=3, 2; 1 1;", "Output/Basis functions=0, 1"});
  check("solver keys",
        set.solver.coarse_space == CoarseSpace::vertex && set.solver.smoother == Smoother::patch &&
            set.solver.smoothing_steps == 5 && set.solver.tolerance == 1.25e-11 &&
            set.solver.max_iterations == 1000 && set.solver.mode_threshold == 0.4 &&
            set.assemble_with_fe_values && set.compare_with_fine_solution && set.tip_radius == 0.5);
  check("output keys", !set.output.write_fields && set.output.export_system &&
                           set.output.probes == std::vector<Point<2>>{{3, 2}, {1, 1}} &&
                           set.output.basis_functions == std::vector<Point<2>>{{0, 1}});
  check("possible decimal commas give a warning",
        mentions(plane_case({"Fractures/Coordinates=0,5, 1,5, 2,5, 1,5"}).warnings, "decimal"));
}

MSXFEM_TEST(resolved_parameters_repeat_the_case)
{
  fs::create_directories("site #1");
  fs::create_directories("elsewhere");
  write_file("site #1/traces.csv", "0,0,4,2\n");
  write_file("site #1/case.prm", default_parameters() + "subsection Fractures\n"
                                                        "set File = traces.csv\nend\n");
  const Texts overrides = {"Mesh/Cells=4", "Material/Young modulus=3 * y"};
  const auto first = std::get<Case<2>>(read_case("site #1/case.prm", overrides));
  check("a path starts from its file", first.fractures.size() == 1);
  check("so does a folder", first.output.directory == "site #1/output");

  const fs::path home = fs::current_path();
  fs::current_path("elsewhere");
  const Case<2> second = case_from(first.resolved_parameters);
  check("the same model", coordinates_of(second.fractures) == Coordinates{{0, 0, 4, 2}} &&
                              moduli_of(second) == moduli_of(first) && second.warnings.empty());
  check("the same folder", second.output.directory == home / "site #1/output");
  check("the same parameters", second.resolved_parameters == first.resolved_parameters);

  write_file("local.csv", "0,0,8,2\n");
  const auto third = std::get<Case<2>>(
      read_case("../site #1/case.prm", {overrides[0], overrides[1], "Fractures/File=local.csv"}));
  check("a path in an override starts from the working folder", third.grid.upper[0] == 8);
}

MSXFEM_TEST(expression_syntax)
{
  const std::vector<std::pair<std::string, double>> values = {
      {"x^3 + pow(y, 2) + z", 8.25},
      {"-x^2", -4},
      {"log(exp(x)) + log10(100)", 4},
      {"4 * atan2(x, x) / Pi", 1},
      {"if(x > 1 & y < 1, 3, 5)", 3},
      {"if(x<1||y>1, 3, 5)", 5},
      {"x == 2 ? 7 : 9", 7},
      {"SIN (pi * Y) + max(x, 1)", 3},
      {"floor(2.7) + ceil(y) + int(1.6)", 5}};
  for (const auto &[expression, value] : values)
    check_below(expression + ": error", value_of(expression) - value, 1e-14);
  check("map coordinates keep their digits",
        plane_case({"Fractures/Pressure=1e-4 * (x - 6691560)"})
                .loads.fracture_pressure({6691561, 0}) == 1e-4);

  check_key_refused({"Material/Poisson ratio=0,25"}, "decimal point");
  check_key_refused({"Material/Poisson ratio=0.5"}, "Material/Poisson ratio: the value is 0.5");
  check_key_refused({"Material/Poisson ratio=-1"}, "above -1");
  check_key_refused({"Material/Young modulus=0"}, "above 0");
  check_key_refused({"Material/Young modulus="}, "no value");
  check_key_refused({"Material/Young modulus=30 GPa"}, "without a unit");
  check_key_refused({"Material/Young modulus=if(x = 1, 1, 2)"}, "==");
  check_key_refused({"Material/Young modulus=rand()"}, "unknown");
  check_key_refused({"Material/Young modulus=p"}, "Property file");
  check_key_refused({"Fractures/Shear stiffness=-1"}, "at least 0");
  check_key_refused({"Fractures/Pressure=1/0"}, "finite");
  check_refused("a negative modulus at a point", "Young modulus: the value is -0.5 at (0.5, 1)",
                [] {
                  plane_case({"Material/Young modulus=x - 1"}).body.stiffness({0.5, 1});
                });
  check_refused("NaN at a point", "NaN at (2, 0.5)", [] { value_of("sqrt(1 - x)"); });
}

MSXFEM_TEST(fields_from_parameters)
{
  const Case<2> plain = plane_case({"Fractures/Pressure=1 - 1"});
  check("zero gives empty fields", !plain.loads.fracture_pressure && !plain.loads.body_force &&
                                       !plain.loads.initial_stress && !plain.loads.traction[0][0] &&
                                       !plain.body.normal_stiffness);

  // With E = 5 and nu = 1/4, lambda = mu = 2.
  const auto c11 = [](const Texts &overrides) {
    return plane_case(overrides).body.stiffness({1, 0})[0][0][0][0];
  };
  check_below("plane strain: error", c11({"Material/Young modulus=5"}) - 6, 1e-14);
  check_below("plane stress, varying: error",
              c11({"Material/Young modulus=5 * x", "Material/Poisson ratio=x / 4",
                   "Material/Plane=stress"}) -
                  16. / 3,
              1e-14);

  const Case<2> held =
      plane_case({"Boundary/North/Displacement=Free; 2 * x", "Boundary/North/Traction=y; 1"});
  check("components are fixed one by one",
        !held.body.is_fixed[3][0] && held.body.is_fixed[3][1] && !held.body.is_fixed[2][1]);
  check("with their values",
        held.loads.displacement[3][1]({3, 2}) == 6 && held.loads.traction[3][0]({3, 2}) == 2);
  check("a traction on a fixed one gives a warning",
        held.warnings.size() == 1 && mentions(held.warnings, "Traction, component y"));

  Texts loads = {"Loads/Body force=1; 2",     "Loads/Gravity=0; -10",
                 "Material/Density=3 * x",    "Loads/Initial stress=-10; -20; 3",
                 "Loads/Pore pressure=6 * y", "Material/Biot coefficient=0.5"};
  check("gravity adds to the body force",
        plane_case(loads).loads.body_force({2, 1}) == Point<2>(1, -58));
  const SymmetricTensor<2, 2> stress = plane_case(loads).loads.initial_stress({2, 1});
  check("pore pressure lowers the normal stresses",
        stress[0][0] == -13 && stress[1][1] == -23 && stress[0][1] == 3);
  loads.emplace_back("Material/Plane=stress");
  check("by two thirds in a thin plate",
        plane_case(loads).loads.initial_stress({2, 1})[0][0] == -12);
  const SymmetricTensor<2, 3> s =
      space_case({"Loads/Initial stress=1; 2; 3; 4; 5; 6"}).loads.initial_stress({});
  check("the order in 3D", s[0][0] == 1 && s[1][1] == 2 && s[2][2] == 3 && s[0][1] == 4 &&
                               s[1][2] == 5 && s[0][2] == 6);
}
