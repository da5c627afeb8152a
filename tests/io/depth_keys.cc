#include "io/input/parameters/resolved_keys.h"
#include "io/input_support.h"

using namespace msxfem;
using namespace msxfem::testing;
using dealii::Point;

namespace
{
  bool is_about(const double value, const double expected)
  {
    return std::abs(value - expected) <= 1e-12 * (1 + std::abs(expected));
  }
} // namespace

MSXFEM_TEST(in_situ_loads)
{
  const Point<2> at(1, 2);
  const Case<2> deep = plane_case(
      {"Loads/Total stress=-50; -80; 3", "Loads/Initial pressure=15 * y", "Loads/Pore pressure=1/t",
       "Material/Biot coefficient=0.5", "Fractures/Coordinates=1,1,2,1", "Fractures/Contact=true",
       "Fractures/Pressure=7/t", "Fractures/Friction coefficient=0.75 - t/2",
       "Boundary/West/Displacement=1/t; free", "Boundary/North/Traction=0; -80 - t",
       "Loads/Body force=2 + t; 0", "Cavities/Circles=1,1,0.3", "Cavities/Pressure=1/t"});
  const Loads<2> &rest = deep.in_situ.value();
  check("the rock has the total stress", rest.initial_stress(at)[0][0] == -50);
  check("and later feels the change", deep.loads.initial_stress(at)[0][0] == -50 - 0.5 * (1 - 30));
  check("faces have the effective stress", rest.stress_on_faces(at)[1][1] == -50 &&
                                               deep.loads.stress_on_faces(at)[1][1] == -50 &&
                                               rest.stress_on_faces(at)[0][1] == 3);
  check("pressures are the initial one",
        rest.fracture_pressure(at) == 30 && rest.pore_stress(at) == 15 && !rest.has_own_pressures);
  check("loads and strength are those of t = 0", rest.traction[3][1](at) == -80 &&
                                                     rest.body_force(at)[0] == 2 &&
                                                     rest.friction_coefficient(at) == 0.75);
  check("nothing has moved or been dug", !rest.displacement[0][0] && rest.wall_support(at) == 1);
  check("it is not equilibrated unasked", !deep.equilibrate && deep.resume);

  const Texts dry = {"Loads/Initial stress=-5; -8; 0", "Loads/Pore pressure=2",
                     "Fractures/Pressure=3"};
  check("an initial stress alone states none", !plane_case(dry).in_situ);
  const Case<2> settled = plane_case({dry[0], dry[1], dry[2], "Loads/Equilibrate=true"});
  check("with Equilibrate it has no pressure",
        settled.equilibrate && settled.in_situ.value().initial_stress(at)[0][0] == -5 &&
            !settled.in_situ.value().fracture_pressure && !settled.in_situ.value().pore_stress);
  const Case<3> heavy =
      space_case({"Loads/Gravity=0; 0; -10", "Material/Density=2", "Loads/Equilibrate=true"});
  check("gravity is enough", heavy.in_situ.value().body_force({})[2] == -20);

  check("Output/Resume", !plane_case({"Output/Resume=false"}).resume);
  check("an empty pore pressure is that of release 1.1",
        input::resolved_keys(plane_case().resolved_parameters).at("Loads/Pore pressure") == "0");
}

