#include "io/output/result_folder.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <boost/regex.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <fstream>

#include <sstream>

namespace msxfem
{
  namespace fs = std::filesystem;

  namespace
  {
    std::string link_to(const int descriptor)
    {
      return "/proc/self/fd/" + std::to_string(descriptor);
    }

    /// A file without a name, or -1 where the system has no such thing.
    int open_nameless([[maybe_unused]] const fs::path &folder)
    {
#ifdef O_TMPFILE
      if (fs::exists("/proc/self/fd"))
        return open(folder.c_str(), O_TMPFILE | O_WRONLY, 0666);
#endif
      return -1;
    }
  } // namespace

  std::string exact(const double value)
  {
    std::array<char, 32> text = {};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }

  ResultFolder::ResultFolder(const std::string &directory, MPI_Comm communicator)
      : communicator(communicator), path(directory)
  {
    mpi::share_errors(communicator,
                      [&]
                      {
                        std::error_code error;
                        fs::create_directories(path, error);
                        const fs::path trial = hidden("trial");
                        if (!std::ofstream(trial))
                          throw InputError(
                              "Output/Directory: cannot write to \"" + directory +
                              "\": " + (error ? error.message() : std::strerror(errno)) +
                              ". Choose another folder, here or with --output.");
                        fs::remove(trial);
                      });
  }

  ResultFolder::~ResultFolder()
  {
    std::error_code ignored;
    for (const Pending &file : pending)
    {
      if (file.descriptor >= 0)
        close(file.descriptor);
      fs::remove(hidden(file.name), ignored);
    }
  }

  fs::path ResultFolder::hidden(const std::string &name) const
  {
    return path / ("." + name + "." + std::to_string(mpi::rank(communicator)) + "." +
                   std::to_string(getpid()));
  }

  void ResultFolder::write(const std::string &name, const Writer &writer)
  {
    const int descriptor = pending.emplace_back(Pending{name, open_nameless(path)}).descriptor;
    std::ofstream file(descriptor >= 0 ? fs::path(link_to(descriptor)) : hidden(name),
                       std::ios::binary);
    writer(file);
    file.close();
    if (!file || fs::is_directory(path / name))
      throw std::runtime_error("Cannot write " + (path / name).string() + ": " +
                               std::strerror(file ? EISDIR : errno));
  }

  void ResultFolder::write_together(const std::string &name, const Writer &writer)
  {
    constexpr std::size_t chunk = 1 << 26;
    constexpr int tag = 4712;
    if (mpi::rank(communicator) > 0)
    {
      std::ostringstream out;
      writer(out);
      const std::string text = out.str();
      for (std::size_t first = 0; first <= text.size(); first += chunk)
        MPI_Send(text.data() + first, std::min(chunk, text.size() - first), MPI_CHAR, 0, tag,
                 communicator);
      return;
    }
    write(name,
          [&](std::ostream &out)
          {
            writer(out);
            std::string text;
            for (int rank = 1; rank < mpi::size(communicator); rank += text.size() < chunk ? 1 : 0)
            {
              MPI_Status status;
              MPI_Probe(rank, tag, communicator, &status);
              int size = 0;
              MPI_Get_count(&status, MPI_CHAR, &size);
              text.resize(size);
              MPI_Recv(text.data(), size, MPI_CHAR, rank, tag, communicator, MPI_STATUS_IGNORE);
              out << text;
            }
          });
  }

  void ResultFolder::name_files()
  {
    for (const Pending &file : pending)
    {
      if (file.descriptor >= 0 && linkat(AT_FDCWD, link_to(file.descriptor).c_str(), AT_FDCWD,
                                         hidden(file.name).c_str(), AT_SYMLINK_FOLLOW) != 0)
        fs::copy_file(link_to(file.descriptor), hidden(file.name),
                      fs::copy_options::overwrite_existing);
      fs::rename(hidden(file.name), path / file.name);
    }
  }

  void ResultFolder::outdate(const std::string &regular_expression, const std::string &evidence)
  {
    if (mpi::rank(communicator) > 0 || !fs::exists(path / evidence))
      return;
    const boost::regex pattern(regular_expression);
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (entry.is_regular_file() && boost::regex_match(entry.path().filename().string(), pattern))
        outdated.insert(entry.path().filename());
  }

  void ResultFolder::commit()
  {
    mpi::Message names;
    for (const Pending &file : pending)
      names.write(std::vector<char>(file.name.begin(), file.name.end()));
    for (mpi::Message &message : mpi::all_gather(names, communicator))
      while (!message.at_end())
      {
        const std::vector<char> name = message.read_vector<char>();
        outdated.erase(std::string(name.begin(), name.end()));
      }

    if (mpi::rank(communicator) > 0)
      name_files();
    MPI_Barrier(communicator);
    if (mpi::rank(communicator) == 0)
      name_files();
    for (const std::string &name : outdated)
      fs::remove(path / name);
    MPI_Barrier(communicator);
  }
} // namespace msxfem
