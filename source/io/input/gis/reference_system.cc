#include "io/input/gis/reference_system.h"

#include "io/input/fractures/fracture_records.h"
#include "io/input/gis/gdal_dataset.h"
#include "io/input/limits.h"
#include "io/input/text/column_unit.h"
#include "io/input/text/numbers.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    double longer_side(const Extent &extent)
    {
      return std::max(extent[2] - extent[0], extent[3] - extent[1]);
    }

    double distance_from_zero(const Extent &extent, const int axis)
    {
      return std::max({extent[axis], -extent[axis + 2], 0.});
    }

    /// A site in degrees is tiny beside its distance from both axes.
    void check_unnamed_system(const std::string &file, const Extent &site, const bool is_box,
                              Warnings &warnings)
    {
      const double size = longer_side(site);
      const double x = distance_from_zero(site, 0);
      const double y = distance_from_zero(site, 1);
      if (!fits_globe(site) || size > 5 || std::max(x, y) <= (is_box ? 8 : 100) * size)
        return;
      if (is_box && size <= 0.2 && std::max(x, y) >= 100 * size && std::min(x, y) >= 10 * size &&
          std::max(x, y) >= 5)
        refuse(file, "the file names no reference system, and a box of size " + to_text(size) +
                         " at (" + to_text(site[0]) + ", " + to_text(site[1]) +
                         ") looks like degrees of longitude and latitude. Project them, for "
                         "example with ogr2ogr -t_srs. If they are lengths, give the file a .prj, "
                         "or name a table's columns like \"x1 (m)\".");
      warnings.push_back(file + ": the file names no reference system, and its coordinates are "
                                "taken as lengths. If they are degrees, project them.");
    }

#ifdef MSXFEM_WITH_GDAL
    using Points = std::vector<std::array<double, 2>>;

    auto spatial_reference(const ReferenceSystem &system)
    {
      return owned(OSRNewSpatialReference(system.definition.c_str()), OSRRelease);
    }

    std::string name_of(OGRSpatialReferenceH system)
    {
      const char *const name = OSRGetName(system);
      return in_quotes(as_utf8(name ? name : "unnamed"));
    }

    /// Empty if there is no way from one system to the other.
    Points transformed(Points points, OGRSpatialReferenceH from, OGRSpatialReferenceH to)
    {
      OSRSetAxisMappingStrategy(from, OAMS_TRADITIONAL_GIS_ORDER);
      OSRSetAxisMappingStrategy(to, OAMS_TRADITIONAL_GIS_ORDER);
      const auto map =
          owned(OCTNewCoordinateTransformation(from, to), OCTDestroyCoordinateTransformation);
      for (auto &[x, y] : points)
        if (!map || !OCTTransform(map.get(), 1, &x, &y, nullptr) || !std::isfinite(x + y))
          return {};
      return points;
    }

    /// Length on the map over length on the ground, along the axis where it is further from 1.
    double map_scale(OGRSpatialReferenceH system, const Extent &site)
    {
      const double x = (site[0] + site[2]) / 2;
      const double y = (site[1] + site[3]) / 2;
      const auto globe = owned(OSRCloneGeogCS(system), OSRRelease);
      const Points angles =
          globe ? transformed({{x, y}, {x + 1, y}, {x, y + 1}}, system, globe.get()) : Points();
      if (angles.empty())
        return 1;
      const double radian = OSRGetAngularUnits(globe.get(), nullptr);
      const double a = OSRGetSemiMajor(system, nullptr);
      const double b = OSRGetSemiMinor(system, nullptr);
      const auto on_ellipsoid = [&](const std::array<double, 2> &point)
      {
        const double longitude = radian * point[0];
        const double c = std::cos(radian * point[1]);
        const double s = std::sin(radian * point[1]);
        const double norm = std::hypot(a * c, b * s);
        return std::array{a * a * c * std::cos(longitude) / norm,
                          a * a * c * std::sin(longitude) / norm, b * b * s / norm};
      };
      double worst = 1;
      for (const int end : {1, 2})
      {
        const auto p = on_ellipsoid(angles[0]);
        const auto q = on_ellipsoid(angles[end]);
        const double scale =
            OSRGetLinearUnits(system, nullptr) / std::hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
        worst = std::abs(scale - 1) > std::abs(worst - 1) ? scale : worst;
      }
      return worst;
    }

    /// ArcInfo's Zunits are a name, or their number in a metre.
    std::optional<double> arcinfo_height_unit(const std::vector<std::string> &lines)
    {
      for (std::string_view line : lines)
        if (canonical(take_word(line)) == "zunits")
        {
          const double count = to_number(trim(line)).value_or(0);
          return count > 0 ? 1 / count : unit_in_metres(canonical(line));
        }
      return {};
    }

    void check_named_system(const ReferenceSystem &given, const Extent &site, Warnings &warnings)
    {
      const Confinement confinement;
      const auto system = spatial_reference(given);
      if (!system)
        return;
      const std::string start = given.file + ": the reference system " + name_of(system.get());
      char *unit = nullptr;
      const double metres = OSRGetLinearUnits(system.get(), &unit);
      if (std::abs(metres - 1) > 1e-3)
        warnings.push_back(start + " measures in " + unit_name(metres) + " (" +
                           as_utf8(unit ? unit : "") +
                           "), and coordinates are not converted to metres. Project the file to "
                           "metres, or give all other values in units that fit.");
      if (const double height = given.height_unit.value_or(metres);
          std::abs(height / metres - 1) > 1e-3)
        warnings.push_back(start + " has heights in " + unit_name(height) +
                           ", unlike x and y, and they are not converted. For a model in 3D, give "
                           "all three in one unit.");
      if (const double scale = OSRIsProjected(system.get()) ? map_scale(system.get(), site) : 1;
          std::abs(scale - 1) > 0.005)
        warnings.push_back(start + " has a scale of " + to_text(std::round(1e3 * scale) / 1e3) +
                           " here, so lengths in the model are that many times those on the "
                           "ground. Project the file to a local system, such as the site's UTM "
                           "zone, with ogr2ogr -t_srs or gdalwarp -t_srs.");
    }
