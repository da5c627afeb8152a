#include "solver/black_box/grid.h"

#include "base/la/matrix.h"
#include "base/mpi.h"
#include "solver/black_box/checks.h"
#include "solver/coarsening.h"

#include <msxfem/base/input_error.h>

#include <cmath>
#include <limits>
#include <numeric>

namespace msxfem::black_box
{
  namespace
  {
    /// The nodes as seen along one axis.
    struct Axis
    {
      double lower = 0;
      double upper = 0;

      /// The distinct coordinates, if the nodes form a tensor grid.
      std::vector<double> coordinates;

      /// The mean distance between nodes, if they do not.
      double spacing = 0;

      double tolerance() const { return 1e-7 * (upper - lower); }

      std::vector<double> coarse_lines(const unsigned int ratio) const
      {
        std::vector<double> lines;
        for (std::size_t i = 0; i + 1 < coordinates.size(); i += ratio)
          lines.push_back(coordinates[i]);
        if (coordinates.empty())
        {
          const long n = std::max(1L, std::lround((upper - lower) / (ratio * spacing)));
          for (long i = 0; i < n; ++i)
            lines.push_back(lower + (upper - lower) * i / n);
        }
        lines.push_back(upper);
        return lines;
      }
    };

    std::vector<double> distinct(std::vector<double> values, const double tolerance)
    {
      std::sort(values.begin(), values.end());
      const auto is_near = [&](const double a, const double b) { return b - a <= tolerance; };
      values.erase(std::unique(values.begin(), values.end(), is_near), values.end());
      return values;
    }

    std::vector<Axis> survey(const std::vector<UnknownLabel> &unknowns, const int dim,
                             MPI_Comm communicator)
    {
      const auto is_standard = [](const auto &label)
      { return label.kind == UnknownKind::standard; };
      const double n_nodes =
          mpi::sum(std::count_if(unknowns.begin(), unknowns.end(), is_standard), communicator) /
          dim;
      std::vector<Axis> axes(dim);
      double volume = 1;
      double n_crossings = 1;
      for (int a = 0; a < dim; ++a)
      {
        Axis &axis = axes[a];
        std::vector<double> bounds(2, std::numeric_limits<double>::lowest());
        for (const UnknownLabel &label : unknowns)
        {
          const double x = axis.coordinates.emplace_back(label.position[a]);
          bounds[0] = std::max(bounds[0], -x);
          bounds[1] = std::max(bounds[1], x);
        }
        mpi::max(bounds, communicator);
        axis.lower = -bounds[0];
        axis.upper = bounds[1];
        if (!(axis.upper > axis.lower))
          throw InputError(std::string("All unknowns have the same ") + "xyz"[a] +
                           ". Give each the position of its node.");
        axis.coordinates = distinct(std::move(axis.coordinates), axis.tolerance());
        volume *= axis.upper - axis.lower;
        n_crossings *= mpi::max(axis.coordinates.size(), communicator);
      }

      // A tensor grid may have holes. The first count keeps the coordinates of an unstructured
      // mesh from being gathered.
      const auto is_tensor_grid = [&] { return n_crossings <= 4 * n_nodes; };
      if (is_tensor_grid())
      {
        n_crossings = 1;
        for (Axis &axis : axes)
        {
          axis.coordinates =
              distinct(mpi::all_gather(axis.coordinates, communicator), axis.tolerance());
          n_crossings *= axis.coordinates.size();
        }
      }
      for (Axis &axis : axes)
        if (!is_tensor_grid())
        {
          axis.coordinates.clear();
          axis.spacing =
              std::max(std::pow(volume / n_nodes, 1. / dim), (axis.upper - axis.lower) / n_nodes);
        }
      return axes;
    }

