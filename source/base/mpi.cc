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

  std::map<int, Message> exchange(const std::map<int, Message> &outgoing, MPI_Comm communicator)
  {
    // deal.II's some_to_some would compress every message.
    std::vector<unsigned int> targets;
    targets.reserve(outgoing.size());
    for (const auto &entry : outgoing)
      targets.push_back(entry.first);
    const auto senders = MPI::compute_point_to_point_communication_pattern(communicator, targets);

    constexpr int tag = 4711;
    std::vector<MPI_Request> requests;
    for (const auto &[target, message] : outgoing)
    {
      AssertThrow(message.bytes.size() < std::size_t(std::numeric_limits<int>::max()),
                  dealii::ExcMessage("A message between two ranks exceeds 2 GB."));
      MPI_Isend(message.bytes.data(), message.bytes.size(), MPI_BYTE, target, tag, communicator,
                &requests.emplace_back());
    }
    std::map<int, Message> incoming;
    for (const int sender : senders)
    {
      MPI_Status status;
      MPI_Probe(sender, tag, communicator, &status);
      int n_bytes = 0;
      MPI_Get_count(&status, MPI_BYTE, &n_bytes);
      std::vector<char> &bytes = incoming[sender].bytes;
      bytes.resize(n_bytes);
      MPI_Recv(bytes.data(), n_bytes, MPI_BYTE, sender, tag, communicator, MPI_STATUS_IGNORE);
    }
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
