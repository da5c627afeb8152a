#include "io/output/folder/series_folder.h"

#include "base/mpi.h"
#include "io/output/folder/earlier_results.h"

namespace msxfem
{
  namespace fs = std::filesystem;

  SeriesFolder::SeriesFolder(const std::string &output_directory, MPI_Comm communicator)
      : output(output_directory), waiting(output / waiting_name), communicator(communicator),
        is_waiting(is_there(output / "summary.json") || is_there(waiting / "steps.csv"))
  {
  }

  bool SeriesFolder::is_there(const fs::path &path) const
  {
    std::error_code ignored;
    return mpi::max(fs::exists(path, ignored), communicator) > 0;
  }

  bool SeriesFolder::holds(const fs::path &folder, const std::string &table) const
  {
    return is_there(folder) &&
           mpi::max(ResultFolder(folder, communicator).start_of("steps.csv", table.size()) == table,
                    communicator) > 0;
  }

  void SeriesFolder::clear() const
  {
    remove_earlier_series(directory(), communicator);
  }

  SeriesFolder::Found SeriesFolder::adopt(const std::string &table) const
  {
    if (holds(directory(), table))
      return Found::here;
    clear();
    if (!holds(output, table))
      return Found::nowhere;
    if (is_there(output / "steps"))
    {
      const ResultFolder from(output / "steps", communicator);
      const ResultFolder to(waiting / "steps", communicator);
      for (const std::string &name : names_of_step_files(from))
      {
        std::error_code error;
        fs::remove(waiting / "steps" / name);
        fs::create_hard_link(output / "steps" / name, waiting / "steps" / name, error);
        if (error)
          fs::copy_file(output / "steps" / name, waiting / "steps" / name);
      }
    }
    return Found::among_results;
  }

  void SeriesFolder::move_series(const bool has_checkpoint) const
  {
    if (is_there(waiting / "steps"))
    {
      ResultFolder steps(output / "steps", communicator);
      for (const std::string &name : names_of_step_files({waiting / "steps", communicator}))
        steps.take(waiting / "steps" / name);
      steps.commit();
    }
    ResultFolder folder(output, communicator);
    const ResultFolder from(waiting, communicator);
    for (const std::string &name : from.names_like(R"((solution|fractures)\.pvd|steps\.csv)"))
      folder.take(waiting / name);
    for (const std::string &name : from.names_like(fracture_table_names))
      folder.take(waiting / name);
    if (has_checkpoint)
      for (const std::string &name :
           from.names_like(R"(grow(th|n_traces)\.csv|growth\.checkpoint)"))
        folder.take(waiting / name);
    folder.commit();
  }

  void SeriesFolder::publish(const bool has_steps, const bool has_checkpoint) const
  {
    const bool is_first_rank = mpi::rank(communicator) == 0;
    if (is_first_rank)
      fs::remove(output / "summary.json");
    if (is_waiting || !has_steps)
      remove_earlier_series(output, communicator);
    if (!is_waiting || !is_there(waiting))
      return;
    if (has_steps)
      move_series(has_checkpoint);
    else
      clear();

    // Only empty folders go.
    std::error_code ignored;
    for (const fs::path &folder : {waiting / "steps", waiting})
      if (is_first_rank && fs::is_directory(fs::symlink_status(folder, ignored)))
        fs::remove(folder, ignored);
  }
} // namespace msxfem
