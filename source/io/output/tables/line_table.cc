#include "io/output/tables/line_table.h"

#include "base/mpi.h"
#include "io/output/fields.h"
#include "io/output/number_text.h"

#include <msxfem/analysis/stress_measures.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// Calls `add(column, value)` for what is known at a point.
    template <int dim, typename Add>
    void for_each_line_column(const Point<dim> &point, const Sample<dim> &sample,
                              const StressMeasures<dim> &measures, const Add &add)
    {
      const auto add_vector = [&](const std::string &prefix, const Tensor<1, dim> &vector)
      {
        for (int axis = 0; axis < dim; ++axis)
          add(prefix + "xyz"[axis], vector[axis]);
      };
      const auto add_stress = [&](const std::string &prefix, const SymmetricTensor<2, dim> &stress)
      {
        static const std::vector<std::string> names = component_names(dim);
        for (std::size_t k = 0; k < names.size(); ++k)
          add(prefix + names[k], components(stress)[k]);
      };
      add_vector("", point);
      add_vector("displacement_", sample.displacement);
      add_stress("stress_", sample.stress);
      for (int k = 0; k < dim; ++k)
        add("principal_stress_" + std::to_string(k + 1), measures.principal[k]);
      for (int k = 0; k < dim; ++k)
        add_vector("principal_direction_" + std::to_string(k + 1) + '_', measures.directions[k]);
      add("von_mises", measures.von_mises);
      add_stress("effective_stress_", measures.effective);
      add_stress("stress_change_", measures.change);
      if (dim == 2)
        add("out_of_plane_stress", measures.out_of_plane);
    }
  } // namespace

  template <int dim>
  void write_line_table(const OutputSettings<dim> &settings, const Displacement<dim> &displacement,
                        ResultFolder &folder, const std::string &name)
  {
    const std::size_t n = std::max(settings.n_line_points, 2U);
    std::vector<Point<dim>> points;
    for (const auto &[start, end] : settings.lines)
      for (std::size_t i = 0; i < n; ++i)
        points.push_back(i + 1 == n ? end : start + (end - start) * double(i) / (n - 1.));
    if (points.empty())
      return;
    const std::vector<Sample<dim>> samples = displacement.at(points);
    const std::vector<StressMeasures<dim>> measures =
        stress_measures_at(displacement, points, samples);

    const auto write = [&](std::ostream &out)
    {
      out << "line,distance";
      for_each_line_column<dim>({}, {}, {},
                                [&](const std::string &column, double) { out << ',' << column; });
      for (std::size_t i = 0; i < points.size(); ++i)
      {
        out << '\n' << i / n + 1 << ',' << exact(points[i].distance(settings.lines[i / n][0]));
        const bool is_in_rock = !std::isnan(samples[i].displacement[0]);
        for_each_line_column(points[i], samples[i], measures[i],
                             [&](const std::string &column, const double value)
                             {
                               const bool is_coordinate = column.size() == 1;
                               out << ',' << (is_in_rock || is_coordinate ? exact(value) : "nan");
                             });
      }
      out << '\n';
    };
    if (mpi::rank(folder.communicator) == 0)
      folder.write(name, write);
  }

  template void write_line_table(const OutputSettings<2> &, const Displacement<2> &, ResultFolder &,
                                 const std::string &);
  template void write_line_table(const OutputSettings<3> &, const Displacement<3> &, ResultFolder &,
                                 const std::string &);
} // namespace msxfem
