#include "io/input/system/matrix_market.h"
#include "io/input_support.h"

#include <sstream>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim = 2>
  struct ReadTable
  {
    explicit ReadTable(const std::string &text)
        : fractures(read_fractures<dim>(write_file("map.csv", text), &warnings))
    {
    }

    Texts warnings;
    std::vector<Fracture<dim>> fractures;
  };

  /// Checks the coordinates to roundoff, and that there is this warning, or else none.
  void check_traces(const std::string &what, const std::string &text, const Coordinates &expected,
                    const std::string &warning = "")
  {
    const ReadTable table(text);
    const Coordinates found = coordinates_of(table.fractures);
    const auto are_near = [](const std::vector<double> &a, const std::vector<double> &b)
    {
      return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                        [](const double x, const double y) { return std::abs(x - y) < 1e-9; });
    };
    check(what,
          std::equal(found.begin(), found.end(), expected.begin(), expected.end(), are_near) &&
              (warning.empty() ? table.warnings.empty() : mentions(table.warnings, warning)));
  }

  Case<2> case_with_table(const std::string &text, Texts keys = {})
  {
    keys.push_back("Fractures/File=" + write_file("map.csv", text));
    return plane_case(keys);
  }
} // namespace

MSXFEM_TEST(trace_table_parts)
{
  const Coordinates two = {{0.5, 1, 2, 3}, {4, 5, 6, 7}};
  const Coordinates one = {{0.5, 1, 2, 3, 4, 5, 6, 7}};
  check_traces("PT_X", "#FID, PT_X, PT_Y\n4,0.5,1\n4,2,3\n5,4,5\n5,6,7\n", two);
  check_traces("a part column", "id,part,x,y\n1,1,0.5,1\n1,1,2,3\n1,2,4,5\n1,2,6,7\n", two);
  check_traces("parts alone", "part,x,y\n1,0.5,1\n1,2,3\n2,4,5\n2,6,7\n", two);
  check_traces("segments", "id,segment,x,y\n1,1,0.5,1\n1,1,2,3\n1,2,4,5\n1,2,6,7\n", two,
               "taken to separate");
  check_traces("a segment for each point", "id,segment,x,y\n1,1,0.5,1\n1,2,2,3\n1,3,4,5\n1,4,6,7\n",
               one);
  check_traces("a count that starts again", "id,vertex,x,y\n1,0,0.5,1\n1,1,2,3\n1,0,4,5\n1,1,6,7\n",
               two);
  check_traces("points out of order", "id,order,x,y\n1,1,0.5,1\n1,3,2,3\n1,2,4,5\n1,4,6,7\n", one,
               "sort");
  check_traces("a blank row in one identifier", "id,x,y\n1,0.5,1\n1,2,3\n,,\n1,4,5\n1,6,7\n", two,
               "line 5: a blank row");
  check_traces("a stray blank row", "id,x,y\n1,0.5,1\n\n1,2,3\n1,4,5\n1,6,7\n", one, "a blank row");
  check_traces("double spacing", "id,x,y\n\n1,0.5,1\n\n1,2,3\n\n2,4,5\n\n2,6,7\n", two);
  check_traces("blank rows alone", "x,y\n0.5,1\n2,3\n\n4,5\n6,7\n", two);
  check_traces("whole numbers between blank rows", "1,1\n2,3\n\n4,5\n6,7\n",
               {{1, 1, 2, 3}, {4, 5, 6, 7}});
  check_traces("blank rows without a header", "0.5 1\n2 3\n\n\n4 5\n6 7\n\n", two);
  check_traces("GMT's segments", "> a\n0.5 1\n2 3\n>\n4 5\n6 7\n", two);
  check_traces("whole rows in quotes", "\"x1,y1,x2,y2\"\r\n\"0.5,1,2,3\"\r\n\"4,5,6,7\"\r\n", two);
  check_traces("the same with quotes inside",
               "name,x1,y1,x2,y2;\n\"\"\"a, b\"\",0.5,1,2,3\";\n\"c,4,5,6,7\";\n", two);
  check_traces("typographic quotes in a cell",
               "name,x1,y1,x2,y2\n\"a \u201Cb\u201D, c\",0.5,1,2,3\nd,4,5,6,7\n", two);
  check_refused("points that nothing tells apart", "nothing tells",
                [] { ReadTable("x,y\n0,1\n2,3\n4,5\n"); });
  check_refused("scattered parts", "line 4: the part",
                [] { ReadTable("id,part,x,y\n1,1,0,1\n1,2,2,3\n1,1,4,5\n"); });
  check("a value that changes along a trace",
        mentions(ReadTable("id,x,y,pressure\n1,0,0,5\n1,1,1,6\n").warnings,
                 "line 3: a value changes"));

  const std::string nine = "10,20,30,15,12,0,100,80,25\n";
  check("ellipses give a warning", mentions(ReadTable<3>(nine).warnings, "ellipses"));
  check_refused("ellipses with a header", "ellipses",
                [&] { ReadTable<3>("x,y,z,major axis,minor axis,a,b,c,n\n" + nine); });
  check("triangles give none", ReadTable<3>(nine + "0,0,0,1,0,0,0,1,0\n").warnings.empty());
}

