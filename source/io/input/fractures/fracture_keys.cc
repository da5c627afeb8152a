#include "io/input/fractures/fracture_keys.h"

#include "io/input/limits.h"
#include "io/input/parameters/key_table.h"
#include "io/names.h"

namespace msxfem::input
{
  namespace
  {
    void declare_values(KeyTable &table, FractureKeys &keys)
    {
      const auto add = [&](const std::size_t i, const std::string &meaning)
      { table.add(attribute_keys[i], keys.values[i], "expression", meaning); };
      add(attribute::pressure,
          "The whole fluid pressure on both faces (Pa). Empty is `Loads/Initial pressure`.");
      add(attribute::normal_stiffness,
          "Normal traction per unit of opening (Pa/m), at least 0. Empty is 0, which leaves "
          "the faces free. With `Contact` it is that of closed faces about the in-situ "
          "state, and 0 is rigid.");
      add(attribute::shear_stiffness,
          "Shear traction per unit of slip (Pa/m), at least 0. Empty is 0, which with "
          "`Contact` is rigid.");
      table.add("Contact", keys.contact,
                "Faces cannot overlap, and rub. They start with the traction of `Loads/Total "
                "stress` plus `Loads/Initial pressure`, or of `Loads/Initial stress`.");
      add(attribute::friction_coefficient,
          "With `Contact`: the shear that closed faces carry per unit of effective "
          "compression, at least 0. Empty is 0.6.");
      add(attribute::cohesion,
          "With `Contact`: the shear that they carry besides (Pa), at least 0. It outlasts "
          "slip. Empty is 0.");
      add(attribute::dilation_angle,
          "With `Contact`: faces open by its tangent times the slip so far (degrees), from 0 "
          "to below 90. Empty is 0.");
      add(attribute::residual_friction,
          "With `Contact`: the friction coefficient falls linearly to this with slip, at least 0. "
          "It needs `Weakening distance`.");
      add(attribute::weakening_distance, "The slip over which it falls (m), above 0.");
      add(attribute::maximum_closure,
          "With `Contact` and a `Normal stiffness` k: Bandis's v_m (m), above 0. Closing a joint "
          "by v from its in-situ state takes k v / (1 - v / v_m). Empty is a linear joint.");
      add(attribute::maximum_dilation, "With `Contact` and a `Dilation angle`: the most that faces "
                                       "open by slip (m), at least 0. Empty is no limit.");
      add(attribute::tensile_strength,
          "With `Contact`: the effective tension that faces carry until they first open or slide "
          "(Pa), at least 0, as in a vein. Empty is 0.");
      for (std::size_t i = 0; i < n_attributes; ++i)
      {
        const std::string key = attribute_keys[i];
        table.add(key + " column", keys.columns[i], "name",
                  "The column or attribute of `File` that replaces `" + key +
                      "` for each fracture with a value in it. If both keys are empty, a column "
                      "named `" +
                      lower_case(key) + "` is taken.");
      }
    }

    void declare_network(KeyTable &table, NetworkKeys &keys)
    {
      table.section("Fractures/Random network",
                    "Sets of straight traces (2D) or discs (3D), with centres spread evenly over "
                    "the box. Each key but `Seed` takes one number for all sets, or one for each "
                    "set with semicolons between. `Count` or `Density` turns the generator on.");
      const std::string form = "number for each set";
      table.add("Seed", keys.seed, 0, limits::seed, "Each seed gives another network.");
      table.add("Count", keys.count, form, "The number of fractures.");
      table.add("Density", keys.density, form,
                "In place of `Count`: the expected length per area in 2D (P21, 1/m) or area per "
                "volume in 3D (P32, 1/m), before the fractures are clipped to the box.");
      table.add("Orientation", keys.orientation, form,
                "In 2D, the mean angle from the x axis, anticlockwise (degrees). Without it, all "
                "directions are equally likely.");
      table.add("Dip", keys.dip, form,
                "In 3D, the mean angle below the horizontal (degrees), from 0 to 90. Without it, "
                "all directions are equally likely.");
      table.add("Dip direction", keys.dip_direction, form,
                "In 3D, the mean azimuth of the dip (degrees), clockwise from north (y). Empty "
                "is 0.");
      table.add("Spread", keys.spread, form,
                "The standard deviation about the mean direction (degrees): a normal "
                "distribution in 2D, and Fisher's with kappa = 1 / spread^2 (in radians) in 3D.");
      table.add("Minimum length", keys.min_length, form,
                "The least length or diameter (m), above 0. Required.");
      table.add("Maximum length", keys.max_length, form,
                "The greatest length or diameter (m). Empty is the minimum.");
      table.add("Length exponent", keys.exponent, form,
                "The exponent a of the probability density l^-a, from 0 (uniform) to 10.");
      for (std::size_t i = 0; i < n_attributes; ++i)
        table.add(attribute_keys[i], keys.values[i], form,
                  std::string("Replaces `Fractures/") + attribute_keys[i] +
                      "` for each set with a value here.");
    }
  } // namespace

  void declare_fractures(KeyTable &table, FractureKeys &keys)
  {
    table.section("Fractures", "Fractures from a file, from this section and from the random "
                               "network are taken together, in that order.");
    table.add_path("File", keys.file,
                   "Traces (2D), or polygons, discs or surfaces (3D): a text table, GeoJSON, a "
                   "shapefile or a GeoPackage; in 2D also DXF; in 3D also FracMan `.fab`, "
                   "dfnWorks' polygons, GOCAD `.ts`, STL or OBJ.");
    table.add("Layer", keys.layer, "name",
              "The layer to take, where a GeoPackage has several. For DXF, the layers to take, "
              "with commas between. In other formats, the surface or the FracMan set.");
    table.add("Coordinates", keys.coordinates, "lists of numbers",
              "Polylines (2D) or planar polygons (3D), in m: commas within a fracture, "
              "semicolons between fractures.");
    table.add("Discs", keys.discs, "lists of numbers",
              "Discs in 3D, each as x, y, z of the centre (m), x, y, z of the normal, and the "
              "radius (m), with semicolons between discs.");
    declare_values(table, keys);
    table.add("Tip radius", keys.tip_radius, 0, limits::coordinate,
              "Nodes within this distance of a tip (m) get the tip functions, besides those of "
              "the tip's cell.");
    table.add_choice(
        "Tip functions", keys.tip_enrichment,
        {tip_enrichment_names.begin(), tip_enrichment_names.end()},
        "`four` are the published ones, in each direction. `asymptotic` are the "
        "singular displacements of the modes, with a quarter of the unknowns. "
        "`automatic` is `asymptotic` in 3D with more than eight fronts, and otherwise `four`.");
    declare_network(table, keys.network);
  }
} // namespace msxfem::input
