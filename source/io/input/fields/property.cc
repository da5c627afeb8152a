#include "io/input/fields/property.h"

#include "io/input/fields/formula_survey.h"
#include "io/input/fractures/fracture_records.h"
#include "io/input/gis/gis.h"
#include "io/input/limits.h"
#include "io/input/text/numbers.h"
#include "io/input/text/text_file.h"

#include <algorithm>
#include <cmath>

namespace msxfem::input
{
  namespace
  {
    /// A grid placed in the model's coordinates.
    struct Sampler
    {
      PropertyGrid grid;
      Position lower;
      Position upper;
      std::array<bool, 3> is_reversed = {};

      /// The cells that the box overlaps, counted from the lower corner.
      std::array<std::size_t, 3> first = {};
      std::array<std::size_t, 3> last = {};

      /// The grid's sides that lie within the box, or else infinity, and the value beyond them.
      Position begin = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
      Position end = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
      double outside = 0;

      double in_cells(const double coordinate, const int axis) const
      {
        const double share = (coordinate - lower[axis]) / (upper[axis] - lower[axis]);
        const std::vector<double> &edges = grid.axes[axis].edges;
        if (edges.empty())
          return share * grid.n_cells[axis];
        const double along = (is_reversed[axis] ? 1 - share : share) * edges.back();

        // Cells without thickness hold no point.
        const auto stop = std::lower_bound(edges.begin(), edges.end(), edges.back());
        const auto next = std::upper_bound(edges.begin() + 1, stop, std::max(along, 0.));
        const double middle = next - edges.begin() - 0.5;
        return is_reversed[axis] ? grid.n_cells[axis] - middle : middle;
      }

      void restrict_to(const Box &box)
      {
        constexpr double slack = 1e-6;
        for (int axis = 0; axis < 3; ++axis)
        {
          const double most = grid.n_cells[axis] - 1.;
          first[axis] = std::clamp(in_cells(box.lower[axis], axis) + slack, 0., most);
          last[axis] = std::clamp(in_cells(box.upper[axis], axis) - slack, 1. * first[axis], most);
        }
      }

      std::size_t in_file_order(const std::size_t index, const int axis) const
      {
        return is_reversed[axis] ? grid.n_cells[axis] - 1 - index : index;
      }

      /// Between the cells that the box overlaps, and round them.
      std::array<std::vector<double>, 3> planes() const
      {
        std::array<std::vector<double>, 3> result;
        for (int axis = 0; axis < 3; ++axis)
          for (std::size_t i = first[axis] + 1; i <= last[axis]; ++i)
          {
            const std::vector<double> &edges = grid.axes[axis].edges;
            const std::size_t n = grid.n_cells[axis];
            const double share = edges.empty()       ? double(i) / n
                                 : is_reversed[axis] ? 1 - edges[n - i] / edges.back()
                                                     : edges[i] / edges.back();
            result[axis].push_back(lower[axis] + share * (upper[axis] - lower[axis]));
          }
        for (int axis = 0; axis < 3; ++axis)
        {
          if (std::isfinite(begin[axis]))
            result[axis].insert(result[axis].begin(), begin[axis]);
          if (std::isfinite(end[axis]))
            result[axis].push_back(end[axis]);
        }
        return result;
      }

      double operator()(const Position &position) const
      {
        std::size_t index = 0;
        for (int axis = 2; axis >= 0; --axis)
        {
          if (position[axis] < begin[axis] || position[axis] > end[axis])
            return outside;
          const auto cell = static_cast<std::size_t>(
              std::clamp<double>(in_cells(position[axis], axis), first[axis], last[axis]));
          index = index * grid.n_cells[axis] + in_file_order(cell, axis);
        }
        return grid.values[index];
      }
    };

    /// From 1, or 0 if the key is empty.
    std::size_t layer_of(const Entry &entry)
    {
      const std::vector<double> layer = entry.counts();
      if (layer.size() > 1)
        refuse(entry.place, "there is no layer " + entry.text + ". Give one number.");
      return layer.empty() ? 0 : static_cast<std::size_t>(layer[0]);
    }

    PropertyGrid read_grid(const PropertyKeys &keys, Warnings &warnings)
    {
      const GridRequest request = {keys.cells.counts(), keys.keyword.text, false, keys.section};
      if (request.n_cells.size() == 1 || request.n_cells.size() > 3)
        refuse(keys.cells.place, "give two or three numbers, one for each direction.");
      const std::string &file = keys.file.text;
      PropertyGrid grid = is_gis_raster(file)
                              ? read_gis_raster(file, request, layer_of(keys.layer), warnings)
                              : parse_grid(read_text(file, limits::grid_file_bytes, warnings), file,
                                           request, warnings);
      if (grid.extent && grid.system.unit == ReferenceSystem::Unit::unknown)
        grid.system = read_prj(file, warnings);
      if (grid.system.unit == ReferenceSystem::Unit::degree)
        refuse_degrees(file);
      return grid;
    }

