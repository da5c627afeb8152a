#include "io/input_support.h"

#include <filesystem>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  template <int dim = 2>
  std::vector<Fracture<dim>> fractures_from(const std::string &text)
  {
    return read_fractures<dim>(write_file("map.csv", text));
  }

  template <int dim = 2>
  void check_table_refused(const std::string &what, const std::string &text,
                           const std::string &part)
  {
    check_refused(what, part, [&] { fractures_from<dim>(text); });
  }

  Texts grid_keys(const std::string &text, Texts keys)
  {
    keys.push_back("Material/Property file=" + write_file("grid.txt", text));
    keys.emplace_back("Material/Young modulus=p");
    return keys;
  }

  const std::string three_by_two = "Material/Property cells=3, 2";

  std::vector<double> grid_from(const std::string &text, const Texts &keys = {three_by_two})
  {
    return moduli_of(plane_case(grid_keys(text, keys)));
  }

  std::string esri_header(const int nx, const int ny, const double corner, const double spacing)
  {
    return "NCOLS " + std::to_string(nx) + "\nnrows " + std::to_string(ny) + "\nxllcorner " +
           std::to_string(corner) + "\nyllcorner " + std::to_string(corner) + "\ncellsize " +
           std::to_string(spacing) + "\nNODATA_value -1\n";
  }
} // namespace

MSXFEM_TEST(trace_table_forms)
{
  const auto same = [](const std::string &what, const std::string &text)
  {
    check(what,
          coordinates_of(fractures_from(text)) == Coordinates{{0.5, 1, 2.25, -3}, {4, 5.5, 6, 7}});
  };
  same("commas", "0.5,1,2.25,-3\n4,5.5,6,7\n");
  same("aligned blanks", "  0.5 1    2.25 -3\n  4   5.5  6     7");
  same("tabs, trailing ones and CR", "0.5\t1\t2.25\t-3\t\t\r4\t5.5\t6\t7\t\r");
  same("semicolons and decimal commas", "0,5;1;2,25;-3;\r\n;;;;\r\n4;5,5;6;7;\r\n");
  same("blanks and decimal commas", "0,5 1 2,25 -3\n4 5,5 6 7\n");
  same("quoted decimal commas", "\"0,5\",1,\"2,25\",-3\n4,\"5,5\",6,7\n");
  same("UTF-16", "\xFF\xFE" + as_utf16("0.5,1,2.25,-3\r\n4,5.5,6,7\r\n"));
  same("byte-order mark", "\xEF\xBB\xBF"
                          "0.5,1,2.25,-3\n4,5.5,6,7\n");
  same("other spellings", "+.5,1.,2.25D0,\u22123\n4e0,5.5,6,7\n");
  same("title, header and units",
       "Survey of 2024, north face\n\nFID,START_X,START_Y,END_X,END_Y\n,m,m,m,m\n"
       "7,0.5,1,2.25,-3\n3,4,5.5,6,7\n");
  same("header in a comment", "# id x1 y1 x2 y2\n7 0.5 1 2.25 -3\n# more\n3 4 5.5 6 7\n");
  same("columns in another order",
       "X end (m),X start (m),dip,Y end (m),Y start (m)\n2.25,0.5,80,-3,1\n6,4,70,7,5.5\n");
  same("empty margin", ",x0,y0,x1,y1\n,0.5,1,2.25,-3\n,4,5.5,6,7\n");
  same("numbered rows without a header", "1,0.5,1,2.25,-3\n2,4,5.5,6,7\n");
  same("named rows without a header", "F1,0.5,1,2.25,-3\nF2,4,5.5,6,7\n");
  same("a point a row", "id,x,y\na,0.5,1\na,2.25,-3\nb,4,5.5\nb,6,7\n");
  same("well-known text", "WKT,id\n\"MULTILINESTRING ((0.5 1,2.25 -3),(4 5.5,6 7))\",1\n");
  same("well-known text, bare", "LINESTRING (0.5 1, 2.25 -3)\nLineString Z (4 5.5 9, 6 7 9)\n");

  const Coordinates polylines = {{0.5, 0, 1, 1, 2, 0}, {3, 3, 4, 4}};
  check("polylines", coordinates_of(fractures_from("0.5 0 1 1 2 0\n3 3 4 4\n")) == polylines);
  check("polylines under one that is commented out",
        coordinates_of(fractures_from("#9,9,8,8,7,7\n0.5,0,1,1,2,0\n3,3,4,4\n")) == polylines);
  check("polylines under a short header",
        coordinates_of(fractures_from("id,x1,y1,x2,y2\n1,0.5,0,1,1,2,0\n2,3,3,4,4\n")) ==
            polylines);
}

