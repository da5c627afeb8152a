#include "io/input_support.h"

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  using Values = std::vector<double>;

  Texts deck_keys(const std::string &text, Texts keys = {})
  {
    keys.push_back("Material/Property file=" + write_file("deck.grdecl", text));
    keys.emplace_back("Material/Young modulus=p");
    return keys;
  }

  /// Checks the moduli of the 3 x 2 cells, and that there is this warning, or else none.
  void check_deck(const std::string &what, const std::string &text, const Values &expected,
                  const std::string &warning = "", const Texts &keys = {})
  {
    const Case<2> model = plane_case(deck_keys(text, keys));
    check(what, moduli_of(model) == expected &&
                    (warning.empty() ? model.warnings.empty() : mentions(model.warnings, warning)));
  }

  /// Vertical pillars, of which the last is moved along x.
  std::string pillars(const Values &xs, const Values &ys, const double shift = 0)
  {
    std::string text = "COORD\n";
    for (const double y : ys)
      for (const double x : xs)
        for (const char *z : {" 0 ", " 9\n"})
          text += std::to_string(x + (x == xs.back() && y == ys.back() ? shift : 0)) + " " +
                  std::to_string(y) + z;
    return text + "/\n";
  }
} // namespace

MSXFEM_TEST(eclipse_cells)
{
  const std::string deck = "DIMENS\n2 2 1 /\nPORO\n1 2 3 4 /\n";
  const Values wide_first = {1, 1, 2, 3, 3, 4};
  check_deck("DX", deck + "DX\n2.4 0.6 2.4 0.6 /\nDY\n4*1 /\nDZ\n1 2 3 4 /", wide_first);
  check_deck("DXV and DYV", deck + "DXV\n2.4 0.6 /\nDYV\n1.8 0.2 /", {1, 1, 2, 1, 1, 2});
  check_deck("DY from the top", deck + "DXV\n2.4 0.6 /\nDY\n2*0.2 2*1.8 /", {3, 3, 4, 3, 3, 4},
             "mirrors", {"Material/Property order=downward"});
  check_deck("another size than the box", deck + "DXV\n24 6 /", wide_first, "from 30 to 3 along x");
  check_deck("DX that changes along y", deck + "DX\n2.4 0.6 2 1 /", wide_first, "by DX");
  check_deck("COORD", deck + pillars({10, 12.4, 13}, {0, 1, 2}), wide_first);
  check_deck("COORD from the north", deck + pillars({0, 2.4, 3}, {2, 1, 0}), {3, 3, 4, 1, 1, 2});
  check_deck("mirrored map axes",
             deck + "MAPAXES\n0 -1 0 0 1 0 /\n" + pillars({0, 2.4, 3}, {0, 1, 2}),
             {3, 3, 4, 1, 1, 2});
  check_deck("rotated map axes", deck + "DXV\n2.4 0.6 /\nMAPAXES\n-1 1 0 0 1 1 /\n", wide_first,
             "by MAPAXES");
  check_deck("distorted pillars", deck + pillars({0, 2.4, 3}, {0, 1, 2}, 0.5), wide_first,
             "by COORD");

  const std::string column = "SPECGRID\n1 1 3 1 F /\nPORO\n1 2 3 /\n";
  const Texts downward = {"Material/Property order=downward"};
  check_deck("a section with a pinched layer", column + "DZ\n1.2 0 0.8 /", {3, 3, 3, 1, 1, 1}, "",
             downward);
  const Case<3> space =
      space_case(deck_keys(column + "ZCORN\n4*100 8*100.1 8*101.9 4*102 /", downward));
  check("ZCORN", space.body.modulus({1, 1, 1.95}) == 1 && space.body.modulus({1, 1, 1.8}) == 2 &&
                     space.body.modulus({1, 1, 0.2}) == 2 && space.body.modulus({1, 1, 0}) == 3 &&
                     space.warnings.empty());
  check_deck("dipping layers", column + "ZCORN\n0 1 0 1 8*1.2 8*1.3 4*2.5 /", {3, 3, 3, 1, 1, 1},
             "by ZCORN", downward);
  check_deck("uneven tops", "DIMENS\n2 1 2 /\nPORO\n4*1 /\nDZ\n4*1 /\nTOPS\n0 5 /", Values(6, 1),
             "by TOPS", downward);
  check_refused("too few widths", "line 5: DX has 3 values",
                [&] { plane_case(deck_keys(deck + "DX\n1 2 3 /")); });

  const std::string layers = "DIMENS\n1 1 2 /\nACTNUM\n1 0 /\nPORO\n1 2 /\n";
  check_deck("an inactive cell", layers, Values(6, 2), "ACTNUM makes 1 of",
             {"Material/Property layer=2"});
  check_deck("one in another layer", layers, Values(6, 1), "", {"Material/Property layer=1"});
}