MSXFEM_TEST(named_constants)
{
  const auto value = [](const std::string &constants, const std::string &formula)
  {
    return plane_case({"Constants=" + constants, "Loads/Body force=" + formula + "; 1"})
        .loads.body_force(Point<2>(1, 2))[0];
  };
  check("later ones use earlier ones",
        is_about(value("rho = 2500, g = 9.81, Sv = rho*g*2000", "SV"), 4.905e7));
  check("each binds as one number", value("a = -3; b = 1 + x", "a^2 - b*b - a") == 8);
  check("no digit is lost", value("a = 1/3", "a") == 1. / 3);
  check("names are whole words",
        value("e = 2, e5 = 3, s1d2 = max(4, 1)", "1e1*e + 1.e5*e5 + s1d2") == 300024);
  check("they may use position and t", value("dp = -4*t*y", "dp") == -8);

  const Case<2> chained = plane_case({"Constants=a = 2, b = 3*a", "Material/Young modulus=b"});
  check("those that are used give no warning", chained.warnings.empty());
  check("others do", mentions(plane_case({"Constants=a = 2"}).warnings, "Constants, a: has no"));
  check("so does a tangent of degrees",
        mentions(plane_case({"Constants=phi = 30, mu = tan(phi)"}).warnings, "radians"));

  const auto refuses = [](const std::string &what, const std::string &part, const Texts &overrides)
  { check_refused(what, part, [&] { plane_case(overrides); }); };
  write_file("one.txt", "1\n");
  for (const std::string name : {"x", "z", "T", "sin", "pi", "free"})
    refuses("the name " + name, "already names", {"Constants=" + name + " = 1"});
  refuses("a grid's name", "already names a grid",
          {"Constants=k = 1", "Material/Grid k/Property file=one.txt"});
  refuses("g beside a random field", "Random field",
          {"Constants=g = 1", "Material/Random field/Seed=2"});
  refuses("g before its definition", "before it is defined", {"Constants=w = 2*g, g = 10"});
  refuses("one name twice", "twice", {"Constants=SH = 1, Sh = 2"});
  refuses("a later name", "\"b\" is unknown", {"Constants=a = b, b = 2"});
  refuses("a decimal comma", "decimal points", {"Constants=a = 0,25"});
  refuses("t in the material", "uses t", {"Constants=a = 1 + t", "Material/Young modulus=a"});
  refuses("y in the ground", "cannot depend", {"Constants=a = y", "Mesh/Ground level=a"});
  std::string doubling = "Constants=a0 = x";
  for (int i = 0; i < 60; ++i)
    doubling +=
        ", a" + std::to_string(i + 1) + " = a" + std::to_string(i) + " + a" + std::to_string(i);
  refuses("a formula without end", "characters", {doubling});
}

MSXFEM_TEST(laws_of_joints_from_keys_and_columns)
{
  const Texts joint = {"Fractures/Coordinates=1,1,2,1", "Fractures/Contact=true"};
  const Loads<2> plain = plane_case(joint).loads;
  check("empty keys leave the laws out", !plain.residual_friction && !plain.weakening_distance &&
                                             !plain.maximum_closure && !plain.maximum_dilation &&
                                             !plain.tensile_strength);
  const Point<2> at(1, 2);
  const Case<2> keyed =
      plane_case({joint[0], joint[1], "Fractures/Residual friction=0",
                  "Fractures/Weakening distance=y", "Fractures/Maximum closure=3",
                  "Fractures/Normal stiffness=1", "Fractures/Maximum dilation=0",
                  "Fractures/Dilation angle=5", "Fractures/Tensile strength=4*t"});
  check("a zero is a value",
        keyed.loads.residual_friction(at) == 0 && keyed.loads.maximum_dilation(at) == 0);
  check("each key has its field",
        keyed.loads.weakening_distance(at) == 2 && keyed.loads.maximum_closure(at) == 3 &&
            keyed.loads.tensile_strength(at) == 4 && keyed.warnings.empty());

  write_file("laws.csv", "x1,y1,x2,y2,normal stiffness,dilation angle,residual friction,"
                         "weakening distance,maximum closure,maximum dilation,vein\n"
                         "1,1,2,1,9,8,0.5,2,3,4,5\n1,0.5,2,0.5,,,,,,,\n");
  const Case<2> read =
      plane_case({joint[1], "Fractures/File=laws.csv", "Fractures/Tensile strength column=vein"});
  const Fracture<2> &first = read.fractures[0];
  check("each column has its member",
        first.residual_friction == 0.5 && first.weakening_distance == 2 &&
            first.maximum_closure == 3 && first.maximum_dilation == 4 &&
            first.tensile_strength == 5 && !read.fractures[1].maximum_closure);
  check("and is taken for no other", read.warnings.empty());

  write_file("half.csv", "x1,y1,x2,y2,residual friction\n1,1,2,1,0.5\n1,0.5,2,0.5,\n");
  check_refused("a column without its partner", "half.csv, line 2",
                [&] {
                  plane_case({joint[1], "Fractures/File=half.csv"});
                });
  check_refused(
      "a key whose partner one fracture lacks", "half.csv, line 3",
      [&] {
        plane_case({joint[1], "Fractures/File=half.csv", "Fractures/Weakening distance=1"});
      });
}
