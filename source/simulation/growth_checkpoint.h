#pragma once

#include "io/output/step_series.h"
#include "mechanics/contact/faces/face_memory.h"
#include "simulation/growth_state.h"

namespace msxfem
{
  /// All that a run needs to go on from a finished step, on any number of ranks. One solve brings
  /// back the displacement. doc/growth.md has the file's layout.
  struct Checkpoint
  {
    static constexpr const char *file_name = "growth.checkpoint";

    GrowthState state;
    std::vector<Increments::Track> tracks = {};
    FaceMemory faces = {};
    StepTable table = {};

    /// That solve must give this again.
    double strain_energy = 0;

    /// Of one that was read: whether release 1.1 wrote it, whose rigid faces gave and whose loads
    /// were sampled, and whether its input files are known to be the same.
    bool is_of_release_1_1 = false;
    bool has_same_files = true;

    /// Each rank gives the faces that it owns. Collective.
    void write(const Case<2> &setup, ResultFolder &folder) const;

    /// The one in the case's folder, if there is one and it is of this case. Throws InputError for
    /// a file that is damaged, or of a later format. Collective.
    static std::optional<Checkpoint> read(const Case<2> &setup, MPI_Comm communicator, Log &log);
  };
} // namespace msxfem