MSXFEM_TEST(trace_table_refusals)
{
  check_table_refused("an odd count", "0,0,1,1\n\n0,0,1,1,5\n", "map.csv, line 3: 5 numbers");
  check_table_refused("a spare column", "3,0,1,1,0.1\n8,0,2,1,0.2\n", "header row");
  check_table_refused("an identifier and a spare column",
                      "1,0.5,0.5,1,1,9\n2,0.5,1.5,2,2,9\n3,0.5,2.5,3,3,9\n", "header row");
  check_table_refused("an unclear header", "a,b,c,d,e,f\n1,0,0,1,1,9\n", "which columns");
  check_table_refused("a damaged first row", "0,O,1,1\n0,0,2,2\n", "line 1, column 2");
  check_table_refused("NaN", "0,0,1,1\n0,NaN,2,2\n", "line 2, column 2: \"NaN\" is not a finite");
  check_table_refused("a failed cell", "0,0,1,1\n#DIV/0!,0,2,2\n", "line 2, column 1");
  check_table_refused("a row of sums", "id,x1,y1,x2,y2\n1,0,0,1,1\nTotal,0,0,1,1\n", "line 3");
  check_table_refused("a spare column under a title", "Fracture map\n0.5 0 1 1 0.1\n",
                      "header row");
  check_table_refused("overflow", "0,0,1,1e999\n", "not a finite");
  check_table_refused("a no-data mark", "0,0,1,-3.4e38\n", "line 1: the coordinate");
  check_table_refused("a gap", "0,0,1,1\n0,,2,2\n", "line 2, column 2: a number is missing");
  check_table_refused("two decimal marks", "0,5;0;1;1\n0.5;0;2;2\n", "one decimal mark");
  check_table_refused("possible thousands", "1,250\t0\t2,500\t1\n", "thousands separator");
  check_table_refused("possible pairs", "1,2 3,4 5,6 7,8\n", "may be a point");
  check_table_refused("commas for both", "x1,y1,x2,y2\n0,5,1,5,2,5,3,5\n", "decimal commas");
  check_table_refused("degrees", "lon1,lat1,lon2,lat2\n5.1,60.1,5.2,60.2\n", "Project them");
  check_table_refused("scattered points", "id,x,y\n1,0,0\n1,1,1\n2,0,1\n2,1,2\n1,5,5\n", "line 6");
  check_table_refused("a header alone", "x1,y1,x2,y2\n", "no row");
  check_table_refused("a workbook", "PK\x03\x04", "workbook");
  check_table_refused("damaged UTF-16", "\xFF\xFE" + as_utf16("0,0,1,1") + "1", "damaged");
  std::filesystem::resize_file("map.csv", 300'000'000);
  check_refused("a huge file", "limit of 256 MiB", [] { read_fractures<2>("map.csv"); });
  std::filesystem::remove("map.csv");
}

MSXFEM_TEST(trace_attributes)
{
  const std::string file =
      "Fractures/File=" + write_file("map.csv", "Name,x1,y1,x2,y2,Pressure,normal_stiffness,ks\n"
                                                "\"M\xFCller, \"\"A\"\"\",0,0,1,1,5,6,7\n"
                                                "B,1,0,2,1,,8,9\n");
  const Case<2> model = plane_case({file});
  const std::vector<Fracture<2>> &fractures = model.fractures;
  check("name and place",
        fractures[0].name == "M\u00FCller, \"A\"" && fractures[1].place == "map.csv, line 3");
  check("the code page gives a warning", mentions(model.warnings, "Windows-1252"));
  check("columns named like keys are taken", fractures[0].pressure == 5. &&
                                                 fractures[1].normal_stiffness == 8. &&
                                                 !fractures[0].shear_stiffness);
  check("an empty cell leaves the field", !fractures[1].pressure);
  const Fracture<2> asked =
      plane_case({file, "Fractures/Pressure=1", "Fractures/Shear stiffness column=KS"})
          .fractures[0];
  check("an expression keeps its column out", !asked.pressure);
  check("a column is taken by name", asked.shear_stiffness == 7.);
  check_refused("a missing column", "Did you mean \"ks\"",
                [&] {
                  plane_case({file, "Fractures/Shear stiffness column=kss"});
                });
  check_table_refused("a negative stiffness", "x1,y1,x2,y2,shear stiffness\n0,0,1,1,-2\n",
                      "line 2: the shear stiffness is -2");
}

