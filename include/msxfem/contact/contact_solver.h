#pragma once

#include <msxfem/analysis/displacement.h>
#include <msxfem/solver/solver.h>

namespace msxfem
{
  /// The shares of the fractures' length or area in each state.
  struct ContactShares
  {
    double open = 0;
    double slip = 0;
    double stick = 0;
  };

  /// What one Newton step did.
  struct NewtonStep
  {
    /// From 1 in each load step.
    unsigned int number = 0;

    /// The share of the load step that is being solved for. Below 1 if the step was cut.
    double load_fraction = 1;
    unsigned int linear_iterations = 0;

    /// The share of the coarse cells that were set up again for it, and the time that took.
    double rebuilt_fraction = 0;
    double seconds_setting_up = 0;

    /// The share of the Newton direction that was taken.
    double length = 1;

    /// Relative, of the balance of forces and the face law together.
    double residual = 0;
    ContactShares shares;
  };

  template <int dim>
  struct ContactReport
  {
    enum class Outcome
    {
      converged,
      no_equilibrium, ///< the blocks' statics show that one slides or falls away
      stalled         ///< Newton's method gave up, and the statics show no collapse
    };

    Outcome outcome = Outcome::converged;
    unsigned int newton_steps = 0;
    unsigned int linear_iterations = 0;

    /// How often the load step was cut.
    unsigned int n_cuts = 0;
    double residual = 0;

    /// The share of the load step for which an equilibrium was found.
    double load_fraction = 0;

    /// Without an equilibrium: the centroid of the block that moves off, in the user's coordinates,
    /// and its area or volume.
    dealii::Point<dim> block_centroid;
    double block_volume = 0;

    /// The fractures that weakened faster than the rock unloaded them, and so jumped to their next
    /// equilibrium, by their places in FractureNetwork::fractures().
    std::vector<int> runaway_fractures = {};

    bool converged() const { return outcome == Outcome::converged; }
  };

  /// Takes a body with Body::contact from one equilibrium to the next, and remembers the slip.
  /// Every member is collective.
  template <int dim>
  class ContactSolver
  {
  public:
    using Monitor = std::function<void(const NewtonStep &)>;

    /// Starts at rest. The system must outlive the solver, which takes its wirebasket and keeps
    /// changing its matrix, so it serves no other. The methods are `cg`, which here means GMRES
    /// with the multiscale preconditioner, and `direct`. The tolerance bounds the nonlinear
    /// residual.
    explicit ContactSolver(LinearSystem<dim> &system, const SolverSettings &settings = {});
    ~ContactSolver();

    /// One load step: from the last equilibrium to these loads, which are whole and not increments.
    /// If it fails, even in parts, the state stays as it was. Throws InputError.
    ContactReport<dim> solve(const Loads<dim> &loads, const Monitor &monitor = {});

    /// The same with a right-hand side from the system, which may hold forces of the user's own.
    ContactReport<dim> solve(const Loads<dim> &loads,
                             const dealii::TrilinosWrappers::MPI::Vector &right_hand_side,
                             const Monitor &monitor = {});

    /// After a solve that failed: goes on from the equilibrium that it found for a share of its
    /// step, ContactReport::load_fraction. Its loads lie that far between the last and the new
    /// ones.
    void keep_part_of_step();

    /// The last equilibrium, with the tractions that compute_openings() and
    /// compute_stress_intensity() read. It outlasts the solver.
    Displacement<dim> displacement() const;

    ContactShares shares() const;
    int n_coarse_unknowns() const;

    /// For the library's own use.
    struct Implementation;
    Implementation &data() const { return *implementation; }

  private:
    std::unique_ptr<Implementation> implementation;
  };
} // namespace msxfem
