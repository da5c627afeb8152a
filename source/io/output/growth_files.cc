#include "io/output/growth_files.h"

#include "base/mpi.h"
#include "geometry/network_geometry.h"
#include "io/output/fracture_results.h"
#include "io/output/number_text.h"

#include <ostream>

namespace msxfem
{
  namespace
  {
    void write_segments(const GrowthRecord &state, std::ostream &out)
    {
      out << "growth_step,fracture,name,x1,y1,x2,y2,K,loading,reliable,joined\n";
      for (const GrowthRecord::Segment &segment : state.segments)
      {
        out << segment.step << ',' << segment.fracture + 1 << ','
            << csv_text(state.fractures[segment.fracture].name);
        for (const double value : {segment.start[0], segment.start[1], segment.end[0],
                                   segment.end[1], segment.intensity, segment.loading})
          out << ',' << exact(value);
        out << ',' << segment.is_reliable << ',' << segment.is_joined << '\n';
      }
    }

    auto own_values(const Fracture<2> &fracture)
    {
      return std::apply([](const auto &...values) { return std::array{values...}; },
                        values_of(fracture));
    }

    void write_traces(const std::vector<Fracture<2>> &fractures, std::ostream &out)
    {
      constexpr std::array columns = {
          "pressure",        "normal stiffness", "shear stiffness",   "friction coefficient",
          "cohesion",        "dilation angle",   "residual friction", "weakening distance",
          "maximum closure", "maximum dilation", "tensile strength"};
      std::vector<std::size_t> used;
      for (std::size_t i = 0; i < columns.size(); ++i)
        if (std::any_of(fractures.begin(), fractures.end(),
                        [&](const Fracture<2> &fracture) { return own_values(fracture)[i]; }))
          used.push_back(i);

      // Names need not differ, so the identifier is the number. The unit keeps a small box from
      // being taken for degrees.
      out << "id,x (m),y (m),source";
      for (const std::size_t i : used)
        out << ',' << columns[i];
      out << '\n';
      for (std::size_t f = 0; f < fractures.size(); ++f)
      {
        std::string rest = ',' + csv_text(fractures[f].name);
        for (const std::size_t i : used)
          rest += ',' + (own_values(fractures[f])[i] ? exact(*own_values(fractures[f])[i]) : "");
        for (const dealii::Point<2> &point : fractures[f].points)
          out << f + 1 << ',' << exact(point[0]) << ',' << exact(point[1]) << rest << '\n';
      }
    }
  } // namespace

  void write_growth_files(const GrowthRecord &state, ResultFolder &folder)
  {
    if (mpi::rank(folder.communicator) > 0)
      return;
    folder.write("growth.csv", [&](std::ostream &out) { write_segments(state, out); });
    folder.write("grown_traces.csv",
                 [&](std::ostream &out) { write_traces(state.fractures, out); });
  }
} // namespace msxfem
