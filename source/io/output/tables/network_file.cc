#include "io/output/tables/network_file.h"

#include "base/mpi.h"
#include "io/input/fractures/attributes.h"
#include "io/input/text/text.h"
#include "io/output/number_text.h"
#include "io/output/tables/fracture_results.h"

#include <algorithm>

namespace msxfem
{
  namespace
  {
    /// The fractures from `first` on. `sets` has a number for each of those, or is empty.
    template <int dim>
    void write_fracture_rows(const std::vector<Fracture<dim>> &fractures, const std::size_t first,
                             const std::vector<std::size_t> &sets, std::ostream &out)
    {
      std::vector<std::size_t> used;
      for (std::size_t i = 0; i < input::n_attributes; ++i)
        if (std::any_of(fractures.begin() + first, fractures.end(),
                        [&](const Fracture<dim> &one) { return input::own_value(one, i); }))
          used.push_back(i);

      // Names need not differ, so the identifier is the number. The unit keeps a small box from
      // being taken for degrees.
      out << "id,x (m),y (m)" << (dim == 3 ? ",z (m)" : "") << ",source"
          << (sets.empty() ? "" : ",set");
      for (const std::size_t i : used)
        out << ',' << input::lower_case(input::attribute_keys[i]);
      out << '\n';
      for (std::size_t f = first; f < fractures.size(); ++f)
      {
        std::string rest = ',' + csv_text(fractures[f].name);
        if (!sets.empty())
          rest += ',' + std::to_string(sets[f - first]);
        for (const std::size_t i : used)
        {
          const std::optional<double> &value = input::own_value(fractures[f], i);
          rest += ',' + (value ? exact(*value) : "");
        }
        for (const dealii::Point<dim> &point : fractures[f].points)
        {
          out << f + 1;
          for (int axis = 0; axis < dim; ++axis)
            out << ',' << exact(point[axis]);
          out << rest << '\n';
        }
      }
    }
  } // namespace

  template <int dim>
  void write_fracture_list(const std::vector<Fracture<dim>> &fractures, std::ostream &out)
  {
    write_fracture_rows(fractures, 0, {}, out);
  }

  template <int dim>
  void write_drawn_network(const Case<dim> &setup, ResultFolder &folder)
  {
    std::vector<std::size_t> sets;
    for (std::size_t s = 0; s < setup.drawn_sets.size(); ++s)
      sets.insert(sets.end(), setup.drawn_sets[s].count, s + 1);

    // A library's user may have replaced the fractures that were read.
    if (setup.drawn_sets.empty() || sets.size() > setup.fractures.size() ||
        mpi::rank(folder.communicator) > 0)
      return;
    folder.write(
        "random_network.csv", [&](std::ostream &out)
        { write_fracture_rows(setup.fractures, setup.fractures.size() - sets.size(), sets, out); });
  }

  template <int dim>
  Json drawn_network_json(const Case<dim> &setup)
  {
    double density = 0;
    std::vector<Json> sets;
    for (const DrawnSet &set : setup.drawn_sets)
    {
      density += set.density;
      sets.push_back(Json::object({{"count", set.count}, {"density", set.density}}));
    }
    return Json::object({{"density", density}, {"sets", Json::array(sets)}});
  }

#define INSTANTIATE(dim)                                                                           \
  template void write_fracture_list(const std::vector<Fracture<dim>> &, std::ostream &);           \
  template void write_drawn_network(const Case<dim> &, ResultFolder &);                            \
  template Json drawn_network_json(const Case<dim> &);
  INSTANTIATE(2)
  INSTANTIATE(3)
#undef INSTANTIATE
} // namespace msxfem
