#ifdef MSXFEM_WITH_GDAL

#include "io/input_support.h"

#include <gdal.h>
#include <gdal_utils.h>
#include <ogr_srs_api.h>

#include <filesystem>

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  std::string feature(const std::string &type, const std::string &coordinates,
                      const std::string &properties = "")
  {
    return R"({"type": "Feature", "properties": {)" + properties + R"(}, "geometry": {"type": ")" +
           type + R"(", "coordinates": )" + coordinates + "}}";
  }

  std::string geojson(const std::string &features, const std::string &system = "")
  {
    const std::string crs =
        R"("crs": {"type": "name", "properties": {"name": ")" + system + "\"}},";
    return write_file("map.geojson", R"({"type": "FeatureCollection", )" +
                                         (system.empty() ? "" : crs) + R"("features": [)" +
                                         features + "]}");
  }

  /// Does what ogr2ogr does.
  std::string convert(const std::string &from, const std::string &to,
                      std::vector<const char *> arguments = {})
  {
    GDALAllRegister();
    arguments.push_back(nullptr);
    GDALDatasetH source = GDALOpenEx(from.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    auto *options = GDALVectorTranslateOptionsNew(const_cast<char **>(arguments.data()), nullptr);
    GDALClose(GDALVectorTranslate(to.c_str(), nullptr, 1, &source, options, nullptr));
    GDALVectorTranslateOptionsFree(options);
    GDALClose(source);
    return to;
  }

  /// A GeoTIFF of 3 x 2 cells that marks no data by -1. An empty map leaves out the georeference.
  Texts geotiff(std::vector<double> values, std::vector<double> map, const char *system = "")
  {
    GDALAllRegister();
    const int n_bands = values.size() / 6;
    GDALDatasetH file =
        GDALCreate(GDALGetDriverByName("GTiff"), "grid.tif", 3, 2, n_bands, GDT_Float32, nullptr);
    if (!map.empty())
      GDALSetGeoTransform(file, map.data());
    GDALSetProjection(file, system);
    GDALSetRasterNoDataValue(GDALGetRasterBand(file, 1), -1);
    const CPLErr error = GDALDatasetRasterIO(file, GF_Write, 0, 0, 3, 2, values.data(), 3, 2,
                                             GDT_Float64, n_bands, nullptr, 0, 0, 0);
    GDALClose(file);
    if (error != CE_None)
      throw std::runtime_error("cannot write grid.tif");
    return {"Material/Property file=grid.tif", "Material/Young modulus=p"};
  }

  /// A GeoTIFF of bytes, open for more.
  GDALDatasetH byte_tiff(const char *name, std::vector<unsigned char> values,
                         const char *option = nullptr)
  {
    GDALAllRegister();
    const char *options[] = {option, nullptr};
    GDALDatasetH file = GDALCreate(GDALGetDriverByName("GTiff"), name, 3, 2, 1, GDT_Byte, options);
    if (GDALRasterIO(GDALGetRasterBand(file, 1), GF_Write, 0, 0, 3, 2, values.data(), 3, 2,
                     GDT_Byte, 0, 0) != CE_None)
      throw std::runtime_error("cannot write a TIFF file");
    return file;
  }

  std::string wkt_of(const char *name)
  {
    OGRSpatialReferenceH system = OSRNewSpatialReference(nullptr);
    char *text = nullptr;
    OSRSetFromUserInput(system, name);
    OSRExportToWkt(system, &text);
    std::string wkt = text;
    VSIFree(text);
    OSRRelease(system);
    return wkt;
  }

  /// The box of 3 x 2 cells with its lower corner at (x, y).
  Texts box_at(const double x, const double y, Texts keys)
  {
    keys.push_back("Mesh/Lower corner=" + std::to_string(x) + "," + std::to_string(y));
    keys.push_back("Mesh/Upper corner=" + std::to_string(x + 3) + "," + std::to_string(y + 2));
    return keys;
  }
} // namespace