    /// Sets one coordinate of all places. Returns an unknown that couples across a whole coarse
    /// cell, or else -1.
    int place_along(const int a, const std::vector<double> &lines, const double tolerance,
                    const la::Matrix &matrix, const la::Transfer &to_columns,
                    const std::vector<UnknownLabel> &unknowns, std::vector<Place> &places)
    {
      // The last line at or below each unknown.
      la::Vector line(matrix.rows());
      for (int i = 0; i < matrix.n_rows(); ++i)
        line[i] =
            std::upper_bound(lines.begin(), lines.end(), unknowns[i].position[a] + tolerance) -
            lines.begin() - 1;
      const la::Vector column_line = to_columns.fetch(line);

      // Rows and columns both count, since roundoff can leave an entry in one triangle only.
      std::vector<bool> row_reaches_down(matrix.n_rows());
      la::Vector columns_reached(matrix.columns());
      int too_far = -1;
      for (int i = 0; i < matrix.n_rows(); ++i)
      {
        const la::Row row = matrix.row(i);
        for (int k = 0; k < row.size; ++k)
        {
          const double step = column_line[row.columns[k]] - line[i];
          if (step == -1)
            row_reaches_down[i] = true;
          else if (step == 1)
            columns_reached[row.columns[k]] = 1;
          else if (step != 0 && row.values[k] != 0)
            too_far = matrix.rows().global(i);
        }
      }
      la::Vector reached(matrix.rows());
      to_columns.sum(columns_reached.data(), reached.data());

      for (int i = 0; i < matrix.n_rows(); ++i)
      {
        const double x = unknowns[i].position[a];
        const int j = line[i];
        const bool is_on_line = x - lines[j] <= tolerance || row_reaches_down[i] || reached[i] > 0;
        const int cell = std::min<int>(j, lines.size() - 2);
        places[i].entity[a] = 2 * j + (is_on_line ? 0 : 1);
        places[i].fraction[a] =
            std::clamp((x - lines[cell]) / (lines[cell + 1] - lines[cell]), 0., 1.);
      }
      return mpi::max(too_far, matrix.communicator());
    }

    /// Ranges of cells with about equally many unknowns.
    std::vector<int> divide_cells(const Placement &placement, MPI_Comm communicator)
    {
      std::vector<double> weights(IndexBox<3>{{}, placement.grid.n_cells}.size());
      for (const Place &place : placement.places)
        ++weights[placement.grid.cell_of(place.entity)];
      mpi::sum(weights, communicator);
      const int n_ranks = mpi::size(communicator);
      const double share = std::accumulate(weights.begin(), weights.end(), 0.) / n_ranks;
      std::vector<int> owners;
      double before = 0;
      for (const double weight : weights)
      {
        owners.push_back(std::min<int>((before + weight / 2) / share, n_ranks - 1));
        before += weight;
      }
      return owners;
    }
  } // namespace

  Placement place_unknowns(const la::Matrix &matrix, const std::vector<UnknownLabel> &unknowns,
                           const int dim, const std::array<unsigned int, 3> &coarsening_ratio)
  {
    MPI_Comm communicator = matrix.communicator();
    const std::vector<Axis> axes = survey(unknowns, dim, communicator);
    const la::Transfer to_columns(matrix.columns(), matrix.rows());

    const unsigned int largest_ratio = largest_coarsening_ratio(dim);
    Placement placement;
    placement.grid.dim = dim;
    placement.places.resize(unknowns.size());
    for (int a = 0; a < dim; ++a)
    {
      unsigned int ratio =
          coarsening_ratio[a] > 0 ? coarsening_ratio[a] : default_coarsening_ratio(dim);
      if (mpi::max(ratio, communicator) != -mpi::max(-double(ratio), communicator) ||
          ratio > largest_ratio)
        throw InputError("The coarsening ratio must be at most " + std::to_string(largest_ratio) +
                         ", and the same on all ranks.");
      for (;; ratio = std::min(2 * ratio, largest_ratio))
      {
        const std::vector<double> lines = axes[a].coarse_lines(ratio);
        placement.grid.n_cells[a] = lines.size() - 1;
        const int too_far = place_along(a, lines, axes[a].tolerance(), matrix, to_columns, unknowns,
                                        placement.places);
        if (too_far < 0)
          break;
        if (ratio == largest_ratio)
          throw InputError("K couples " + unknown_name(too_far) + " to one that is over " +
                           std::to_string(ratio) + " node spacings away in " + "xyz"[a] +
                           ". Check the order of the positions. Periodic and other long-range "
                           "constraints need the method direct.");
      }
    }
    placement.grid.owners = divide_cells(placement, communicator);
    return placement;
  }
} // namespace msxfem::black_box
