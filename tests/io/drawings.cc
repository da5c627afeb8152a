#ifdef MSXFEM_WITH_GDAL

#include "io/input_support.h"

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  /// Group codes and values, a word each.
  std::string drawing(std::string entities, const std::string &end = " 0 ENDSEC 0 EOF ",
                      const std::string &start = "")
  {
    entities = start + "0 SECTION 2 ENTITIES " + entities + end;
    std::replace(entities.begin(), entities.end(), ' ', '\n');
    return write_file("map.dxf", entities);
  }

  Case<2> with_blocks(const std::string &blocks, const std::string &entities,
                      const std::string &layers = "")
  {
    return plane_case({"Fractures/Layer=" + layers,
                       "Fractures/File=" + drawing(entities, " 0 ENDSEC 0 EOF ",
                                                   "0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC ")});
  }

  std::string level_line(const std::string &layer, const std::string &y)
  {
    return "0 LINE 8 " + layer + " 10 0 20 " + y + " 11 1 21 " + y + " ";
  }
} // namespace

MSXFEM_TEST(gis_drawings)
{
  const std::string joints = "0 LINE 8 Joints 10 0.5 20 1 11 2 21 1.5 "
                             "0 LWPOLYLINE 8 Joints 90 3 10 0 20 0 10 1 20 0.5 10 2 20 0";
  const Coordinates traces = {{0.5, 1, 2, 1.5}, {0, 0, 1, 0.5, 2, 0}};
  const Case<2> plain = plane_case({"Fractures/File=" + drawing(joints)});
  check("lines and polylines", coordinates_of(plain.fractures) == traces && plain.warnings.empty());

  const std::string file =
      "Fractures/File=" +
      drawing(joints + " 0 TEXT 8 Notes 10 1 20 1 1 north 0 LINE 8 Frame 10 0 20 0 11 3 21 0");
  const Case<2> all = plane_case({file});
  check("all layers, with warnings", all.fractures.size() == 3 &&
                                         mentions(all.warnings, "\"Frame\", \"Joints\"") &&
                                         mentions(all.warnings, "1 texts"));
  const Case<2> chosen = plane_case({file, "Fractures/Layer=joints"});
  check("a chosen layer", coordinates_of(chosen.fractures) == traces && chosen.warnings.empty());
  check("two chosen layers",
        plane_case({file, "Fractures/Layer=Joints, Frame"}).fractures.size() == 3);
  check_refused("a missing layer", "no line lies on",
                [&] {
                  plane_case({file, "Fractures/Layer=Faults"});
                });
  check_refused("a drawing in 3D", "only as traces", [&] { space_case({file}); });
  const std::string block =
      "0 SECTION 2 HEADER 9 $INSUNITS 70 2 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 0 20 0 "
      "0 LINE 8 0 10 0 20 0 11 1 21 0 0 ENDBLK 0 ENDSEC ";
  const Case<2> placed = plane_case(
      {"Fractures/File=" + drawing("0 INSERT 8 J 2 B 10 1 20 1 0 LINE 8 J 67 1 10 0 20 0 11 9 21 9",
                                   " 0 ENDSEC 0 EOF ", block)});
  check("a block in feet, beside paper space",
        coordinates_of(placed.fractures) == Coordinates{{1, 1, 2, 1}} &&
            mentions(placed.warnings, "feet"));
  check_refused("a drawing cut short", "cut short",
                [&] { read_fractures<2>(drawing(joints, "")); });
  check_refused("binary DXF", "binary DXF",
                [] { read_fractures<2>(write_file("map.dxf", "AutoCAD Binary DXF\r\n\x1A")); });
}