    void keep_layer(PropertyGrid &grid, const Entry &entry)
    {
      const std::size_t layer = layer_of(entry);
      if (layer > grid.n_cells[2])
        refuse(entry.place, "there is no layer " + entry.text + ". Choose one from 1 to " +
                                to_text(grid.n_cells[2]) + ".");
      const std::size_t size = grid.n_cells[0] * grid.n_cells[1];
      const auto keep = [&](auto &all)
      {
        if (!all.empty())
          all = std::decay_t<decltype(all)>(all.begin() + (layer - 1) * size,
                                            all.begin() + layer * size);
      };
      keep(grid.values);
      keep(grid.is_inactive);
      grid.n_cells[2] = 1;
    }

    /// Leaves a grid that has the model's directions, or is constant along z.
    void fit_dimension(PropertyGrid &grid, const PropertyKeys &keys, const int dim)
    {
      const auto [nx, ny, nz] = grid.n_cells;
      if (!keys.layer.empty())
        keep_layer(grid, keys.layer);
      else if (nz > 1 && dim == 2 && (nx == 1 || ny == 1))
      {
        // A vertical section.
        grid.n_cells = {nx * ny, nz, 1};
        grid.axes = {grid.axes[ny == 1 ? 0 : 1], grid.axes[2], GridAxis()};
      }
      else if (nz > 1 && dim == 2)
        refuse(keys.file.text, "the grid has " + to_text(nz) + " layers. Choose one with " +
                                   keys.key("layer") + ".");
      for (int axis = 0; axis < 3; ++axis)
        if (grid.n_cells[axis] == 1)
          grid.axes[axis] = {};
    }

    /// Tells where the cells of an Eclipse grid do not lie in the box as they do in the file.
    void warn_of_cells(const PropertyGrid &grid, const Box &box, const PropertyKeys &keys,
                       Warnings &warnings)
    {
      const std::string &file = keys.file.text;
      std::string distorted;
      std::string stretched;
      for (int axis = 0; axis < box.dim; ++axis)
      {
        const GridAxis &cells = grid.axes[axis];
        const double side = box.upper[axis] - box.lower[axis];
        const auto fills_box = [&](const double metres)
        { return std::abs(metres * cells.edges.back() - side) <= 0.01 * side; };
        if (!cells.distorted_by.empty())
          distorted = cells.distorted_by;
        if (!cells.edges.empty() && !fills_box(1) && !fills_box(0.3048))
          stretched += (stretched.empty() ? "from " : " and from ") + to_text(cells.edges.back()) +
                       " to " + to_text(side) + " along " + "xyz"[axis];
      }
      if (!distorted.empty())
        warnings.push_back(file + ": by " + distorted +
                           ", the cells do not line up in planes along the axes. They are read as "
                           "a rectangular grid with their mean sizes, which moves the values. "
                           "Resample the property on such a grid.");
      if (!stretched.empty())
        warnings.push_back(file + ": the grid spans " +
                           (keys.lower_corner.empty() ? "the box" : "its two corners") +
                           ", which changes its size " + stretched + ". Check " +
                           (keys.lower_corner.empty() ? "the box's corners." : "them."));
      if (const auto n = std::count(grid.is_inactive.begin(), grid.is_inactive.end(), true); n > 0)
        warnings.push_back(file + ": ACTNUM makes " + to_text(n) + " of the " +
                           to_text(grid.values.size()) +
                           " cells inactive, but the model has rock there, and uses their values. "
                           "If those are fillers, replace them, or test for them as in "
                           "if(p > 0, p, 0.1).");
    }

    /// Tells where the order of the rows along y may not be the one that is meant. `is_plan`: the
    /// model in 2D is one layer of a grid in 3D.
    void warn_of_rows(const PropertyGrid &grid, const PropertyKeys &keys, const bool is_plan,
                      Warnings &warnings)
    {
      const bool has_order = keys.order != PropertyKeys::Order::automatic;
      if (grid.n_cells[1] == 1 || grid.format == PropertyGrid::Format::raster)
        return;
      if (is_plan && has_order &&
          grid.axes[1].descends != (keys.order == PropertyKeys::Order::downward))
        warnings.push_back(keys.file.text + ": the model is one layer of the grid, so " +
                           keys.key("order") +
                           " does "
                           "not turn layers over, but mirrors this one in y. Leave that key out, "
                           "unless this is meant.");
      if (grid.has_raster_header && !has_order)
        warnings.push_back(keys.file.text +
                           ": the header is not read, and the first row is put at the lower end "
                           "of y, but most rasters start in the north. Set " +
                           keys.key("order") +
                           " "
                           "to downward for that, or to upward to keep this.");
    }

