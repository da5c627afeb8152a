#pragma once

#include "evolution/run_state.h"
#include "io/output/tables/step_table.h"
#include "mechanics/contact/faces/face_memory.h"

#include <msxfem/io/case.h>

namespace msxfem
{
  /// All that a run needs to go on from a finished step, on any number of ranks. One solve brings
  /// back the displacement. doc/output-files.md has the file's layout.
  template <int dim>
  struct Checkpoint
  {
    /// What every checkpoint starts with.
    static constexpr std::string_view title = "msxfem checkpoint ";

    RunState<dim> state = {};
    FaceMemory<dim> faces = {};

    /// That solve must give this again.
    double strain_energy = 0;

    StepTable table = {};

    /// Of one that was read: whether release 1.1 wrote it, whose rigid faces gave and whose loads
    /// were sampled, and whether its input files are known to be the same.
    bool is_of_release_1_1 = false;
    bool has_same_files = true;

    /// Where it was read, for messages.
    std::string place = {};

    std::string to_bytes(const Case<dim> &setup);

    /// Nothing if it is of another case. Throws InputError if it is damaged, or of a later format.
    static std::optional<Checkpoint> from_bytes(std::string bytes, const Case<dim> &setup,
                                                const std::string &place);
  };

  /// The advice for a checkpoint that cannot be used.
  template <int dim>
  std::string how_to_start_again(const Case<dim> &setup)
  {
    return std::string(setup.growth.toughness ? "Growth" : "Output") +
           "/Resume = false to start again.";
  }
} // namespace msxfem
