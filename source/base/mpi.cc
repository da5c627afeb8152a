#include "base/mpi.h"
#include <msxfem/base/input_error.h>

#include <deal.II/base/mpi.h>

namespace msxfem::mpi
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// What other ranks can be told of an exception.
    struct Failure
    {
      enum class Kind
      {
        other,
        input,
        unbalanced,
        memory
      };

      Kind kind = Kind::other;
      std::string message;
    };

    Failure describe(const std::exception_ptr &error)
    {
      try
      {
        std::rethrow_exception(error);
      }
      catch (const UnbalancedLoads &known)
      {
        return {Failure::Kind::unbalanced, known.what()};
      }
      catch (const InputError &known)
      {
        return {Failure::Kind::input, known.what()};
      }
      catch (const std::bad_alloc &)
      {
        return {Failure::Kind::memory, ""};
      }
      catch (const std::exception &known)
      {
        return {Failure::Kind::other, known.what()};
      }
      catch (...)
      {
        return {Failure::Kind::other, "Another rank threw something that is no std::exception."};
      }
    }
  } // namespace

  int rank(MPI_Comm communicator)
  {
    return MPI::this_mpi_process(communicator);
  }

  int size(MPI_Comm communicator)
  {
    return MPI::n_mpi_processes(communicator);
  }

  double sum(const double value, MPI_Comm communicator)
  {
    return MPI::sum(value, communicator);
  }

  double max(const double value, MPI_Comm communicator)
  {
    return MPI::max(value, communicator);
  }

  void sum(std::vector<double> &values, MPI_Comm communicator)
  {
    MPI::sum(values, communicator, values);
  }

  void max(std::vector<double> &values, MPI_Comm communicator)
  {
    MPI::max(values, communicator, values);
  }

  void share_errors(MPI_Comm communicator, const std::function<void()> &work)
  {
    std::exception_ptr error;
    try
    {
      work();
    }
    catch (...)
    {
      error = std::current_exception();
    }
    const int first = MPI::min(error ? rank(communicator) : size(communicator), communicator);
    if (first == size(communicator))
      return;

    const Failure own = error ? describe(error) : Failure();
    const auto kind = Failure::Kind(MPI::broadcast(communicator, int(own.kind), first));
    const std::string message = MPI::broadcast(communicator, own.message, first);
    if (rank(communicator) == first || (error && own.kind == kind && kind == Failure::Kind::other))
      std::rethrow_exception(error);
    if (kind == Failure::Kind::unbalanced)
      throw UnbalancedLoads(message);
    if (kind == Failure::Kind::input)
      throw InputError(message);
    if (kind == Failure::Kind::memory)
      throw std::bad_alloc();
    throw std::runtime_error(message);
  }

  std::size_t receive(const int sender, const int tag, MPI_Comm communicator,
                      std::vector<char> &bytes)
  {
    MPI_Status status;
    MPI_Probe(sender, tag, communicator, &status);
    int n_bytes = 0;
    MPI_Get_count(&status, MPI_BYTE, &n_bytes);
    bytes.resize(bytes.size() + n_bytes);
    MPI_Recv(bytes.data() + (bytes.size() - n_bytes), n_bytes, MPI_BYTE, sender, tag, communicator,
             MPI_STATUS_IGNORE);
    return n_bytes;
  }

  std::map<int, Message> exchange(std::map<int, Message> outgoing, MPI_Comm communicator)
  {
    std::map<int, Message> incoming;
    incoming.insert(outgoing.extract(rank(communicator)));

    // deal.II's some_to_some would compress every message.
    std::vector<unsigned int> targets;
    targets.reserve(outgoing.size());
    for (const auto &entry : outgoing)
      targets.push_back(entry.first);
    const auto senders = MPI::compute_point_to_point_communication_pattern(communicator, targets);

    // MPI counts in 32 bits, so a message goes in chunks, of which the last is short.
    constexpr int tag = 4711;
    constexpr std::size_t chunk = 1 << 26;
    std::vector<MPI_Request> requests;
    for (const auto &[target, message] : outgoing)
      for (std::size_t first = 0; first <= message.bytes.size(); first += chunk)
        MPI_Isend(message.bytes.data() + first, std::min(chunk, message.bytes.size() - first),
                  MPI_BYTE, target, tag, communicator, &requests.emplace_back());
    for (const int sender : senders)
      while (receive(sender, tag, communicator, incoming[sender].bytes) == chunk)
        ;
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    return incoming;
  }

  std::vector<Message> all_gather(const Message &message, MPI_Comm communicator)
  {
    std::vector<Message> all;
    for (std::vector<char> &bytes : MPI::all_gather(communicator, message.bytes))
      all.emplace_back().bytes = std::move(bytes);
    return all;
  }
} // namespace msxfem::mpi