    std::string extent_text(const std::array<double, 4> &extent)
    {
      return "(" + to_text(extent[0]) + ", " + to_text(extent[1]) + ") to (" + to_text(extent[2]) +
             ", " + to_text(extent[3]) + ")";
    }

    /// Places a raster by its georeference if that covers the box, to within half a cell.
    /// Otherwise it spans the box, provided that it has the box's size or the mesh's cells, or that
    /// the keys describe it as they would plain numbers. With corners of its own, which are then
    /// `box`, it spans those, and with an outside value it need not cover the box.
    void place_raster(Sampler &sampler, const std::array<double, 4> &extent, const Box &box,
                      const PropertyKeys &keys, Warnings &warnings)
    {
      const std::string &file = keys.file.text;
      bool covers = true;
      bool has_same_size = true;
      bool has_same_cells = true;
      for (int axis = 0; axis < 2; ++axis)
      {
        const double size = extent[axis + 2] - extent[axis];
        if (!(size > 0) || !std::isfinite(size))
          refuse(file, "the grid's georeference gives it no size. Correct it.");
        const double slack = 0.5 * size / sampler.grid.n_cells[axis];
        const double side = box.upper[axis] - box.lower[axis];
        covers = covers && extent[axis] - slack <= box.lower[axis] &&
                 extent[axis + 2] + slack >= box.upper[axis];
        has_same_size = has_same_size && std::abs(size - side) <= 1e-3 * side;
        has_same_cells = has_same_cells && sampler.grid.n_cells[axis] == box.n_cells[axis];
      }
      const std::string mismatch =
          "the grid reaches from " + extent_text(extent) + ", and does not cover the box from " +
          extent_text({box.lower[0], box.lower[1], box.upper[0], box.upper[1]}) + ". ";
      if (!keys.lower_corner.empty())
      {
        if (!covers || !has_same_size)
          warnings.push_back(file + ": the grid reaches from " + extent_text(extent) +
                             ", but is moved or stretched to span Lower corner and Upper corner. "
                             "Leave those out to keep it in its place.");
      }
      else if (covers || !keys.outside_value.empty())
        for (int axis = 0; axis < 2; ++axis)
        {
          sampler.lower[axis] = extent[axis];
          sampler.upper[axis] = extent[axis + 2];
        }
      else if (has_same_size || has_same_cells)
        warnings.push_back(file + ": " + mismatch + "It has the " +
                           (has_same_size ? "box's size" : "mesh's cells") +
                           ", and is taken to span the box.");
      else if (!keys.cells.empty() && keys.order == PropertyKeys::Order::downward)
        warnings.push_back(file + ": " + mismatch + "It is taken to span the box.");
      else
        refuse(file, mismatch + "Use the same coordinates for both, or a smaller box, or a "
                                "subsection Grid NAME with an Outside value.");
    }

    /// What a grid spans: the box, or its own corners.
    Box frame_of(const PropertyKeys &keys, Box box)
    {
      if (keys.lower_corner.empty() && keys.upper_corner.empty())
        return box;
      for (const auto &[entry, corner] :
           {std::pair(&keys.lower_corner, &box.lower), {&keys.upper_corner, &box.upper}})
      {
        if (entry->empty())
          refuse(entry->place,
                 "this key has no value. Set both corners, or neither to span the box.");
        std::copy_n(entry->numbers(box.dim, box.dim == 2 ? "x, y" : "x, y, z").begin(), box.dim,
                    corner->begin());
      }
      for (int axis = 0; axis < box.dim; ++axis)
        if (!(box.upper[axis] > box.lower[axis]))
          refuse(keys.upper_corner.place,
                 std::string("the grid has no extent in ") + "xyz"[axis] +
                     ". Set an upper corner above the lower corner in every direction.");
      return box;
    }

