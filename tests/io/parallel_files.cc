// What is too large for one MPI message.

#include "base/mpi.h"
#include "io/output/folder/result_folder.h"
#include "support/test.h"

#include <fstream>
#include <sstream>

using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  std::string text_of(const int rank, const std::size_t size)
  {
    std::string text(size, ' ');
    for (std::size_t i = 0; i < size; ++i)
      text[i] = char('a' + (i + rank) % 23);
    return text;
  }
} // namespace

MSXFEM_TEST(large_messages_arrive_whole)
{
  const int rank = mpi::rank(MPI_COMM_WORLD);
  for (const std::size_t size : {0, 1 << 26, (1 << 26) + 5})
  {
    const std::string mine = text_of(rank, size);
    const std::string other = text_of(1 - rank, size);
    std::map<int, mpi::Message> outgoing;
    outgoing[1 - rank].bytes.assign(mine.begin(), mine.end());
    outgoing[rank].write(7);
    auto incoming = mpi::exchange(std::move(outgoing), MPI_COMM_WORLD);
    const std::vector<char> &bytes = incoming.at(1 - rank).bytes;
    check(std::to_string(size) + " bytes are exchanged",
          std::string(bytes.begin(), bytes.end()) == other && incoming.at(rank).read<int>() == 7);

    ResultFolder folder("output", MPI_COMM_WORLD);
    folder.write_together("both.txt", [&](std::ostream &out) { out << mine; });
    folder.commit();
    std::ostringstream written;
    written << std::ifstream("output/both.txt").rdbuf();
    check("and written to one file", written.str() == (rank == 0 ? mine + other : other + mine));
  }
  MPI_Barrier(MPI_COMM_WORLD);
  std::filesystem::remove("output/both.txt");
}
