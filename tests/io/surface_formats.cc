#include "io/input_support.h"

#include <cstring>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  struct SurfaceFile
  {
    SurfaceFile(const std::string &name, const std::string &bytes)
        : fractures(read_fractures<3>(write_file(name, bytes), &warnings))
    {
    }

    Coordinates corners() const { return coordinates_of(fractures); }

    Texts names() const
    {
      Texts all;
      for (const Fracture<3> &fracture : fractures)
        all.push_back(fracture.name);
      return all;
    }

    Texts warnings;
    std::vector<Fracture<3>> fractures;
  };

  void check_file_refused(const std::string &what, const std::string &name,
                          const std::string &bytes, const std::string &part)
  {
    check_refused(what, part, [&] { read_fractures<3>(write_file(name, bytes)); });
  }

  std::string with_change(std::string text, const std::string &from, const std::string &to)
  {
    return text.replace(text.find(from), from.size(), to);
  }

  /// A unit square in the plane z = 1, as two triangles.
  const Coordinates square_halves = {{0, 0, 1, 1, 0, 1, 1, 1, 1}, {0, 0, 1, 1, 1, 1, 0, 1, 1}};

  const std::string fab_sample = R"(BEGIN FORMAT
  Format = Ascii
  XAxis = East
  Length_Unit = Meter
  Scale = 250
  No_Fractures = 1
  No_TessFractures = 1
END FORMAT
BEGIN PROPERTIES
  Prop1 = (Real*4) "Aperture"
  Prop2 = (Real*4) "Normal Stiffness"
END PROPERTIES
BEGIN SETS
  Set1 = "Steep joints"
  Set2 = "Fault"
END SETS
BEGIN FRACTURE
  17 3 1 1e-004 2e+009
  1 500000.001 0 0
  2 500002 0 0
  3 500000 0 2
  0 0 -1 0
END FRACTURE
BEGIN TESSFRACTURE
  18 4 2 2
  1 0 0 1
  2 1 0 1
  3 1 1 1
  4 0 1 1
  1 3 1 2 3 3e-4 5e9
  2 3 1 3 4 4e-4 6e9
END TESSFRACTURE
BEGIN ROCKBLOCK
END ROCKBLOCK
)";

  const std::string gocad_sample = R"(GOCAD TSurf 1
HEADER {
name: Main fault
*solid*color: 1 0 0 1
}
GOCAD_ORIGINAL_COORDINATE_SYSTEM
NAME Default
AXIS_NAME "X" "Y" "Z"
AXIS_UNIT "m" "m" "m"
ZPOSITIVE Depth
END_ORIGINAL_COORDINATE_SYSTEM
GEOLOGICAL_TYPE fault
PROPERTIES throw pressure
ESIZES 3 1
NO_DATA_VALUES -99999 -99999
TFACE
PVRTX 1 0 0 -1 9 9 9 10
PVRTX 2 1 0 -1 9 9 9 20
PVRTX 5 1 1 -1 9 9 9 60 CNXYZ
TRGL 1 2 5
TFACE
ATOM 6 1
PATOM 7 5 9 9 9 30
PVRTX 8 0 1 -1 9 9 9 -99999
TRGL 6 7 8
BSTONE 1
BORDER 9 1 2
END
)";

  const std::string gocad_splay = "GOCAD TSurf 1\nHEADER {name:Splay}\nTFACE\nVRTX 1 0 0 0\n"
                                  "VRTX 2 2 0 0\nVRTX 3 0 0 2\nTRGL 1 2 3\nEND\n";

  const std::string stl_sample =
      "solid F 1\n"
      "facet normal 0 0 1\n outer loop\n vertex 0 0 1\n vertex 1 0 1\n"
      " vertex 1 1 1\n endloop\nendfacet\nendsolid F 1\n"
      "SOLID\n"
      "FACET NORMAL nan nan nan\n OUTER LOOP\n VERTEX 0 0 1\n"
      " VERTEX 1 1 1\n VERTEX 0 1 1.0E+000\n END LOOP\nENDFACET\nENDSOLID\n";

  std::string binary_stl(const Coordinates &triangles)
  {
    std::string bytes = "solid, but binary";
    bytes.resize(80, ' ');
    const auto append = [&](const std::uint32_t bits)
    {
      for (const unsigned int shift : {0, 8, 16, 24})
        bytes += char(bits >> shift);
    };
    append(triangles.size());
    for (const std::vector<double> &triangle : triangles)
    {
      bytes.append(12, '\0');
      for (const double coordinate : triangle)
      {
        const auto single = float(coordinate);
        std::uint32_t bits = 0;
        std::memcpy(&bits, &single, sizeof bits);
        append(bits);
      }
      bytes.append(2, '\0');
    }
    return bytes;
  }
} // namespace

