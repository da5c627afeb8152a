#include "base/mpi.h"
#include <msxfem/base/input_error.h>

#include <deal.II/base/mpi.h>

namespace msxfem::mpi
{
  namespace MPI = dealii::Utilities::MPI;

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
    std::string message;
    int first_to_fail = size(communicator);
    try
    {
      work();
    }
    catch (const InputError &error)
    {
      message = error.what();
      first_to_fail = rank(communicator);
    }
    first_to_fail = MPI::min(first_to_fail, communicator);
    if (first_to_fail < size(communicator))
      throw InputError(MPI::broadcast(communicator, message, first_to_fail));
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