MSXFEM_TEST(gis_drawing_blocks)
{
  const std::string blocks = "0 BLOCK 2 INNER 10 0 20 0 " + level_line("0", "0.25") +
                             level_line("grid", "0.5") +
                             "0 ENDBLK 0 BLOCK 2 OUTER 10 0 20 0 0 INSERT 8 0 2 INNER 10 1 20 0 " +
                             level_line("joints", "0.75") + "0 ENDBLK ";
  const auto traces = [&](const std::string &placed, const std::string &layers)
  { return coordinates_of(with_blocks(blocks, placed, layers).fractures); };
  const std::string outer = "0 INSERT 8 faults 2 OUTER 10 0 20 1";
  check("layer 0 takes the layer of the outermost block",
        traces(outer, "faults") == Coordinates{{1, 1.25, 2, 1.25}});
  check("other lines keep their own",
        traces(outer, "grid") == Coordinates{{1, 1.5, 2, 1.5}} &&
            traces(outer, "joints") == Coordinates{{0, 1.75, 1, 1.75}});
  check("rows of a block", traces("0 INSERT 8 J 2 INNER 10 0 20 0 70 1 71 2 45 1", "J") ==
                               Coordinates{{0, 0.25, 1, 0.25}, {0, 1.25, 1, 1.25}});
  check("a block in paper space",
        traces(level_line("J", "1") + "0 INSERT 8 J 67 1 2 OUTER 10 0 20 0", "J").size() == 1);
  check("blanks after the names",
        read_fractures<2>(write_file("padded.dxf",
                                     "0 \nSECTION \n2 \nENTITIES \n0\nLINE "
                                     "\n10\n0\n20\n0\n11\n1\n21\n1\n0\nENDSEC \n0\nEOF \n"))
                .size() == 1);
  check("an invisible line",
        traces(level_line("J", "1") + level_line("J", "2") + "60 1", "J").size() == 1);
  check("a dimension is no trace",
        with_blocks("0 BLOCK 2 *D1 10 0 20 0 " + level_line("0", "0.5") + level_line("J", "0.7") +
                        "0 ENDBLK ",
                    level_line("J", "1") +
                        "0 DIMENSION 100 AcDbEntity 8 J 100 AcDbDimension 2 *D1 10 0 20 0")
                .fractures.size() == 1);

  const std::string reference =
      "0 BLOCK 2 SURVEY 70 4 10 0 20 0 1 survey.dwg 0 ENDBLK "
      "0 BLOCK 2 SITE 10 0 20 0 0 INSERT 8 0 2 SURVEY 10 0 20 0 0 ENDBLK ";
  const auto warnings = [&](const std::string &placed)
  { return with_blocks(reference, placed + level_line("J", "1") + "30 0", "J").warnings; };
  check("an external reference within a block",
        mentions(warnings("0 INSERT 8 K 2 SITE 10 0 20 0 "), "survey.dwg"));
  check("one that is not placed", warnings("").empty());
  check("a block that is missing", mentions(warnings("0 INSERT 8 J 2 LOST 10 0 20 0 "), "LOST"));
  check("an object that is not read",
        mentions(warnings("0 ACAD_PROXY_ENTITY 8 J "), "ACAD_PROXY_ENTITY"));
}

MSXFEM_TEST(gis_drawing_units_and_splines)
{
  const auto warnings = [](const std::string &code)
  {
    return plane_case({"Fractures/File=" +
                       drawing(level_line("J", "1"), "0 ENDSEC 0 EOF ",
                               "0 SECTION 2 HEADER 9 $INSUNITS 70 " + code + " 0 ENDSEC ")})
        .warnings;
  };
  for (const auto &[code, name] : {std::pair("1", "inches"),
                                   {"4", "millimetres"},
                                   {"5", "centimetres"},
                                   {"7", "kilometres"},
                                   {"10", "yards"},
                                   {"21", "US survey feet"}})
    check(name, mentions(warnings(code), std::string("is in ") + name));
  check("metres, or no unit", warnings("6").empty() && warnings("0").empty());

  // The natural spline through these points is y = (3 x - x^3) / 2 up to x = 1.
  const auto spline = read_fractures<2>(
      drawing("0 SPLINE 8 J 100 AcDbSpline 70 8 71 3 74 3 11 0 21 0 11 1 21 1 11 2 21 0"));
  double error = 0;
  for (const dealii::Point<2> &point : spline.at(0).points)
  {
    const double x = 1 - std::abs(point[0] - 1);
    error += std::abs(point[1] - (3 * x - x * x * x) / 2);
  }
  check("a spline of fit points",
        spline[0].points.size() > 8 && spline[0].points.back()[0] == 2 && error < 1e-9);
}

#endif
