#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <ostream>
#include <set>
#include <vector>

namespace msxfem
{
  /// The output folder. Files stay without a name until they are on the disk and commit() gives all
  /// of them theirs, so a run that is interrupted leaves the folder as it was.
  class ResultFolder
  {
  public:
    using Writer = std::function<void(std::ostream &)>;

    /// Creates the folder. Throws InputError if it cannot be written. Collective.
    ResultFolder(const std::string &directory, MPI_Comm communicator);
    ResultFolder(const ResultFolder &) = delete;
    ResultFolder &operator=(const ResultFolder &) = delete;
    ~ResultFolder();

    /// A file of this rank alone.
    void write(const std::string &name, const Writer &writer);

    /// One file with what each rank writes, in the order of the ranks. Collective.
    void write_together(const std::string &name, const Writer &writer);

    /// Puts text before `ending` in a file that is there now, at once. False unless the file ends
    /// so.
    bool extend(const std::string &name, const std::string &text, const std::string &ending = "");

    /// The files that are there now and whose names match. None on other ranks than 0.
    std::vector<std::string> names_like(const std::string &regular_expression) const;

    /// At most the first `n_bytes` of a file that is there now, and nothing if there is none.
    std::string start_of(const std::string &name, std::size_t n_bytes) const;

    /// Has commit() remove a file, unless this run writes it.
    void outdate(const std::string &name) { outdated.insert(name); }

    /// Has commit() move a file of another folder here, before it names those that were written.
    void take(const std::filesystem::path &file) { taken.push_back(file); }

    /// Waits until what this rank has written is on the disk. commit() does so first.
    void sync();

    /// Names the files, those of rank 0 last, each rank's in the order of writing. Collective.
    void commit();

    MPI_Comm communicator;

  private:
    struct Pending
    {
      std::string name;

      /// Open if the file has no name at all; otherwise it has a hidden one.
      int descriptor;
    };

    std::filesystem::path hidden(const std::string &name) const;
    void name_files();

    std::filesystem::path path;
    std::vector<Pending> pending;
    std::vector<std::pair<std::filesystem::path, std::string>> unsynced;
    std::vector<std::filesystem::path> taken;
    std::set<std::string> outdated;
  };
} // namespace msxfem
