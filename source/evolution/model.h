#pragma once

#include "evolution/equilibrium.h"

namespace msxfem
{
  /// A body under its present loads: the one place where a mesh becomes a space, a system and an
  /// equilibrium. When the fractures change, only the coarse cells near the change are set up
  /// again, and faces keep their slip. Every member is collective.
  template <int dim>
  class Model
  {
  public:
    struct Settings
    {
      SolverSettings solver = {};
      double tip_radius = 0;
      bool use_fe_values = false;
      TipEnrichment tip_enrichment = TipEnrichment::automatic;

      /// Whether the fractures may change.
      bool grows = false;

      /// Hears of each part of the work as it begins, by its key in the log.
      std::function<void(const char *phase, const char *activity)> begin = [](auto, auto) {};

      /// Sees the first space, before the memory for its matrix is taken.
      std::function<void(const EnrichedSpace<dim> &)> check = {};
    };

    /// All that belongs to one network. Each member refers to those before it.
    struct Generation
    {
      /// Both are empty if the space is the caller's.
      std::optional<TwoLevelMesh<dim>> mesh;
      std::shared_ptr<SpaceData<dim>> space;

      std::optional<LinearSystem<dim>> system;
      std::unique_ptr<Equilibrium<dim>> equilibrium;

      /// If the fractures may change: those of the loads, before constraints.
      std::optional<la::Vector> forces;

      std::optional<Displacement<dim>> displacement;
    };

    Model(TwoLevelMesh<dim> mesh, Body<dim> body, Settings settings);

    /// On a space that outlives the model, and whose fractures stay.
    Model(const EnrichedSpace<dim> &space, Body<dim> body, const SolverSettings &solver);

    /// For the solves that follow. Their time step passes in the first that finds an equilibrium.
    void set_loads(Loads<dim> new_loads);
    const Loads<dim> &loads() const { return present_loads; }

    /// As in GrowingBody.
    void set_fractures(std::vector<Fracture<dim>> fractures);
    void revise_fractures(std::vector<Fracture<dim>> fractures);

    /// Goes back to the fractures before set_fractures(), and to a displacement that they had.
    void take_back(std::vector<Fracture<dim>> fractures, const Displacement<dim> &earlier);

    /// If it fails, the displacement stays that of the last solve for these fractures, if any.
    BalanceReport<dim> solve(const SolveMonitors &monitors = {});

    /// Instead takes what the failed solve reached: a part of its step, or the last iteration.
    void keep_attempt();

    /// As if nothing had been solved, but with the solver still set up.
    void forget_solves();

    /// Displacements count from the present one, from now on.
    void count_from_here();

    /// Is set up when it is first needed, since that takes long and the loads may be refused.
    Equilibrium<dim> &equilibrium();

    /// Frees the solver's memory. The displacement stays, and nothing more can be solved.
    void release_solver() { now->equilibrium.reset(); }

    const LinearSystem<dim> &system() const { return *now->system; }
    const FractureNetwork<dim> &network() const { return system().data().space.network(); }

    /// Throws std::logic_error if there is none for these fractures.
    const Displacement<dim> &displacement() const;

    std::shared_ptr<Generation> now;

    /// The share of the coarse cells that the last change of the fractures touched.
    double rebuilt_fraction = 1;

  private:
    void cut(Generation &next);
    void assemble(Generation &next, const EnrichedSpace<dim> &space, Body<dim> body);
    void succeed(Generation &next);

    /// Takes the next generation's forces from those before, outside the changes.
    void carry_forces(Generation &next, const Succession<dim> &succession);

    /// Throws UnbalancedLoads.
    la::Vector right_hand_side();

    void show(Displacement<dim> displacement);

    Settings settings;
    Loads<dim> present_loads;
    double largest_force = 0;

    /// As it was when the fractures were last set.
    FaceMemory<dim> memory;

    /// The state that displacements count from, and the generation that it needs.
    std::shared_ptr<Generation> at_rest;
    std::shared_ptr<const Displacement<dim>> origin;
  };
} // namespace msxfem
