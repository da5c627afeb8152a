#include "support/test.h"

#include <deal.II/base/mpi.h>

#include <cmath>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

namespace msxfem::testing
{
  namespace
  {
    std::map<std::string, void (*)()> &registry()
    {
      static std::map<std::string, void (*)()> tests;
      return tests;
    }

    bool failed = false;

    void report(const std::string &claim, const bool holds, const std::string &found)
    {
      const bool everywhere = dealii::Utilities::MPI::min(holds ? 1 : 0, MPI_COMM_WORLD) == 1;
      failed = failed || !everywhere;
      if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cout << claim << ": " << (everywhere ? "yes" : "NO" + found) << std::endl;
    }

    std::string text(const double value)
    {
      std::ostringstream out;
      out << value;
      return out.str();
    }
  } // namespace

  bool add_test(const char *name, void (*test)()) noexcept
  {
    return registry().emplace(name, test).second;
  }

  void check(const std::string &claim, const bool holds)
  {
    report(claim, holds, "");
  }

  void check_within(const std::string &what, const double value, const double low,
                    const double high)
  {
    report(what + " within " + text(low) + ".." + text(high), value >= low && value <= high,
           ", " + text(value));
  }

  void check_below(const std::string &what, const double value, const double bound)
  {
    report(what + " below " + text(bound), std::abs(value) < bound, ", " + text(value));
  }

  std::string write_file(const std::string &name, const std::string &content)
  {
    if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::ofstream(name, std::ios::binary) << content;
    MPI_Barrier(MPI_COMM_WORLD);
    return name;
  }
} // namespace msxfem::testing

int main(int argc, char **argv)
{
  using namespace msxfem::testing;
  try
  {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    if (argc != 2 || registry().count(argv[1]) == 0)
    {
      for (const auto &test : registry())
        std::cout << test.first << '\n';
      return argc == 1 ? 0 : 2;
    }
    registry().at(argv[1])();
    return failed ? 1 : 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
