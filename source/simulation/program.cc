#include "base/mpi.h"
#include "io/input/case.h"
#include "simulation/checks/memory_check.h"
#include "simulation/solve_system.h"

#include <msxfem/base/input_error.h>
#include <msxfem/simulation.h>

#include <deal.II/base/mpi.h>

#include <dlfcn.h>

#include <iostream>

namespace msxfem
{
  namespace
  {
    enum Status
    {
      solved = 0,
      failed = 1,
      bad_input = 2,
      not_converged = 3
    };

    constexpr const char *usage =
        R"(Usage: msxfem CASE.prm [--output DIR] [--set "Section/Key=value"]...
       msxfem --system DIR [--output DIR] [--set "Solver/Key=value"]...
       msxfem --help | --version | --print-parameters | --parameter-reference

Computes how fractured rock deforms, by multiscale XFEM. Start it with mpirun to use several cores.

  --output DIR            write the results there, in place of Output/Directory
  --set "Section/Key=v"   override a key of the parameter file
  --system DIR            solve K.mtx, f.mtx and unknowns.csv in that folder
  --print-parameters      print a parameter file with every key and its default
  --parameter-reference   print the same as a Markdown page

Exit status: 0 solved, 2 bad input, 3 not converged or no equilibrium, 1 anything else.
)";

    struct CommandLine
    {
      explicit CommandLine(const std::vector<std::string> &arguments)
      {
        for (auto argument = arguments.begin(); argument != arguments.end(); ++argument)
        {
          const std::size_t equals =
              argument->rfind("--", 0) == 0 ? argument->find('=') : std::string::npos;
          const std::string flag = argument->substr(0, equals);
          const auto value = [&]
          {
            if (equals == std::string::npos && ++argument == arguments.end())
              throw InputError(flag + " needs a value. See msxfem --help.");
            return equals == std::string::npos ? *argument : argument->substr(equals + 1);
          };
          if (flag == "--help" || flag == "-h")
            text = usage;
          else if (flag == "--version")
            text = "msxfem " MSXFEM_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ")\n";
          else if (flag == "--print-parameters")
            text = default_parameters();
          else if (flag == "--parameter-reference")
            text = parameter_reference();
          else if (flag == "--output")
            overrides.push_back("Output/Directory=" + value());
          else if (flag == "--set")
            overrides.push_back(value());
          else if (flag.rfind('-', 0) == 0 && flag != "--system")
            throw InputError("There is no option " + flag + ". See msxfem --help.");
          else if (!input.empty())
            throw InputError("Give one parameter file or system, not both \"" + input +
                             "\" and \"" + *argument + "\".");
          else
          {
            is_system = flag == "--system";
            input = is_system ? value() : flag;
          }
        }
        if (text.empty() && input.empty())
          throw InputError("Give a parameter file. See msxfem --help.");
      }

      /// What to print in place of a run.
      std::string text;
      std::string input;
      bool is_system = false;
      std::vector<std::string> overrides;
    };

    template <int dim>
    Status run_case(const Case<dim> &setup)
    {
      try
      {
        return simulate(setup, MPI_COMM_WORLD, std::cout, std::cerr) ? solved : not_converged;
      }
      catch (const std::bad_alloc &)
      {
        throw std::runtime_error("Out of memory. " + memory_advice(setup) +
                                 " Or give it more memory, or more machines.");
      }
    }

    Status run(const CommandLine &command)
    {
      if (!command.text.empty())
      {
        if (mpi::rank(MPI_COMM_WORLD) == 0)
          std::cout << command.text;
        return solved;
      }
      if (command.is_system)
        return solve_system(command.input, command.overrides, MPI_COMM_WORLD, std::cout, std::cerr)
                   ? solved
                   : not_converged;
      std::variant<Case<2>, Case<3>> setup;
      mpi::share_errors(MPI_COMM_WORLD,
                        [&] { setup = read_case_to_run(command.input, command.overrides); });
      return std::visit([](const auto &one) { return run_case(one); }, setup);
    }

    /// The ranks have the cores, and a threaded OpenBLAS would fight them for those.
    void keep_blas_serial()
    {
      if (void *function = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
        reinterpret_cast<void (*)(int)>(function)(1);
    }

    /// A failure may be this rank's alone, so the others cannot be waited for.
    Status fail(const std::string &message)
    {
      std::cerr << "Error: " << message << std::endl;
      if (mpi::size(MPI_COMM_WORLD) > 1)
        MPI_Abort(MPI_COMM_WORLD, failed);
      return failed;
    }
  } // namespace

  int run_program(int argc, char **argv)
  {
    // Without mpirun, Open MPI would start a daemon and look for ssh. And runs at the same time
    // would share a session folder, which one removes while the other needs it.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (!getenv("PMIX_RANK") && !getenv("PMI_RANK"))
      setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    int n_for_libraries = 1; // PETSc would answer to --help and --version itself
    const dealii::Utilities::MPI::MPI_InitFinalize session(n_for_libraries, argv, 1);
    dealii::deal_II_exceptions::suppress_stacktrace_in_exceptions();
    if (mpi::size(MPI_COMM_WORLD) > 1)
      keep_blas_serial();
    try
    {
      return run(CommandLine(arguments));
    }
    catch (const InputError &error)
    {
      if (mpi::rank(MPI_COMM_WORLD) == 0)
        std::cerr << "Error: " << error.what() << std::endl;
      return bad_input;
    }
    catch (const std::bad_alloc &)
    {
      return fail("Out of memory while reading the input. Cut the fractures and the property grid "
                  "down to the region of the model, or give it more memory.");
    }
    catch (const std::exception &error)
    {
      return fail(error.what());
    }
  }
} // namespace msxfem
