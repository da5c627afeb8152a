#pragma once

#include <mpi.h>

#include <filesystem>

namespace msxfem
{
  /// Where a run keeps its steps and its checkpoint until it ends. That is the output folder,
  /// unless this holds the results of a finished run: those stay whole, and the steps wait in a
  /// folder within it. Every member is collective.
  class SeriesFolder
  {
  public:
    static constexpr const char *waiting_name = "unfinished";

    SeriesFolder(const std::string &output_directory, MPI_Comm communicator);

    std::string directory() const { return is_waiting ? waiting : output; }

    /// Removes the series that another run has left there.
    void clear() const;

    enum class Found
    {
      here,
      among_results,
      nowhere
    };

    /// Brings in the steps of the series whose steps.csv starts with `table`, and removes any
    /// other.
    Found adopt(const std::string &table) const;

    /// Puts the series, or none, in the place of an earlier run's, whose summary goes first.
    void publish(bool has_steps, bool has_checkpoint) const;

  private:
    bool holds(const std::filesystem::path &folder, const std::string &table) const;
    bool is_there(const std::filesystem::path &path) const;
    void move_series(bool has_checkpoint) const;

    std::filesystem::path output;
    std::filesystem::path waiting;
    MPI_Comm communicator;
    bool is_waiting;
  };
} // namespace msxfem
