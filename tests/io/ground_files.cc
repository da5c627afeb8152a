#include "io/input_support.h"

#include <cmath>

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  Case<2> with_profile(const std::string &text)
  {
    return plane_case({"Mesh/Ground file=" + write_file("ground.csv", text)});
  }

  /// The ground must rise from 1 at x = 0 to 1.5 at x = 1, and fall to 0.5 at x = 3, times
  /// `factor`.
  void check_profile(const std::string &what, const std::string &text,
                     const std::string &warning = "", const double factor = 1)
  {
    const Case<2> model = with_profile(text);
    const auto error = [&](const double x, const double y) {
      return std::abs(model.voids.ground_level({x, 0}) - factor * y);
    };
    check(what, error(0, 1) + error(0.5, 1.25) + error(2, 1) + error(3, 0.5) < 1e-9 &&
                    (warning.empty() ? model.warnings.empty() : mentions(model.warnings, warning)));
  }

  void check_profile_refused(const std::string &what, const std::string &text,
                             const std::string &part)
  {
    check_refused(what, part, [&] { with_profile(text); });
  }
} // namespace

MSXFEM_TEST(profile_forms)
{
  const std::string points = "0,1\n1,1.5\n3,0.5\n";
  for (const std::string header :
       {"", "x,y", "x,z", "Y,Z", "distance,elevation", "Chainage (m),RL (m)", "station,height",
        "# s, h", "Abstand,Gelaende", "FIRST_DIST,FIRST_Z", "Elevation profile"})
    check_profile("the header \"" + header + '"', (header + '\n').append(points));
  check_profile("blanks", "Elevation profile\nDistance (m) Elevation (m)\n0 1\n1 1.5\n3 0.5");
  check_profile("decimal commas", "x;z\n0;1\n1;1,5\n3;0,5");
  check_profile("from the east", "3,0.5\n1,1.5\n0,1");
  check_profile("the height first", "elevation,distance\n1,0\n1.5,1\n0.5,3");
  check_profile("a stray blank row and a label", "0,1\n\n1,1.5,crest\n3,0.5");
  check_profile("numbered points", "id,x,z\n1,0,1\n2,1,1.5\n3,3,0.5");
  check_profile("beside the map's coordinates",
                "x,y,distance,elevation\n500000,6e6,0,1\n500001,6e6,1,1.5\n500003,6e6,3,0.5");
  check_profile("x and y, with z = 0", "x,y,z\n0,1,0\n1,1.5,0\n3,0.5,0");
  check_profile("x and z, with y = 0", "x,y,z\n0,0,1\n1,0,1.5\n3,0,0.5");
  check_profile("both y and z", "x,y,z\n0,1,1\n1,1.5,2\n3,0.5,1", "If \"z\" is meant");
  check_profile("in one row", "0,1,1,1.5,3,0.5");
  check_profile("as segments", "x1,y1,x2,y2\n3,0.5,1,1.5\n0,1,1,1.5");
  check_profile("as two lines", "id,x,y\na,3,0.5\na,1,1.5\nb,0,1\nb,1,1.5");

  check_profile_refused("three columns without names", "1,0,1\n2,1,1.5\n3,3,0.5", "Name two");
  check_profile_refused("an overhang", "0,1\n2,1.5\n1,1\n3,1", "line 2: the ground turns back");
  check_profile_refused("depths", "distance,depth\n" + points, "Give elevations");
  check_profile_refused("degrees", "lon,elevation\n" + points, "degrees");
  check_profile_refused("a damaged first row", "x,z\n0,NA\n1,1.5\n3,0.5", "line 2, column 2");
  check_profile_refused("a damaged height", "0,1\n1,1.5m\n3,0.5", "line 2, column 2");
}

MSXFEM_TEST(profile_units_and_gaps)
{
  const std::string points = "\n0,1\n1,1.5\n3,0.5\n";
  for (const std::string header :
       {"x (m),y (ft)", "distance_m,elev_ft", "Dist [m],Height [ft a.s.l.]", "s,h\nm,feet"})
    check_profile("feet beside metres", header + points, "from feet to metres", 0.3048);
  for (const std::string header : {"x,z (ft)", "x (ft),z (ft)", "x,ElevFt", "# heights in feet"})
    check_profile("feet that stay", header + points, "feet are not converted");
  check_profile("kilometres beside metres", "x (km),z (m)\n0,1\n0.001,1.5\n0.003,0.5",
                "from km to metres");

  for (const std::string mark : {"-9999", "-999.25", "-32768", "9999", "-3.4e38", "NaN", "NA", ""})
  {
    check_profile_refused("the height \"" + mark + '"', "0,1\n1," + mark + "\n3,0.5",
                          "line 2: the box needs the ground at x = 1");
    check_profile("the same beside the box", "-1," + mark + (points + "4,").append(mark));
  }
  check_profile_refused("a mark in a line", "0,1,1,-9999,3,0.5", "no data");
  check("a sea floor through -999",
        with_profile("0,-950\n1,-999\n3,-980").voids.ground_level({1, 0}) == -999);
}

MSXFEM_TEST(elevation_rasters)
{
  const auto level = [](const std::string &text, const double x = 0.5, const double y = 1.5)
  {
    return space_case({"Mesh/Ground file=" + write_file("ground.txt", text)})
        .voids.ground_level({x, y, 0});
  };
  const std::string esri = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
  const std::string grass = "north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n";
  check("ESRI", level(esri + "4 5 6\n1 2 3") == 4);
  check("GRASS", level(grass + "4 5 6\n1 2 3") == 4);
  check("Surfer", level("DSAA\n3 2\n0.5 2.5\n0.5 1.5\n1 6\n1 2 3\n4 5 6") == 4);
  check_refused("a mark that is not declared", "row 1, column 1",
                [&] { level(esri + "NODATA_value -9999\n-32768 5 6\n1 2 3"); });
  check_refused("GRASS's star", "row 1, column 1", [&] { level(grass + "* 5 6\n1 2 3"); });
  check_refused("plain numbers", "elevation raster", [&] { level("4 5 6\n1 2 3"); });
}