MSXFEM_TEST(trace_table_units)
{
  check_traces("metres", "x1_m,y1_m,x2_m,y2_m\n0,1,2,3\n", {{0, 1, 2, 3}});
  check_traces("feet", "x1_ft,y1_ft,x2_ft,y2_ft\n0,1,2,3\n", {{0, 1, 2, 3}}, "feet");
  check_traces("feet under the header", "x1,y1,x2,y2\nft,ft,ft,ft\n0,1,2,3\n", {{0, 1, 2, 3}},
               "feet");
  check_traces("feet beside metres", "id,x,y,x_ft,y_ft\n1,0,1,0,3.3\n1,2,3,6.6,9.8\n",
               {{0, 1, 2, 3}});
  check_traces("a length in another unit",
               "start x (m),start y (m),azimuth,length (cm)\n1,1,90,50\n", {{1, 1, 1.5, 1}});
  check_refused("degrees by their unit", "Project them",
                [] { ReadTable("x1 (deg),y1 (deg),x2 (deg),y2 (deg)\n0,1,2,3\n"); });

  const auto pressure = [](const std::string &name, const Texts &keys = {})
  { return case_with_table("x1,y1,x2,y2," + name + "\n0,0,1,1,12\n", keys); };
  for (const std::string name : {"pressure_Pa", "Pressure [Pa]"})
    check(name + " is taken", pressure(name).fractures[0].pressure == 12.);
  for (const std::string name : {"pressure_MPa", "fluid pressure", "kn"})
    check(name + " is said not to be used",
          !pressure(name).fractures[0].pressure &&
              mentions(pressure(name).warnings, name + "\" is not used"));
  check("a chosen column in MPa gives a warning",
        mentions(pressure("p_MPa", {"Fractures/Pressure column=p_MPa"}).warnings, "not converted"));
  const Fracture<2> joint =
      case_with_table(
          "x1,y1,x2,y2,normal_stiffness_Pa_m,cohesion_Pa,dilation angle (deg)\n0,0,1,1,2,3,4\n",
          {"Fractures/Contact=true"})
          .fractures[0];
  check("other attributes in SI",
        joint.normal_stiffness == 2. && joint.cohesion == 3. && joint.dilation_angle == 4.);

  const std::string site = "9.003,60.005,9.007,60.005\n";
  const Texts on_site = {"Mesh/Lower corner=9, 60", "Mesh/Upper corner=9.01, 60.01"};
  check_refused("degrees by their numbers", "looks like degrees",
                [&] { case_with_table(site, on_site); });
  check("the same numbers in metres",
        case_with_table("x1 (m),y1 (m),x2 (m),y2 (m)\n" + site, on_site).warnings.empty());
  check("the same numbers in a large box",
        case_with_table(site, {"Mesh/Upper corner=70, 70"}).warnings.empty());
  check("a box that may be in degrees gives a warning",
        mentions(
            case_with_table(site, {"Mesh/Lower corner=9, 60", "Mesh/Upper corner=10, 61"}).warnings,
            "If they are degrees"));
}

MSXFEM_TEST(geologists_angles)
{
  // A 3-4-5 triangle has the angle 36.87 degrees.
  const std::string angle = "36.869897645844";
  check_traces("a trace from its start", "start x,start y,azimuth,length\n1,1," + angle + ",5\n",
               {{1, 1, 4, 5}});
  check_traces("a trace about its centre", "xc,yc,strike,length\n1,1,N" + angle + "W,10\n",
               {{4, -3, -2, 5}});
  check_traces("a point that may be either", "x,y,azimuth,length\n1,1,090\u00B0,2\n",
               {{0, 1, 2, 1}}, "each trace's centre");
  check_traces("a half length", "mid x,mid y,trend,half length\n1,1,N-S,2\n", {{1, -1, 1, 3}});
  check_traces("points with an azimuth beside them",
               "id,x,y,azimuth,length\n1,0,0,45,1.4\n1,1,1,45,1.4\n", {{0, 0, 1, 1}}, "not used");

  // The plane strikes 30 degrees east of north, and dips 60 degrees to the south-east.
  const Point<3> normal(0.75, -std::sqrt(3.) / 4, 0.5);
  const auto read_disc = [](const std::string &names, const std::string &angles)
  { return ReadTable<3>("x,y,z,radius," + names + "\n0,0,0,1," + angles + "\n"); };
  for (const auto &[names, angles] : std::vector<std::pair<std::string, std::string>>{
           {"strike,dip", "030,60"},
           {"strike,dip", "210,60SE"},
           {"strike,dip", "N30E,60 SE"},
           {"strike,dip", "S 30\u00B0 W,60\u00B0E"},
           {"strike,dip", "N030,60S"},
           {"strike,dip,dip direction", "210,60,SE"},
           {"strike/dip", "N30E/60SE"},
           {"strike/dip", "030/60"},
           {"dip/dip direction", "60/120"},
           {"dip_deg,dip_dir_deg", "60,S60E"},
           {"strike (rad),dip (rad)", "0.5235987755983,1.0471975511966"}})
  {
    const ReadTable<3> table = read_disc(names, angles);
    double error = 0;
    for (const Point<3> &corner : table.fractures.at(0).points)
      error = std::max(error, std::abs(corner * normal));
    check(std::string(names).append(" = ").append(angles), error < 1e-10 && table.warnings.empty());
  }
  check("a bearing without a side gives a warning",
        mentions(read_disc("strike,dip", "N30E,60").warnings, "right-hand"));
  check_refused("a dip along the strike", "along the strike",
                [&] { read_disc("strike,dip", "N45E,60NE"); });
  check_refused("an unknown direction", "column 5: \"N30X\"",
                [&] { read_disc("strike,dip", "N30X,60"); });
  check_refused("a mark for no direction", "not a direction",
                [&] { read_disc("strike,dip", "-999,60"); });
  check_refused("swapped angles", "the dip is 120", [&] { read_disc("strike,dip", "60,120"); });
}