MSXFEM_TEST(gis_traces)
{
  const std::string features =
      feature("MultiLineString", "[[[500000, 6600000], [500001, 6600002], [500003, 6600002]]]",
              R"("name": "A", "normal_stiffness": 2.5)") +
      "," +
      feature("MultiLineString",
              "[[[500000, 6600005], [500001, 6600006]], "
              "[[500002, 6600007], [500003, 6600008]]]",
              R"("name": "B", "normal_stiffness": null)");
  const auto same = [](const std::string &what, const std::vector<Fracture<2>> &traces)
  {
    check(what,
          coordinates_of(traces) == Coordinates{{500000, 6600000, 500001, 6600002, 500003, 6600002},
                                                {500000, 6600005, 500001, 6600006},
                                                {500002, 6600007, 500003, 6600008}} &&
              traces[0].normal_stiffness == 2.5 && !traces[1].normal_stiffness &&
              traces[2].name == "B");
  };
  same("GeoJSON without a reference system", read_fractures<2>(geojson(features)));
  const std::string map = geojson(features, "EPSG:3067");
  same("GeoJSON", read_fractures<2>(map));
  same("shapefile", read_fractures<2>(convert(map, "map.shp")));
  same("GeoPackage", read_fractures<2>(convert(map, "map.gpkg", {"-nln", "joints"})));

  convert(map, "map.gpkg", {"-update", "-nln", "faults", "-limit", "1"});
  check_refused("two layers", "Fractures/Layer", [] { read_fractures<2>("map.gpkg"); });
  same("a chosen layer",
       plane_case({"Fractures/File=map.gpkg", "Fractures/Layer=Joints"}).fractures);
  std::filesystem::resize_file("map.shp", std::filesystem::file_size("map.shp") - 20);
  check_refused("a shapefile cut short", "feature 2", [] { read_fractures<2>("map.shp"); });

  const std::string polygon =
      feature("Polygon", "[[[900, 0, 1], [901, 0, 1], [901, 1, 2], [900, 0, 1]]]");
  check("a polygon in 3D", coordinates_of(read_fractures<3>(geojson(polygon))) ==
                               Coordinates{{900, 0, 1, 901, 0, 1, 901, 1, 2, 900, 0, 1}});
  check_refused("a polygon in 2D", "feature 1: this POLYGON is not a line",
                [&] { read_fractures<2>(geojson(polygon)); });
  check_refused("a misspelt type", "Spell it",
                [] { read_fractures<2>(geojson(R"({"type": "FEATURE", "geometry": null})")); });
  check_refused("broken GeoJSON", "cannot be read", [] { read_fractures<2>(geojson("{")); });
  check_refused("another format under this name", "cannot be read",
                [] { read_fractures<2>(write_file("other.shp", "<OGRVRTDataSource/>")); });
}

MSXFEM_TEST(gis_degrees)
{
  const std::string site = feature("LineString", "[[5.01, 60.3], [5.02, 60.31]]");
  check_refused("degrees by default", "Project them", [&] { read_fractures<2>(geojson(site)); });
  check_refused("declared degrees", "Project them",
                [&] { read_fractures<2>(convert(geojson(site, "EPSG:4326"), "site.gpkg")); });
  check("small projected coordinates are taken",
        read_fractures<2>(geojson(site, "EPSG:3067")).size() == 1);
  Texts warnings;
  const auto local =
      read_fractures<2>(geojson(feature("LineString", "[[1, 2], [9, 8]]")), &warnings);
  check("local coordinates are taken with a warning",
        coordinates_of(local) == Coordinates{{1, 2, 9, 8}} && mentions(warnings, "as lengths"));
}

