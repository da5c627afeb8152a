#pragma once

#include <msxfem/io/case.h>
#include <msxfem/step_result.h>

#include <mpi.h>

#include <iosfwd>

namespace msxfem
{
  /// Takes a case through its steps: load steps, steps of growth, or the load cases of an effective
  /// stiffness. It writes no file. Every member is collective, and throws InputError on all ranks.
  ///
  ///     Simulation<2> simulation(setup, MPI_COMM_WORLD);
  ///     while (simulation.advance())
  ///       std::cout << simulation.result().strain_energy << '\n';
  template <int dim>
  class Simulation
  {
  public:
    /// Only checks the case: the mesh is cut for the first step. This one prints nothing.
    Simulation(Case<dim> setup, MPI_Comm communicator);

    /// Rank 0 writes the log and the warnings to these streams.
    Simulation(Case<dim> setup, MPI_Comm communicator, std::ostream &log, std::ostream &warnings);

    Simulation(Simulation &&) noexcept;
    Simulation &operator=(Simulation &&) noexcept;
    ~Simulation();

    /// Takes one step. Returns false if none was left, or it found no equilibrium: the result then
    /// has an ending, and is the last state in balance. A linear solve of a case without growth
    /// counts as a step even if it did not converge.
    bool advance();

    /// Valid until the next advance(). Throws std::logic_error before the first.
    const StepResult<dim> &result() const;

    /// Those of the case, and of the run so far.
    const std::vector<std::string> &warnings() const;

    /// After a step that has no ending: all that another simulation of this case needs to go on
    /// from it, on any number of ranks. The bytes are those of rank 0, and empty on the others.
    std::string checkpoint() const;

    /// In place of the first steps. Every rank gives the same bytes. Returns false, and stays at
    /// the start, if they are of another case.
    bool resume(const std::string &checkpoint);

    /// For the library's own use.
    struct Implementation;
    Implementation &data() const { return *implementation; }

  private:
    std::unique_ptr<Implementation> implementation;
  };

  /// Solves a case and writes all its results. Returns whether every step converged. Rank 0 writes
  /// the log and the warnings. Throws InputError on all ranks. Collective.
  template <int dim>
  bool simulate(const Case<dim> &setup, MPI_Comm communicator, std::ostream &log,
                std::ostream &warnings);

  /// The program `msxfem`. Starts and ends MPI, and returns the exit status.
  int run_program(int argc, char **argv);
} // namespace msxfem