MSXFEM_TEST(expression_meanings)
{
  const auto modulus = [](const std::string &formula) {
    return plane_case({"Material/Young modulus=" + formula}).body.modulus({1, 1});
  };
  check("Fortran's exponents", modulus("1D9") == 1e9 && modulus("2.d-1*x + 1.5D+1") == 15.2);
  for (const std::string chain : {"if(4 < y < 6, 1, 2)", "1 + (6 >= (y) > 4)", "x == y == 1"})
    check_refused(chain, "chain of comparisons", [&] { modulus(chain); });
  check("comparisons that are no chain", modulus("if(4 <= y && y < 6, 1, 2)") == 2 &&
                                             modulus("x < 2 ? y >= 1 : y != 3") == 1 &&
                                             modulus("(x < 2) == (y < 2)") == 1);
}

MSXFEM_TEST(idle_input)
{
  const auto warns = [](const std::string &part, const Texts &keys)
  { check(part, mentions(plane_case(keys).warnings, part)); };
  const Texts grid = {"Material/Property file=" + write_file("grid.txt", "1 2\n3 4\n"),
                      "Material/Property cells=2, 2"};
  warns("Property file: has no effect", grid);
  warns("Property order: has no effect", {"Material/Property order=downward"});
  warns("Correlation length: has no effect", {"Material/Random field/Correlation length=2"});
  warns("Density: has no effect", {"Material/Density=2500"});
  warns("Biot coefficient: has no effect", {"Material/Biot coefficient=0.8"});
  warns("Pressure: has no effect without fractures", {"Fractures/Pressure=1e6"});
  warns("Orientation: has no effect", {"Fractures/Random network/Orientation=20"});
  warns("Smoothing steps: has no effect", {"Solver/Smoothing steps=77"});
  warns("z is 0 in 2D", {"Loads/Pore pressure=1e4 * z"});
  const std::string file =
      "Fractures/File=" + write_file("map.csv", "x1,y1,x2,y2,pressure,cohesion\n0,0,1,1,2,3\n");
  warns("Layer: has no effect", {file, "Fractures/Layer=joints"});
  warns("\"cohesion\" has no effect", {file});
  warns("\"pressure\" has no effect", {file, "Fractures/Pressure=1"});
  warns("every fracture has its own",
        {file, "Fractures/Pressure=1", "Fractures/Pressure column=pressure"});
  check("the plane in 3D",
        mentions(space_case({"Material/Plane=stress"}).warnings, "Plane: has no effect"));
  check("a grid that only a load uses",
        plane_case({grid[0], grid[1], "Loads/Pore pressure=p"}).warnings.empty());
}

MSXFEM_TEST(long_matrix_in_utf16)
{
  const int n = 400'000;
  std::string text = "%%MatrixMarket matrix coordinate real general\r\n400000 1 400000\r\n";
  for (int i = 1; i <= n; ++i)
    text += std::to_string(i) + " 1 " + std::to_string(i) + "\r\n";
  for (const bool is_big_endian : {false, true})
  {
    std::istringstream in((is_big_endian ? "\xFE\xFF" : "\xFF\xFE") +
                          as_utf16(text, is_big_endian));
    Texts warnings;
    int n_right = 0;
    input::MatrixFile(in, "K.mtx", warnings)
        .read_entries([&](const long long i, long long, const double value)
                      { n_right += value == i + 1; });
    check(is_big_endian ? "big-endian" : "little-endian",
          n_right == n && in.str().size() > 1U << 23U);
  }
}