#endif
  } // namespace

  std::optional<std::string> find_companion(const std::string &path, const std::string &extension)
  {
    std::string upper = extension;
    for (char &c : upper)
      c += c >= 'a' && c <= 'z' ? 'A' - 'a' : 0;
    for (const std::string &end : {extension, upper})
    {
      const auto companion = std::filesystem::path(path).replace_extension(end);
      if (std::error_code ignored; std::filesystem::is_regular_file(companion, ignored))
        return companion.string();
    }
    return {};
  }

  ReferenceSystem read_prj(const std::string &path, Warnings &warnings)
  {
    const std::optional<std::string> prj = find_companion(path, ".prj");
    if (!prj)
      return {path};
    const std::string text(trim(read_text(*prj, limits::mebibyte, warnings)));
    const std::string words = canonical(text);
    if (starts_with(words, "geog") || contains(words, "projectiongeographic"))
      return {path, ReferenceSystem::Unit::degree};
#ifdef MSXFEM_WITH_GDAL
    const Confinement confinement;
    std::vector<std::string> lines;
    for (const std::string_view line : split(text, '\n'))
      lines.emplace_back(line);
    std::vector<char *> list(lines.size() + 1);
    std::transform(lines.begin(), lines.end(), list.begin(), [](auto &l) { return l.data(); });
    auto system = spatial_reference({path, ReferenceSystem::Unit::unknown, text});
    if (!system)
    {
      system = spatial_reference({});
      if (OSRImportFromESRI(system.get(), list.data()) != OGRERR_NONE)
        system.reset();
    }
    if (ReferenceSystem found = to_reference_system(system.get(), path);
        found.unit != ReferenceSystem::Unit::unknown)
    {
      if (!found.height_unit)
        found.height_unit = arcinfo_height_unit(lines);
      return found;
    }
    const std::string cause = "this reference system cannot be read";
#else
    const std::string cause = "a build without GDAL does not check reference systems";
#endif
    warnings.push_back(*prj + ": " + cause +
                       ". The coordinates are taken as true lengths. Check "
                       "that they are not feet, degrees or Web Mercator.");
    return {path};
  }

  bool fits_globe(const Extent &extent)
  {
    return extent[0] >= -180 && extent[2] <= 360 && extent[1] >= -90 && extent[3] <= 90;
  }

  bool is_round_origin(const Extent &extent)
  {
    return std::max(distance_from_zero(extent, 0), distance_from_zero(extent, 1)) <=
           3 * longer_side(extent);
  }

  void check_lengths(const ReferenceSystem &system, const Extent &site, const bool is_box,
                     Warnings &warnings)
  {
    if (system.file.empty())
      return;
    if (system.unit == ReferenceSystem::Unit::unknown)
      check_unnamed_system(system.file, site, is_box, warnings);
    else if (system.unit == ReferenceSystem::Unit::degree)
    {
      if (fits_globe(site) && !is_round_origin(site))
        refuse_degrees(system.file);
      warnings.push_back(system.file + ": the .prj file beside it is in degrees, but the "
                                       "coordinates do not look so, and are taken as lengths.");
    }
#ifdef MSXFEM_WITH_GDAL
    else if (!system.definition.empty())
      check_named_system(system, site, warnings);
#endif
  }