MSXFEM_TEST(fracman_format)
{
  const SurfaceFile file("dfn.txt", fab_sample);
  check("a polygon and a tessellation, in double precision and not scaled",
        file.corners() == Coordinates{{500000.001, 0, 0, 500002, 0, 0, 500000, 0, 2},
                                      square_halves[0],
                                      square_halves[1]});
  check("named by their numbers, without warnings",
        file.names() == Texts{"17", "18", "18"} && file.warnings.empty());
  check("a property is a column", file.fractures[0].normal_stiffness == 2e9 &&
                                      file.fractures[2].normal_stiffness == 6e9 &&
                                      !file.fractures[2].pressure);
  check("UTF-16", SurfaceFile("dfn.fab", as_utf16(fab_sample)).corners() == file.corners());
  const Case<3> chosen = space_case(
      {"Fractures/File=dfn.txt", "Fractures/Layer=Fault", "Fractures/Pressure column=aperture"});
  check("a set and a column by name",
        coordinates_of(chosen.fractures) == square_halves && chosen.fractures[1].pressure == 4e-4);
  check_refused("an unknown set", "\"Fault\", \"Steep joints\"",
                [] {
                  space_case({"Fractures/File=dfn.txt", "Fractures/Layer=Veins"});
                });

  const auto changed = [](const std::string &from, const std::string &to)
  { return with_change(fab_sample, from, to); };
  const SurfaceFile feet("dfn.fab", changed("Meter", "Feet"));
  check("feet stay, with a warning",
        feet.corners() == file.corners() && mentions(feet.warnings, "in feet"));
  check("warns of another x axis",
        mentions(SurfaceFile("dfn.fab", changed("East", "South")).warnings, "South"));
  check("warns of a wrong count",
        mentions(SurfaceFile("dfn.fab", changed("res = 1", "res = 4")).warnings, "counts 5"));
  check_file_refused("an unknown unit", "dfn.fab", changed("Meter", "Cubit"), "line 4: the unit");
  check_file_refused("binary", "dfn.fab", changed("Ascii", "Binary"), "as ASCII");
  check_file_refused("a file cut short", "dfn.fab",
                     fab_sample.substr(0, fab_sample.find("END TESS")), "cut short");
  check_file_refused("too few corners", "dfn.fab", changed("17 3", "17 2"), "line 21");
  check_file_refused("too many corners", "dfn.fab", changed("17 3", "17 4"), "line 23");
  check_file_refused("a missing property", "dfn.fab", changed("1e-004 ", ""), "line 18");
  check_file_refused("a missing node", "dfn.fab", changed("1 3 4 4e", "1 3 9 4e"), "no node \"9\"");
}

MSXFEM_TEST(dfnworks_format)
{
  const std::string text = "nPolygons: 2\n3 {0, 0, 1} {1, 0, 1} {1, 1, 1} \n"
                           "// the other half\n3\n{0,0,1}{1,1,1}\n{0,1,1}\n";
  const SurfaceFile file("polygons.dat", text);
  check("polygons, numbered from 1",
        file.corners() == square_halves && file.names() == Texts{"1", "2"});
  check_file_refused("a missing polygon", "a.dat", with_change(text, ": 2", ": 3"),
                     "but 2 polygons");
  check_file_refused("a corner too many", "a.dat", with_change(text, "} \n", "} {0, 1, 1}\n"),
                     "line 2");
  check_file_refused("a corner of two numbers", "a.dat", with_change(text, "{0,1,1}", "{0,1}"),
                     "line 6");
  check_refused("a column", "no column \"p\"",
                [] {
                  space_case({"Fractures/File=polygons.dat", "Fractures/Pressure column=p"});
                });
}