MSXFEM_TEST(polygon_tables)
{
  const std::string square = "0,0,1,2,0,1,2,2,1,0,2,1\n";
  const Coordinates corners = {{0, 0, 1, 2, 0, 1, 2, 2, 1, 0, 2, 1}};
  check("a polygon a row", coordinates_of(fractures_from<3>(square)) == corners);
  const Case<3> boxed =
      space_case({"Mesh/Lower corner=", "Mesh/Upper corner=",
                  "Fractures/File=" + write_file("boxed.csv", "-1,-1,0,3,4,5\n" + square)});
  check("a first row gives the box", boxed.grid.lower == Point<3>(-1, -1, 0) &&
                                         boxed.grid.upper == Point<3>(3, 4, 5) &&
                                         coordinates_of(boxed.fractures) == corners);
  const auto kept = [](const std::string &what, const std::string &row, const std::size_t n_points)
  { check(what, fractures_from<3>(row)[0].points.size() == n_points); };
  kept("rounded corners", "0,0,0,1,0,0.333,1,1,0.667,0,1,0.333", 4);
  kept("a concave outline", "0,0,0,2,0,0,2,1,0,1,1,0,1,2,0,0,2,0", 6);
  kept("a closed outline", "POLYGON Z ((0 0 0, 1 0 0, 1 1 0, 0 0 0))", 4);
  check_table_refused<3>("a warped polygon", square + "0,0,0,1,0,0,1,1,0.3,0,1,0",
                         "line 2: the polygon is not planar");
  check_table_refused<3>("a bow tie", square + "0,0,0,1,1,0,1,0,0,0,1,0",
                         "line 2: the polygon crosses itself");
  check_table_refused<3>("a bow tie through a corner", "0,0,0,1,1,0,2,2,0,2,0,0,0,2,0", "crosses");
  check_table_refused<3>("traces", "0,0,1,1\n", "triples");
  check_refused("an inline bow tie", "fracture 1: the polygon crosses",
                [] { space_case({"Fractures/Coordinates=0,0,0, 1,1,0, 1,0,0, 0,1,0"}); });

  // A plane that dips 45 degrees to the east has the normal (1, 0, 1).
  const Fracture<3> expected = disc({1, 2, 3}, Point<3>(1, 0, 1), 0.5);
  const auto same_disc = [&](const std::string &what, const Fracture<3> &found)
  { check_below(what + ": error", found.points.at(5).distance(expected.points[5]), 1e-12); };
  same_disc("inline disc", space_case({"Fractures/Discs=1, 2, 3, 2, 0, 2, 0.5"}).fractures.at(0));
  same_disc("disc by normal", fractures_from<3>("cx,cy,cz,nx,ny,nz,radius\n1,2,3,1,0,1,0.5").at(0));
  same_disc("disc by dip",
            fractures_from<3>("x,y,z,diameter,dip,dip direction\n1,2,3,1,45,90").at(0));
  check_refused("a disc without a normal", "disc 1: the disc's normal is zero",
                [] { space_case({"Fractures/Discs=1, 1, 1, 0, 0, 0, 1"}); });
}

