#include "io/output/tables/growth_files.h"

#include "base/mpi.h"
#include "io/output/number_text.h"
#include "io/output/tables/fracture_results.h"
#include "io/output/tables/network_file.h"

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
  } // namespace

  void write_growth_files(const GrowthRecord &state, ResultFolder &folder)
  {
    if (mpi::rank(folder.communicator) > 0)
      return;
    folder.write("growth.csv", [&](std::ostream &out) { write_segments(state, out); });
    folder.write("grown_traces.csv",
                 [&](std::ostream &out) { write_fracture_list(state.fractures, out); });
  }
} // namespace msxfem