MSXFEM_TEST(gis_rasters)
{
  const std::vector<double> north_first = {4, 5, 6, 1, 2, 3};
  const std::vector<double> values = {1, 2, 3, 4, 5, 6};
  const std::vector<double> on_box = {0, 1, 0, 2, 0, -1};
  check("on the box", moduli_of(plane_case(geotiff(north_first, on_box))) == values);
  check("without a georeference", moduli_of(plane_case(geotiff(north_first, {}))) == values);
  check("larger than the box, with no data outside it",
        moduli_of(plane_case(geotiff({-1, -1, -1, 7, 8, -1}, {0, 2, 0, 4, 0, -2}))) ==
            std::vector<double>{7, 7, 8, 7, 7, 8});

  Texts two_bands = geotiff({9, 9, 9, 9, 9, 9, 4, 5, 6, 1, 2, 3}, on_box);
  check_refused("two bands", "2 bands", [&] { plane_case(two_bands); });
  two_bands.emplace_back("Material/Property layer=2");
  check("a chosen band", moduli_of(plane_case(two_bands)) == values);
  check_refused("no data", "grid.tif, row 2, column 1",
                [&] {
                  plane_case(geotiff({4, 5, 6, -1, 2, 3}, on_box));
                });
  check_refused("degrees", "Project them",
                [&] { plane_case(geotiff(north_first, on_box, SRS_WKT_WGS84_LAT_LONG)); });
  check_refused("a rotated grid", "north up",
                [&] {
                  plane_case(geotiff(north_first, {0, 1, 0.1, 2, 0.1, -1}));
                });
}

MSXFEM_TEST(gis_reference_systems)
{
  const std::string line = feature("LineString", "[[500001, 6654001], [500002, 6654001]]");
  const auto warnings_in = [&](const char *of_traces, const char *of_raster = nullptr)
  {
    Texts keys = of_raster ? geotiff({1, 1, 1, 1, 1, 1}, {500000, 1, 0, 6654002, 0, -1},
                                     wkt_of(of_raster).c_str())
                           : Texts();
    if (of_traces)
      keys.push_back("Fractures/File=" + geojson(line, of_traces));
    return plane_case(box_at(500000, 6654000, keys)).warnings;
  };
  check("UTM gives no warning", warnings_in("EPSG:32632", "EPSG:32632").empty());
  check("traces in feet", mentions(warnings_in("EPSG:2263"), "feet"));
  check("a raster in feet", mentions(warnings_in(nullptr, "EPSG:2263"), "feet"));

  // The scale is cosh(y / R) = 1.595 on the sphere.
  check("traces in Web Mercator",
        mentions(warnings_in("EPSG:3857"), "Mercator\" has a scale of 1.59"));
  check("a raster in Web Mercator", mentions(warnings_in(nullptr, "EPSG:3857"), "scale of 1.59"));
  check_refused("another datum", "ED50", [&] { warnings_in("EPSG:32632", "EPSG:23032"); });
  check_refused("another zone", "zone 33N", [&] { warnings_in("EPSG:32632", "EPSG:32633"); });

  const Texts table =
      box_at(500000, 6654000,
             {"Fractures/File=" + write_file("table.csv", "500001,6654001,500002,6654001")});
  write_file("table.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits FEET\nParameters\n");
  check("a table with an old-style .prj in feet", mentions(plane_case(table).warnings, "feet"));
  write_file("table.prj", "unknown");
  check("a .prj that cannot be read", mentions(plane_case(table).warnings, "cannot be read"));

  convert(geojson(feature("LineString", "[[9.001, 60.001], [9.002, 60.003]]")), "site.shp");
  std::filesystem::remove("site.prj");
  const Texts bounded = {"Fractures/File=site.shp", "Mesh/Lower corner=", "Mesh/Upper corner="};
  check_refused("degrees without a .prj", "degrees", [&] { plane_case(bounded); });
  check("the same numbers in a local box",
        plane_case({bounded[0], "Mesh/Upper corner=70, 70"}).warnings.empty());
  write_file("site.prj", "Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\nParameters\n");
  check_refused("degrees in an old-style .prj", "Project them",
                [] { read_fractures<2>("site.shp"); });
}

