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

#endif