MSXFEM_TEST(gocad_format)
{
  const SurfaceFile file("faults.ts", gocad_sample + gocad_splay);
  check("depth is turned up, atoms are vertices, and each surface has its own numbers and axes",
        file.corners() ==
            Coordinates{square_halves[0], square_halves[1], {0, 0, 0, 2, 0, 0, 0, 0, 2}});
  check("named by their headers, without warnings",
        file.names() == Texts{"Main fault", "Main fault", "Splay"} && file.warnings.empty());
  check("a triangle has the mean of its vertices' values", file.fractures[0].pressure == 30. &&
                                                               file.fractures[1].pressure == 20. &&
                                                               !file.fractures[2].pressure);
  check("a surface by name",
        space_case({"Fractures/File=faults.ts", "Fractures/Layer=Splay"}).fractures.size() == 1);
  const std::string own_values =
      with_change(with_change(gocad_splay, "TFACE", "TRGL_PROPERTIES zone pressure\nTFACE"),
                  "TRGL 1 2 3", "TRGL 1 2 3 1 7");
  check("a triangle's own value", SurfaceFile("a.ts", own_values).fractures[0].pressure == 7.);

  const auto changed = [](const std::string &from, const std::string &to)
  { return with_change(gocad_sample, from, to); };
  const SurfaceFile mixed("a.ts", changed("\"m\"\nZ", "\"ft\"\nZ"));
  check("depths in feet beside metres are converted",
        mixed.corners()[0] == std::vector<double>{0, 0, 0.3048, 1, 0, 0.3048, 1, 1, 0.3048} &&
            mentions(mixed.warnings, "converted"));
  const SurfaceFile feet("a.ts", changed(R"("m" "m" "m")", R"("ft" "ft" "ft")"));
  check("feet stay, with a warning",
        feet.corners() == square_halves && mentions(feet.warnings, "in feet"));
  check("warns of a horizon",
        mentions(SurfaceFile("a.ts", changed("TYPE fault", "TYPE top")).warnings, "\"top\""));
  const std::string sticks = "GOCAD PLine 1\nILINE\nVRTX 1 0 0 0\nVRTX 2 1 0 0\nSEG 1 2\nEND\n";
  const SurfaceFile with_sticks("a.mx", sticks + gocad_sample);
  check("warns of other objects",
        with_sticks.corners() == square_halves && mentions(with_sticks.warnings, "PLine"));
  check_file_refused("other objects alone", "a.pl", sticks, "GOCAD \"PLine\"");
  check_file_refused("travel time", "a.ts", changed("\"m\"\nZ", "\"ms\"\nZ"), "travel time");
  check_file_refused("degrees", "a.ts", changed("UNIT \"m\"", "UNIT \"deg\""), "degrees");
  check_file_refused("a missing vertex", "a.ts", changed("6 7 8", "6 7 3"), "line 25");
  check_file_refused("a damaged line", "a.ts", changed("TRGL 6", "TRG 6"), "line 25");
  check_file_refused("a file cut short", "a.ts", changed("\nEND\n", "\n"), "cut short");
}

MSXFEM_TEST(stl_format)
{
  const SurfaceFile text("mesh.stl", stl_sample);
  check("text, named by its solids or its file",
        text.corners() == square_halves && text.names() == Texts{"F 1", "mesh"});
  const std::string bytes = binary_stl(square_halves);
  const SurfaceFile binary("St\xF6rung.bin", bytes);
  check("binary, although it starts with solid",
        binary.corners() == square_halves && binary.warnings.empty());
  check("a Latin-1 file name gives a name in UTF-8", binary.names()[0] == "St\u00F6rung");
  check(
      "warns of map coordinates in single precision",
      mentions(
          SurfaceFile("a.stl", binary_stl({{5e5, 6e6, 0, 5e5 + 9, 6e6, 0, 5e5, 6e6, 9}})).warnings,
          "steps of 0.5"));
  check_file_refused("binary cut short", "a.stl", bytes.substr(0, 150), "needs 184");
  check_file_refused("a coordinate that is no number", "a.stl",
                     binary_stl({{0, 0, 0, 1, 0, 0, 0, std::nan(""), 0}}), "triangle 1");
  check_file_refused("no triangles", "a.stl", binary_stl({}), "no polygon or triangle");
  check_file_refused("text cut short", "a.stl", stl_sample.substr(0, stl_sample.find("ENDSOLID")),
                     "cut short");
  check_file_refused("a missing vertex", "a.stl", with_change(stl_sample, " vertex 1 0 1\n", ""),
                     "line 2: a polygon needs three");
}