MSXFEM_TEST(eclipse_edits)
{
  const std::string deck = "DIMENS\n3 2 1 /\nPORO\n6*1 /\nPERMX\n6*2 /\n";
  const Texts porosity = {"Material/Property keyword=PORO"};
  for (const std::string edit :
       {"EQUALS\nPERMX 1 /\nPORO 2 /\n/", "EQUALS\nDX 1 /\n/", "COPY\nPERMX PORO /\n/",
        "ADD 'PORO' 1 /\n/", "MULTIREG\n'PORO' 2 1 M /\n/", "ADDREG\nPORO 2 1 /\n/",
        "EQUALREG\nPORO 2 1 /\n/", "COPYREG\nPERMX PORO 1 /\n/", "COPYBOX\nPORO 6*1 2 2 4*1 /\n/",
        "OPERATE\nPORO 6* MULTX PERMX 2 /\n/", "OPERATER\nPORO 1 MULTX PERMX 2 /\n/",
        "MINVALUE\nPORO 2 /\n/", "MAXVALUE\nPORO 0.5 /\n/", "BOX 1 1 1 1 1 1 /",
        "INCLUDE 'more.inc' /", "IMPORT\n'more.bin' /", "CARFIN\nA 6*1 2 2 2 /"})
  {
    const std::string name = edit.substr(0, edit.find_first_of(" \n"));
    check_refused(name, "line 7: the keyword " + name + " is not applied",
                  [&] { plane_case(deck_keys(deck + edit, porosity)); });
  }
  check_deck("edits of other arrays", deck + "COPY\nPORO NTG /\n/\nMULTIREG\nPERMX 2 1 /\n/\n",
             Values(6, 1), "", porosity);
  check_deck("what is skipped", "SKIP\nPORO\n6*9 /\nENDSKIP\n" + deck + "END\nPORO\n6*9 /",
             Values(6, 1), "", porosity);
  check_deck("a title like a keyword", "Copy of a/b\n6*1", Values(6, 1), "",
             {"Material/Property cells=3, 2"});
}

MSXFEM_TEST(esri_meanings)
{
  const auto read = [](const std::string &mark, const std::string &value)
  {
    return plane_case(
        {"Material/Young modulus=1 + abs(p)",
         "Material/Property file=" +
             write_file("grid.asc",
                        "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 3\nNODATA_value " +
                            mark + "\n" + value)});
  };
  for (const Texts &pair : std::vector<Texts>{{"-3.4028234663852886e+38", "-3.4e38"},
                                              {"-9999.9", "-9999.900390625"},
                                              {"-2147483648", "-2.14748e9"}})
    check_refused(pair[1] + " for " + pair[0], "no data", [&] { read(pair[0], pair[1]); });
  check("a value near the mark",
        moduli_of(read("-9999", "-9998"))[0] == 9999 && moduli_of(read("0", "1e-9"))[0] > 1);
  write_file("grid.PRJ", "Projection    GEOGRAPHIC\nDatum WGS84\nUnits DD\n");
  check_refused("degrees in an old-style .prj", "Project them", [&] { read("0", "1"); });
}

MSXFEM_TEST(rows_of_grids)
{
  const Values values = {1, 2, 3, 4, 5, 6};
  const std::string north_first = "4 5 6\n1 2 3";
  const std::string grass = "north: 2\nsouth: 0\neast: 3\nwest: 0\nrows: 2\ncols: 3\n";
  const std::string cells = "Material/Property cells=3, 2";
  check_deck("GRASS", grass + north_first, values);
  check_deck("the same with Property cells", grass + north_first, values, "", {cells});
  check_deck("its multiplier", grass + "multiplier: 0.5\n8 10 12\n2 4 6", values);
  check_refused("its mark for no data", "row 2, column 1",
                [&] { plane_case(deck_keys(grass + "null: -1\n4 5 6\n-1 2 3")); });
  check_deck("Surfer", "DSAA\n3 2\n0.5 2.5\n0.5 1.5\n1 6\n1 2 3\n4 5 6", values);
  check_deck("a raster of another kind", "samples = 3\nlines = 2\n" + north_first,
             {4, 5, 6, 1, 2, 3}, "start in the north", {cells});

  const std::string layers = "DIMENS\n3 2 2 /\nPORO\n1 2 3 4 5 6 6*9 /";
  check_deck("one layer", layers, values, "", {"Material/Property layer=1"});
  check_deck("one layer, downward", layers, {4, 5, 6, 1, 2, 3}, "mirrors",
             {"Material/Property layer=1", "Material/Property order=downward"});
}