MSXFEM_TEST(gis_lost_features)
{
  const std::string ends = "[[900, 0], [901, 1]]";
  const std::string line = feature("LineString", ends, R"("pressure": 5)");
  const auto with_id = [&](const std::string &id)
  { return R"({"id": )" + id + "," + line.substr(1); };
  const auto warnings_of = [](const std::string &file)
  {
    Texts warnings;
    read_fractures<2>(file, &warnings);
    return warnings;
  };
  const auto named = read_fractures<2>(geojson(with_id("4711") + "," + with_id("-3") + "," + line));
  check("numbers as ids",
        named.at(0).name == "4711" && named.at(1).name == "-3" && named.at(2).name.empty());
  check("a string as id", read_fractures<2>(geojson(with_id("\"F1\""))).at(0).name == "F1");
  check("one id twice", read_fractures<2>(geojson(with_id("1") + "," + with_id("1"))).size() == 2);
  check("the id of a lone feature",
        read_fractures<2>(write_file("one.json", with_id("7"))).at(0).name == "7");
  check("a GeoPackage's key", read_fractures<2>(convert(geojson(with_id("12"), "EPSG:3067"),
                                                        "key.gpkg", {"-preserve_fid"}))
                                      .at(0)
                                      .name == "12");
  check("typographic quotes in a string",
        read_fractures<2>(geojson(feature("LineString", ends, "\"name\": \"\\\" \u201Ca\u201D\"")))
                .at(0)
                .name == "\" \u201Ca\u201D");

  check("a sound file gives no warning",
        warnings_of(geojson(line + "," + feature("MultiLineString", "[" + ends + "," + ends + "]")))
            .empty());
  for (const std::string part : {"[[902, 0], [903, null]]", "[[902, 0], [903]]", "[902, 0]"})
    check("the part " + part,
          mentions(warnings_of(geojson(
                       line + "," +
                       feature("MultiLineString",
                               std::string("[").append(ends).append(",").append(part) + "]"))),
                   "left out of the features \"2\""));
  const std::string misspelt = R"({"type": "feature")" + line.substr(line.find(','));
  Texts warnings;
  check("a misspelt feature",
        read_fractures<2>(geojson(line + "," + misspelt), &warnings).size() == 2 ||
            mentions(warnings, "1 of 2"));
  check_refused("a corner without height", "no height",
                []
                {
                  read_fractures<3>(geojson(
                      feature("Polygon", "[[[900, 0, 1], [901, 0], [901, 1, 2], [900, 0, 1]]]")));
                });

  convert(geojson(line, "EPSG:3067"), "one.shp");
  convert(geojson(line + "," + line, "EPSG:3067"), "two.shp");
  std::filesystem::rename("one.dbf", "two.dbf");
  check("a shapefile without its .dbf", mentions(warnings_of("one.shp"), ".dbf file is missing"));
  check_refused("another map's .dbf", "1 rows for 2 shapes", [&] { warnings_of("two.shp"); });
}