MSXFEM_TEST(obj_format)
{
  const std::string vertices = "# a square\nmtllib a.mtl\nv 0 0 1\nv 1 0 1 1\n"
                               "v 1 1 1 0.5 0.5 0.5\nv 0 1 1\nvn 0 0 1\nvt 0 0\n";
  const SurfaceFile file("a.txt", vertices + "g left\nf 1/1/1 2//1 \\\n 3/1 # first\n"
                                             "o Fault 2\ng part\ns off\nf -4 -2 -1\nv 9 9 9\n");
  check("faces, with numbers from either end",
        file.corners() == square_halves && file.names() == Texts{"left", "Fault 2"});
  check("a planar face stays whole", SurfaceFile("a.obj", vertices + "f 1 2 3 4\n").corners() ==
                                         Coordinates{{0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1}});

  // An L of area 3, with a corner in the middle of an edge. A fan from its first corner leaves it.
  const SurfaceFile warped("a.obj", "v 2 1 0\nv 1 1 0.2\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 1 0 0\n"
                                    "v 2 0 0\nf 1 2 3 4 5 6 7\n");
  double area = 0;
  bool are_upright = true;
  for (const Fracture<3> &triangle : warped.fractures)
  {
    const std::vector<Point<3>> &p = triangle.points;
    const double part = cross_product_3d(p[1] - p[0], p[2] - p[0])[2] / 2;
    are_upright &= p.size() == 3 && part > 0;
    area += part;
  }
  check("a warped, concave face becomes triangles that cover it once",
        warped.fractures.size() == 5 && are_upright && area == 3);

  check("warns of lines",
        mentions(SurfaceFile("a.obj", vertices + "f 1 2 3\nl 1 2\n").warnings, "lines"));
  check_file_refused("vertex 0", "a.obj", vertices + "f 0 1 2\n", "line 9: there is no vertex");
  check_file_refused("a missing vertex", "a.obj", vertices + "f 1 2 \\\n3\nf 1 2 5\n", "line 11");
  check_file_refused("a point cloud", "a.obj", vertices, "no polygon or triangle");
  check_file_refused("free-form surfaces", "a.obj", vertices + "cstype bspline\n", "free-form");
  check_file_refused("a warped face that crosses itself", "a.obj",
                     "v 0 0 0\nv 3 0 0\nv 0 1 0.1\nv 1 1 0\nf 1 2 3 4\n", "crosses itself");
}

MSXFEM_TEST(unread_formats)
{
  const std::string rows = "0 0 1 1\n1 0 2 1\n";
  for (const auto &[name, start] :
       {std::pair("PLY", "ply\nformat ascii 1.0\nend_header\n"),
        {"VTK", "# vtk DataFile Version 3.0\nPOINTS 2 double\n"},
        {"VTK", "<?xml version=\"1.0\"?>\n<VTKFile type=\"PolyData\">\n"},
        {"Gmsh", "$MeshFormat\n2.2 0 8\n"},
        {"Abaqus", "** made by hand\n*Node\n"},
        {"KML", "<?xml version=\"1.0\"?>\n<kml>\n"},
        {"Petrel", "VERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,Dip\nEND HEADER\n"},
        {"XLSX", "PK\x03\x04 xl/workbook.xml"}})
    check_refused(std::string(name) + " by its content", name,
                  [&, start = start] { read_fractures<2>(write_file("a.txt", start + rows)); });
  check_file_refused("DWG by its content", "a.txt", std::string("AC1032\0\0\0\0\0\1", 12), "DWG");
  check_file_refused("Gmsh by its name", "a.geo", "Point(1) = {0, 0, 0};\n", "Gmsh");

  bool are_tables = true;
  for (const char *name : {"a.xls", "a.inp", "a.msh", "a.ts", "a.obj", "a.stl", "a.fab"})
    are_tables &= read_fractures<2>(write_file(name, rows)).size() == 2;
  for (const char *start : {"solid rock\n", "GOCAD export of 2020\n", "v 0 0 2 2\nf 0 1 2 3\n",
                            "AC1032 0 0 2 2\nAC1033 0 1 2 3\n"})
  {
    const bool has_names = std::strstr(start, " 2 2") != nullptr;
    are_tables &=
        read_fractures<2>(write_file("a.txt", has_names ? start : start + rows)).size() == 2;
  }
  check("a table is read under any name or title", are_tables);

  for (const auto &[name, bytes] : {std::pair<std::string, std::string>("FracMan", fab_sample),
                                    {"dfnWorks", "nPolygons: 1\n3 {0, 0, 1} {1, 0, 1} {1, 1, 1}\n"},
                                    {"GOCAD", gocad_sample},
                                    {"STL", stl_sample},
                                    {"OBJ", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"}})
    check_refused(name + " in 2D", "Dimension = 3",
                  [&bytes = bytes] { read_fractures<2>(write_file("a.txt", bytes)); });
}

MSXFEM_TEST(gocad_horizons)
{
  for (const std::string type :
       {"intraformational", "ghost", "Top", "baselap", "fault", "normal_fault"})
  {
    Texts warnings;
    read_fractures<3>(
        write_file("a.ts",
                   "GOCAD TSurf 1\nGEOLOGICAL_TYPE " + type +
                       "\nTFACE\nVRTX 1 0 0 1\nVRTX 2 1 0 1\nVRTX 3 0 1 1\nTRGL 1 2 3\nEND\n"),
        &warnings);
    const bool is_fault = mentions({type}, "fault");
    check(type + (is_fault ? " is a fracture" : " gets a warning"),
          mentions(warnings, "is read as a fracture") != is_fault);
  }
}
