#include "io/output/folder/result_folder.h"

#include "base/mpi.h"

#include <msxfem/base/input_error.h>

#include <fcntl.h>
#include <unistd.h>

#include <fstream>
#include <regex>
#include <utility>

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

    /// Files that are on their way together need one wait for the disk, and not one each.
    void begin_sync([[maybe_unused]] const fs::path &path)
    {
#ifdef SYNC_FILE_RANGE_WRITE
      if (const int descriptor = open(path.c_str(), O_WRONLY); descriptor >= 0)
      {
        sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
        close(descriptor);
      }
#endif
    }

    /// Waits until a file, or the names in a folder, are on the disk. False, with errno, if the
    /// disk fails. Some file systems cannot do it, which is no failure.
    bool sync_to_disk(const fs::path &path)
    {
      const int descriptor = open(path.c_str(), fs::is_directory(path) ? O_RDONLY : O_WRONLY);
      if (descriptor < 0)
        return true;
      const int error = fsync(descriptor) == 0 ? 0 : errno;
      close(descriptor);
      errno = error;
      return error != EIO && error != ENOSPC && error != EDQUOT;
    }

    [[noreturn]] void fail_to_write(const fs::path &file, const int error)
    {
      throw std::runtime_error("Cannot write " + file.string() + ": " + std::strerror(error));
    }

    /// Passes text on to rank 0 in chunks, of which the last is short.
    class Sender : public std::streambuf
    {
    public:
      static constexpr std::size_t chunk = 1 << 24;
      static constexpr int tag = 4712;

      explicit Sender(MPI_Comm communicator) : communicator(communicator), text(chunk)
      {
        setp(text.data(), text.data() + chunk);
      }

      void finish()
      {
        if (pptr() == epptr())
          send();
        send();
      }

    private:
      void send()
      {
        MPI_Send(text.data(), pptr() - pbase(), MPI_BYTE, 0, tag, communicator);
        setp(text.data(), text.data() + chunk);
      }

      int_type overflow(const int_type character) override
      {
        send();
        return sputc(traits_type::to_char_type(character));
      }

      MPI_Comm communicator;
      std::vector<char> text;
    };
  } // namespace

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
    const fs::path draft = descriptor >= 0 ? fs::path(link_to(descriptor)) : hidden(name);
    std::ofstream file(draft, std::ios::binary);
    writer(file);
    file.close();
    if (!file || fs::is_directory(path / name))
      fail_to_write(path / name, file ? EISDIR : errno);
    begin_sync(draft);
    unsynced.emplace_back(draft, name);
  }

  bool ResultFolder::extend(const std::string &name, const std::string &text,
                            const std::string &ending)
  {
    std::fstream file(path / name, std::ios::binary | std::ios::in | std::ios::out);
    std::string found(ending.size(), '\0');
    const std::streamoff back = -std::streamoff(ending.size());
    if (!file.seekg(back, std::ios::end).read(found.data(), found.size()) || found != ending)
      return false;
    file.seekp(back, std::ios::end) << text + ending;
    file.close();
    if (!file)
      fail_to_write(path / name, errno);
    begin_sync(path / name);
    unsynced.emplace_back(path / name, name);
    return true;
  }

  void ResultFolder::sync()
  {
    for (const auto &[file, name] : std::exchange(unsynced, {}))
      if (!sync_to_disk(file))
        fail_to_write(path / name, errno);
  }

  void ResultFolder::write_together(const std::string &name, const Writer &writer)
  {
    if (mpi::rank(communicator) > 0)
    {
      Sender sender(communicator);
      std::ostream out(&sender);
      writer(out);
      sender.finish();
      return;
    }
    write(name,
          [&](std::ostream &out)
          {
            writer(out);
            std::vector<char> text;
            for (int rank = 1; rank < mpi::size(communicator);)
            {
              text.clear();
              rank += mpi::receive(rank, Sender::tag, communicator, text) < Sender::chunk ? 1 : 0;
              out.write(text.data(), text.size());
            }
          });
  }

  void ResultFolder::name_files()
  {
    for (const fs::path &file : taken)
    {
      std::error_code error;
      fs::rename(file, path / file.filename(), error);
      if (!error)
        continue;
      fs::copy_file(file, path / file.filename(), fs::copy_options::overwrite_existing);
      fs::remove(file);
    }
    for (const Pending &file : pending)
    {
      if (file.descriptor >= 0 && linkat(AT_FDCWD, link_to(file.descriptor).c_str(), AT_FDCWD,
                                         hidden(file.name).c_str(), AT_SYMLINK_FOLLOW) != 0)
      {
        fs::copy_file(link_to(file.descriptor), hidden(file.name),
                      fs::copy_options::overwrite_existing);
        if (!sync_to_disk(hidden(file.name)))
          fail_to_write(path / file.name, errno);
      }
      fs::rename(hidden(file.name), path / file.name);
    }
    if (pending.size() + taken.size() > 0 && !sync_to_disk(path))
      fail_to_write(path, errno);
  }

  std::vector<std::string> ResultFolder::names_like(const std::string &regular_expression) const
  {
    std::vector<std::string> names;
    if (mpi::rank(communicator) > 0)
      return names;
    const std::regex pattern(regular_expression);
    for (const fs::directory_entry &entry : fs::directory_iterator(path))
      if (std::regex_match(entry.path().filename().string(), pattern))
        names.push_back(entry.path().filename());
    return names;
  }

  std::string ResultFolder::start_of(const std::string &name, const std::size_t n_bytes) const
  {
    // A run makes no links, so one is the user's.
    std::error_code error;
    if (!fs::is_regular_file(fs::symlink_status(path / name, error)))
      return {};
    std::string bytes(std::min<std::size_t>(n_bytes, fs::file_size(path / name, error)), '\0');
    std::ifstream file(path / name, std::ios::binary);
    bytes.resize(file.read(bytes.data(), bytes.size()).gcount());
    return bytes;
  }

  void ResultFolder::commit()
  {
    sync();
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