MSXFEM_TEST(gis_raster_meanings)
{
  const Texts keys = {"Material/Property file=grid.tif", "Material/Young modulus=200 + p"};
  const std::vector<unsigned char> bytes = {4, 5, 6, 1, 2, 251};
  const std::vector<double> values = {201, 202, 451, 204, 205, 206};
  GDALClose(byte_tiff("grid.tif", bytes, "PIXELTYPE=SIGNEDBYTE"));
  check("signed bytes",
        moduli_of(plane_case(keys)) == std::vector<double>{201, 202, 195, 204, 205, 206});
  GDALDatasetH file = byte_tiff("grid.tif", bytes, "PIXELTYPE=SIGNEDBYTE");
  GDALSetRasterNoDataValue(GDALGetRasterBand(file, 1), -5);
  GDALClose(file);
  check_refused("a negative byte for no data", "row 2, column 3", [&] { plane_case(keys); });

  const auto tie = [&](const double east)
  {
    std::string none;
    const std::vector<GDAL_GCP> points = {{none.data(), none.data(), 0, 0, 0, 4, 0},
                                          {none.data(), none.data(), 3, 0, 3, 4, 0},
                                          {none.data(), none.data(), 0, 2, 0, 0, 0},
                                          {none.data(), none.data(), 3, 2, east, 0, 0}};
    GDALDatasetH tied = byte_tiff("grid.tif", bytes);
    GDALSetGCPs(tied, 4, points.data(), "");
    GDALClose(tied);
    return moduli_of(plane_case(keys));
  };
  check("tie points", tie(3) == std::vector<double>{201, 202, 451, 201, 202, 451});
  check_refused("tie points that warp the grid", "tie points", [&] { tie(6); });

  GDALClose(byte_tiff("grid.tif", {9, 9, 9, 9, 9, 9}));
  GDALClose(byte_tiff("grid.tif", bytes, "APPEND_SUBDATASET=YES"));
  check_refused("two pages", "2 pages", [&] { plane_case(keys); });
  const Texts second_page = {keys[0], keys[1], "Material/Property layer=2"};
  check("a chosen page", moduli_of(plane_case(second_page)) == values);

  // GDAL would take this mask from zeros.tif, and find no data anywhere.
  GDALClose(byte_tiff("zeros.tif", {0, 0, 0, 0, 0, 0}));
  const std::string virtual_mask = R"(<VRTDataset rasterXSize="3" rasterYSize="2"><Metadata>
      <MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata><VRTRasterBand dataType="Byte" band="1">
      <SimpleSource><SourceFilename>zeros.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>)";
  write_file("grid.tif.msk", virtual_mask);
  check("a later page opens no mask", moduli_of(plane_case(second_page)) == values);
  std::filesystem::remove("grid.tif.msk");
  GDALClose(byte_tiff("grid.tif", bytes));
  write_file("grid.tif.msk", virtual_mask);
  check_refused("a mask that names another file", "grid.tif.msk: cannot be read as GTiff",
                [&] { plane_case(keys); });
  std::filesystem::remove("grid.tif.msk");
  GDALClose(byte_tiff("grid.tif.msk", {255, 0, 255, 255, 255, 255}));
  check_refused("a cell under a mask", "row 1, column 2", [&] { plane_case(keys); });
  std::filesystem::remove("grid.tif.msk");

  write_file("grid.tfw", "1\n0\n0\n-2\n0.5\n3\n");
  check("a world file",
        moduli_of(plane_case(keys)) == std::vector<double>{201, 202, 451, 201, 202, 451});
  write_file("grid.tif.aux.xml", R"(<PAMDataset><Metadata domain="OVERVIEWS">
      <MDI key="OVERVIEW_FILE">zeros.tif</MDI></Metadata></PAMDataset>)");
  check_refused("overviews in another file", "OVERVIEW_FILE", [&] { plane_case(keys); });
}

MSXFEM_TEST(gis_heights_in_feet)
{
  const auto warnings_of = [](const char *system, const char *unit, const char *option = nullptr)
  {
    GDALDatasetH file = byte_tiff("ground.tif", {1, 1, 1, 1, 1, 1}, option);
    std::vector<double> map = {500000, 1, 0, 6654002, 0, -1};
    GDALSetGeoTransform(file, map.data());
    GDALSetProjection(file, wkt_of(system).c_str());
    GDALSetRasterUnitType(GDALGetRasterBand(file, 1), unit);
    GDALClose(file);
    return space_case({"Mesh/Ground file=ground.tif", "Mesh/Lower corner=500000, 6654000, 0",
                       "Mesh/Upper corner=500003, 6654002, 2"})
        .warnings;
  };
  for (const char *version : {"GEOTIFF_VERSION=1.0", "GEOTIFF_VERSION=1.1"})
  {
    const Texts warnings = warnings_of("EPSG:32632+6360", "", version);
    check(std::string("the keys of ") + version,
          warnings.size() == 1 && mentions(warnings, "heights in feet"));
  }
  check("the band's unit", mentions(warnings_of("EPSG:32632", "ft"), "heights are in feet"));
  check("metres", warnings_of("EPSG:32632+5703", "metre").empty());

  const Texts ascii = {
      "Mesh/Ground file=" +
      write_file("dem.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 3\n1")};
  write_file("dem.prj",
             "Projection UTM\nZone 32\nDatum WGS84\nZunits FEET\nUnits METERS\nParameters\n");
  check("an old-style .prj", mentions(space_case(ascii).warnings, "heights in feet"));
  write_file(
      "dem.prj",
      wkt_of("EPSG:32632") +
          R"(,VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],)"
          R"(PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],UNIT["Foot_US",0.3048006096012192]])");
  check("a .prj of ArcGIS", mentions(space_case(ascii).warnings, "heights in feet"));
}

#endif