    /// Finds the sides of a placed grid that lie within the box.
    void find_ends(Sampler &sampler, const Box &box, const PropertyKeys &keys, Warnings &warnings)
    {
      bool covers = true;
      for (int axis = 0; axis < box.dim; ++axis)
      {
        const double slack = 1e-9 * (box.upper[axis] - box.lower[axis]);
        if (sampler.lower[axis] >= box.upper[axis] || sampler.upper[axis] <= box.lower[axis])
          refuse((keys.lower_corner.empty() ? keys.file : keys.lower_corner).place,
                 std::string("the grid lies wholly outside the box in ") + "xyz"[axis] +
                     ". Use the same coordinates for both.");
        if (sampler.lower[axis] > box.lower[axis] + slack)
          sampler.begin[axis] = sampler.lower[axis];
        if (sampler.upper[axis] < box.upper[axis] - slack)
          sampler.end[axis] = sampler.upper[axis];
        covers = covers && std::isinf(sampler.begin[axis]) && std::isinf(sampler.end[axis]);
      }
      if (!covers && keys.outside_value.empty())
        refuse(keys.outside_value.place, "the grid fills only a part of the box. Set this key to "
                                         "its value in the rest.");
      if (keys.lower_corner.empty() && !sampler.grid.extent)
        warn_if_set({&keys.outside_value}, "Lower corner and Upper corner", warnings);
    }

    void refuse_gaps(const Sampler &sampler, const std::string &file)
    {
      const PropertyGrid &grid = sampler.grid;
      for (std::size_t j = sampler.first[1]; j <= sampler.last[1]; ++j)
        for (std::size_t i = sampler.first[0]; i <= sampler.last[0]; ++i)
          if (const std::size_t row = sampler.in_file_order(j, 1);
              !std::isfinite(grid.values[row * grid.n_cells[0] + i]))
            refuse(file + ", row " + to_text(row + 1) + ", column " + to_text(i + 1),
                   "this cell lies in the box, but holds no data, NaN or infinity. Fill the gaps, "
                   "for example with gdal_fillnodata.");
    }
  } // namespace

  Property read_property(const PropertyKeys &keys, const Box &box, Warnings &warnings,
                         const std::optional<double> outside)
  {
    if (keys.file.empty())
    {
      warn_if_set({&keys.cells, &keys.layer, &keys.keyword, &keys.lower_corner, &keys.upper_corner,
                   &keys.outside_value},
                  keys.key("file"), warnings);
      if (keys.order != PropertyKeys::Order::automatic)
        warnings.emplace_back(keys.key("order") + ": has no effect without " + keys.key("file") +
                              ".");
      return {};
    }
    const std::string &file = keys.file.text;
    const Box frame = frame_of(keys, box);
    const auto sampler =
        std::make_shared<Sampler>(Sampler{read_grid(keys, warnings), frame.lower, frame.upper});
    PropertyGrid &grid = sampler->grid;
    if (grid.format == PropertyGrid::Format::eclipse && grid.n_cells[2] > 1 && keys.layer.empty() &&
        keys.order == PropertyKeys::Order::automatic)
      warnings.push_back(file +
                         ": the first layer is put at the bottom of the box, but Eclipse "
                         "counts layers from the top. Set " +
                         keys.key("order") +
                         " to "
                         "downward for that, or to upward to keep this.");
    const bool is_plan =
        box.dim == 2 &&
        (!keys.layer.empty() || (grid.format == PropertyGrid::Format::eclipse &&
                                 grid.n_cells[2] == 1 && keys.cells.counts().size() != 2));
    if (!is_gis_raster(file))
      fit_dimension(grid, keys, box.dim);
    warn_of_cells(grid, frame, keys, warnings);
    warn_of_rows(grid, keys, is_plan, warnings);

    for (int axis = 0; axis < 3; ++axis)
      sampler->is_reversed[axis] = grid.axes[axis].descends;
    const bool is_raster = grid.format == PropertyGrid::Format::raster;
    const bool has_order = keys.order != PropertyKeys::Order::automatic;
    if (is_raster)
      sampler->is_reversed[1] = true;
    else if (has_order)
      sampler->is_reversed[box.dim - 1] = keys.order == PropertyKeys::Order::downward;
    if (is_raster && has_order)
      warnings.emplace_back(keys.key("order") + ": has no effect on a raster, whose rows run "
                                                "from north to south.");
    if (is_raster && !keys.keyword.empty())
      warnings.push_back(keys.keyword.place + ": has no effect on a raster.");
    if (grid.extent)
      place_raster(*sampler, *grid.extent, frame, keys, warnings);
    if (outside || !keys.lower_corner.empty())
      find_ends(*sampler, box, keys, warnings);
    sampler->outside = outside.value_or(0);
    sampler->restrict_to(box);
    if (is_raster)
      refuse_gaps(*sampler, file);
    const auto value = [sampler](const Position &position) { return (*sampler)(position); };
    return {GridValues{value, sampler->planes()}, grid.system};
  }
} // namespace msxfem::input
