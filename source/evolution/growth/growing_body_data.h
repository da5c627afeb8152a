#pragma once

#include "evolution/equilibrium.h"

namespace msxfem
{
  struct GrowingBody::Implementation
  {
    /// All that belongs to one network. Each member refers to those before it.
    struct Generation
    {
      explicit Generation(TwoLevelMesh<2> mesh) : mesh(std::move(mesh)) {}

      TwoLevelMesh<2> mesh;
      std::shared_ptr<SpaceData<2>> space;
      std::optional<LinearSystem<2>> system;
      std::unique_ptr<Equilibrium> equilibrium;

      /// Of the loads, before constraints.
      std::optional<la::Vector> forces;

      std::optional<Displacement<2>> displacement;
    };

    /// Hears of each part of the work as it begins, by its key in the log.
    using Listener = std::function<void(const char *phase, const char *activity)>;

    /// Sees the first space, before the memory for its matrix is taken.
    using Check = std::function<void(const EnrichedSpace<2> &)>;

    Implementation(TwoLevelMesh<2> mesh, Body<2> body, const Settings &settings, Listener listener,
                   const Check &check = {});

    void start(Generation &next, Body<2> body, const Check &check = {});
    void succeed(Generation &next);

    /// Takes the next generation's forces from those before, outside the changes.
    void carry_forces(Generation &next, const Succession<2> &succession);

    /// Takes a displacement of an earlier system as the present one. That must have had the same
    /// fractures, and need not be there any more.
    void adopt(const Displacement<2> &earlier);

    Settings settings;
    Loads<2> loads;
    std::unique_ptr<Generation> now;

    /// As it was when the fractures were last set.
    FaceMemory memory;

    double largest_force = 0;
    double rebuilt_fraction = 1;

    Listener begin;
  };
} // namespace msxfem