MSXFEM_TEST(property_grid_forms)
{
  const std::vector<double> values = {1.5, 1.5, 3, 4, 5, 6.25};
  check("a value a line", grid_from("1.5\n1.5\n3\n4\n5\n6.25\n") == values);
  check("rows under a title",
        grid_from("Layer 3 of the model\n1.5,1.5,3,\n\n4,5,6.25,\n") == values);
  check("decimal commas", grid_from("1,5\r\n1,5\r\n3\r\n4\r\n5\r\n6,25\r\n") == values);
  check("semicolons", grid_from("1,5;1,5;3\n4;5;6,25\n") == values);
  check("repeats", grid_from("2*1.5 3 4 5 6.25") == values);
  check("a keyword", grid_from("-- a/b\nNOECHO\nPERMX\n6*9 /\nPORO -- note\n2*1.5 3\n4 5 6.25/\n",
                               {three_by_two, "Material/Property keyword=poro"}) == values);
  check("a declared size",
        grid_from("SPECGRID\n3 2 1 1 F /\nPORO\n2*1.5 3 4 5 6.25\n/", {}) == values);
  check("a layer", grid_from("6*9 2*1.5 3 4 5 6.25", {"Material/Property cells=3, 2, 2",
                                                      "Material/Property layer=2"}) == values);
  check("a vertical section",
        grid_from("2*1.5 3 4 5 6.25", {"Material/Property cells=3, 1, 2"}) == values);
  check("from the top", grid_from("4 5 6.25 2*1.5 3",
                                  {three_by_two, "Material/Property order=downward"}) == values);
  check("coarser than the mesh", grid_from("7 8", {"Material/Property cells=1, 2"}) ==
                                     std::vector<double>{7, 7, 7, 8, 8, 8});
  check("ESRI, north first",
        grid_from(esri_header(3, 2, 0, 1) + "4 5 6.25\n1.5 1.5 3\n", {}) == values);
  check("ESRI, larger than the box",
        grid_from(esri_header(4, 4, -1, 1) + "4*-1\n-1 4 5 6.25\n-1 1.5 1.5 3\n4*-1\n", {}) ==
            values);
  const Case<2> moved = plane_case(grid_keys(esri_header(3, 2, 500, 1) + "4 5 6.25 1.5 1.5 3", {}));
  check("ESRI, of the box's size, with a warning",
        moduli_of(moved) == values && mentions(moved.warnings, "span the box"));
  check("a transposed matrix gives a warning",
        mentions(plane_case(grid_keys("1 2\n3 4\n5 6\n", {three_by_two})).warnings, "swap"));

  const Case<3> space = space_case(
      grid_keys("PORO\n1 2 3 4 5 6 7 8 9 10 11 12 /", {"Material/Property cells=3, 2, 2"}));
  check("3D", space.body.modulus({2.5, 0.5, 1.5}) == 9 && space.body.modulus({3, 2, 0}) == 6);
  check("Eclipse layers give a warning", mentions(space.warnings, "from the top"));
}

MSXFEM_TEST(property_grid_refusals)
{
  const auto refused = [](const std::string &what, const std::string &text, const std::string &part,
                          const Texts &keys = {three_by_two})
  { check_refused(what, part, [&] { grid_from(text, keys); }); };
  refused("too few values", "1 2 3 4 5", "5 values, but 3 x 2 x 1 cells need 6");
  refused("a huge repeat", "99999999999999*1", "cells need 6");
  refused("a repeat without a value", "PORO\n1 2 4* /", "line 2: \"4*\"");
  refused("NaN", "1 2 3\n4 nan 6", "line 2, value 5");
  refused("a failed cell", "#N/A,2,3\n4,5,6", "line 1, value 1");
  refused("infinity", "inf 2 3\n4 5 6", "line 1, value 1");
  refused("possible thousands", "1,500 2 3 4 5 6", "thousands");
  refused("no size", "1 2 3 4 5 6", "Set Material/Property cells", {});
  refused("a huge size", "1", "limit", {"Material/Property cells=100000, 100000"});
  refused("another size", "DIMENS\n2 3 1 /\nPORO\n6*1 /", "2 x 3 x 1 cells, but");
  refused("several layers", "12*1", "Property layer", {"Material/Property cells=3, 2, 2"});
  refused("a missing layer", "6*1", "from 1 to 1", {three_by_two, "Material/Property layer=2"});
  refused("several keywords", "PORO\n6*1 /\nPERMX\n6*2 /", "\"PORO\", \"PERMX\"");
  refused("an edit", "PORO\n6*1 /\nMULTIPLY\n'PORO' 2 /\n/", "line 3: the keyword MULTIPLY");
  refused("no data", esri_header(3, 2, 0, 1) + "1 2 -1\n4 5 6", "row 1, column 3", {});
  refused("a grid elsewhere", esri_header(2, 2, 500, 1) + "4*1", "does not cover the box", {});
}
