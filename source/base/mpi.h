#pragma once

#include <mpi.h>

#include <cstring>
#include <functional>
#include <map>
#include <type_traits>
#include <vector>

/// The few collective operations that msxfem needs. They stand in for deal.II's, whose header
/// doubles the time to compile a file.
namespace msxfem::mpi
{
  int rank(MPI_Comm communicator);
  int size(MPI_Comm communicator);

  double sum(double value, MPI_Comm communicator);
  double max(double value, MPI_Comm communicator);
  void sum(std::vector<double> &values, MPI_Comm communicator);
  void max(std::vector<double> &values, MPI_Comm communicator);

  /// Runs work that does not communicate. If it throws on any rank, all ranks throw what the first
  /// of them met. InputError, UnbalancedLoads and std::bad_alloc keep their type. Anything else
  /// keeps it on the ranks that met such an error, and is a std::runtime_error on the others.
  void share_errors(MPI_Comm communicator, const std::function<void()> &work);

  /// Plain values and vectors of them, read back in the order in which they were written.
  class Message
  {
  public:
    template <typename T>
    void write(const T &value)
    {
      append(&value, 1);
    }

    template <typename T>
    void write(const std::vector<T> &values)
    {
      write(values.size());
      append(values.data(), values.size());
    }

    template <typename T>
    T read()
    {
      T value;
      extract(&value, 1);
      return value;
    }

    template <typename T>
    std::vector<T> read_vector()
    {
      std::vector<T> values(read<std::size_t>());
      extract(values.data(), values.size());
      return values;
    }

    bool at_end() const { return position == bytes.size(); }

    std::vector<char> bytes;

    /// Without their number.
    template <typename T>
    void append(const T *values, const std::size_t n)
    {
      static_assert(std::is_trivially_destructible_v<T>);
      const char *begin = reinterpret_cast<const char *>(values);
      bytes.insert(bytes.end(), begin, begin + n * sizeof(T));
    }

    template <typename T>
    void extract(T *values, const std::size_t n)
    {
      if (n > 0)
        std::memcpy(static_cast<void *>(values), bytes.data() + position, n * sizeof(T));
      position += n * sizeof(T);
    }

  private:
    std::size_t position = 0;
  };

  /// Appends what one send brings to `bytes`, and returns its size.
  std::size_t receive(int sender, int tag, MPI_Comm communicator, std::vector<char> &bytes);

  /// Sends each message to its rank, which may be this one, and returns those that arrive, by
  /// sender.
  std::map<int, Message> exchange(std::map<int, Message> outgoing, MPI_Comm communicator);

  /// Every rank's message, on all ranks.
  std::vector<Message> all_gather(const Message &message, MPI_Comm communicator);

  /// Every rank's values, one after the other, on all ranks.
  template <typename T>
  std::vector<T> all_gather(const std::vector<T> &values, MPI_Comm communicator)
  {
    Message mine;
    mine.write(values);
    std::vector<T> all;
    for (Message &message : all_gather(mine, communicator))
      for (const T &value : message.read_vector<T>())
        all.push_back(value);
    return all;
  }
} // namespace msxfem::mpi