#ifdef MSXFEM_WITH_GDAL
  ReferenceSystem to_reference_system(OGRSpatialReferenceH system, const std::string &file)
  {
    const char *const name = system ? OSRGetName(system) : nullptr;
    if (!name || starts_with(lower_case(name), "undefined"))
      return {file};
    if (OSRIsGeographic(system))
      return {file, ReferenceSystem::Unit::degree};
    const auto flat = owned(OSRClone(system), OSRRelease);
    std::optional<double> height_unit;
    if (OSRIsCompound(system))
    {
      height_unit = OSRGetTargetLinearUnits(system, "VERT_CS", nullptr);
      OSRDemoteTo2D(flat.get(), nullptr);
    }
    char *text = nullptr;
    const char *const options[] = {"FORMAT=WKT2_2018", nullptr};
    OSRExportToWktEx(flat.get(), &text, options);
    const auto owner = owned(text, VSIFree);
    return {file, ReferenceSystem::Unit::length, text ? text : "",
            OSRGetLinearUnits(flat.get(), nullptr), height_unit};
  }

  void check_same_system(const ReferenceSystem &a, const ReferenceSystem &b, const Extent &site,
                         const double tolerance, Warnings &warnings)
  {
    if (a.definition.empty() || b.definition.empty())
      return;
    const Confinement confinement;
    const auto from = spatial_reference(a);
    const auto to = spatial_reference(b);
    if (!from || !to || OSRIsSame(from.get(), to.get()))
      return;
    const Points corners = {{site[0], site[1]}, {site[2], site[3]}};
    const Points moved = transformed(corners, from.get(), to.get());
    double shift = 0;
    for (std::size_t i = 0; i < moved.size(); ++i)
      shift = std::max(shift, std::hypot(moved[i][0] - corners[i][0], moved[i][1] - corners[i][1]));
    const std::string problem = "the reference system is " + name_of(from.get()) +
                                ", but that of " + b.file + " is " + name_of(to.get());
    const std::string remedy = ". Bring both into one, with ogr2ogr -t_srs or gdalwarp -t_srs.";
    if (shift > tolerance)
      refuse(a.file, problem + ", where the same place has coordinates that differ by " +
                         to_text(std::ceil(100 * shift) / 100) + remedy);
    if (moved.empty() || !OSRIsSameGeogCS(from.get(), to.get()))
      warnings.push_back(a.file + ": " + problem + ". They are taken to be the same" + remedy);
  }
#else
  void check_same_system(const ReferenceSystem &, const ReferenceSystem &, const Extent &, double,
                         Warnings &)
  {
    // Only GDAL gives a system its definition.
  }
#endif
} // namespace msxfem::input
