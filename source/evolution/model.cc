#include "evolution/model.h"

namespace msxfem
{
  using namespace dealii;

  template <int dim>
  Model<dim>::Model(TwoLevelMesh<dim> mesh, Body<dim> body, Settings given)
      : now(std::make_shared<Generation>()), settings(std::move(given))
  {
    now->mesh.emplace(std::move(mesh));
    cut(*now);
    if (settings.check)
      settings.check(EnrichedSpace<dim>(now->space));
    assemble(*now, EnrichedSpace<dim>(now->space), std::move(body));
  }

  template <int dim>
  Model<dim>::Model(const EnrichedSpace<dim> &space, Body<dim> body, const SolverSettings &solver)
      : now(std::make_shared<Generation>()), settings{solver}
  {
    assemble(*now, space, std::move(body));
  }

  template <int dim>
  void Model<dim>::cut(Generation &next)
  {
    next.space =
        std::make_shared<SpaceData<dim>>(*next.mesh, settings.tip_radius, settings.tip_enrichment);
  }

  template <int dim>
  void Model<dim>::assemble(Generation &next, const EnrichedSpace<dim> &space, Body<dim> body)
  {
    settings.begin("assembly", "assembling");
    next.system.emplace(
        space, std::move(body),
        AssemblySettings{settings.use_fe_values, settings.solver.method != Method::direct});
  }

  template <int dim>
  Equilibrium<dim> &Model<dim>::equilibrium()
  {
    if (!now->equilibrium)
    {
      settings.begin("solver_setup", settings.solver.method == Method::direct
                                         ? "factorising"
                                         : "building the basis functions");
      now->equilibrium = Equilibrium<dim>::create(*now->system, settings.solver, settings.grows);
    }
    return *now->equilibrium;
  }

  template <int dim>
  void Model<dim>::succeed(Generation &next)
  {
    Succession<dim> succession{now->space->changes_to(*next.mesh)};
    next.space = std::make_shared<SpaceData<dim>>(*next.mesh, *now->space, succession);
    settings.begin("assembly", "assembling");
    next.system = msxfem::succeed(system().data(), *next.space, succession,
                                  settings.solver.method != Method::direct);
    if (now->forces)
      carry_forces(next, succession);
    settings.begin("solver_setup", "setting the solver up");
    next.equilibrium = now->equilibrium->succeed(*next.system, succession);
    rebuilt_fraction = succession.changes.share();
  }

  template <int dim>
  void Model<dim>::carry_forces(Generation &next, const Succession<dim> &succession)
  {
    la::Vector &forces = next.forces.emplace(next.space->owned_map);
    largest_force = std::max(
        largest_force, add_forces(next.system->data(), present_loads, forces, &succession.changes));
    const std::vector<bool> is_inherited = succession.changes.inherited_cells();
    for (std::size_t cell = 0; cell < is_inherited.size(); ++cell)
      for (int i = succession.first_unknowns[cell];
           is_inherited[cell] && i < succession.first_unknowns[cell + 1]; ++i)
      {
        AssertIndexRange(succession.unknowns[i], forces.size());
        forces[succession.unknowns[i]] = (*now->forces)[i];
      }
  }

  template <int dim>
  void Model<dim>::set_loads(Loads<dim> new_loads)
  {
    present_loads = system().with_rigid_motion(std::move(new_loads));
    now->forces.reset();
  }

  template <int dim>
  void Model<dim>::set_fractures(std::vector<Fracture<dim>> fractures)
  {
    memory = now->equilibrium ? now->equilibrium->record() : FaceMemory<dim>();
    revise_fractures(std::move(fractures));
  }

  template <int dim>
  void Model<dim>::revise_fractures(std::vector<Fracture<dim>> fractures)
  {
    Assert(settings.grows && now->mesh, ExcInternalError());
    const std::vector<Fracture<dim>> &before = network().fractures();
    if (fractures.size() < before.size() ||
        !std::equal(before.begin(), before.end(), fractures.begin(),
                    [](const Fracture<dim> &a, const Fracture<dim> &b)
                    { return values_of(a) == values_of(b); }))
      throw InputError(
          "The fractures of a GrowingBody must keep their places in the list and their "
          "own values. Put new ones at the end.");
    settings.begin("geometry", "cutting the mesh");
    auto next = std::make_shared<Generation>();
    next->mesh.emplace(now->mesh->with_network(network().with_fractures(std::move(fractures))));

    // A successor takes the earlier space apart, which the origin still needs.
    if (now->equilibrium && !settings.use_fe_values && now != at_rest)
      succeed(*next);
    else
    {
      release_solver();
      cut(*next);
      assemble(*next, EnrichedSpace<dim>(next->space), system().data().body);
      rebuilt_fraction = 1;
    }
    now = std::move(next);
    equilibrium().restore(memory);
  }

  template <int dim>
  void Model<dim>::take_back(std::vector<Fracture<dim>> fractures, const Displacement<dim> &earlier)
  {
    revise_fractures(std::move(fractures));

    // Back from the coefficients to the unknowns, which are numbered as they were.
    const SystemData<dim> &data = system().data();
    std::vector<double> values(earlier.values().size());
    AssertDimension(int(values.size()), data.space.n_known_unknowns());
    add_rigid_motion(data, earlier.loads(), values);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = earlier.values()[i] - values[i];
    data.constraints.contract(values.data());
    la::Vector d(data.space.owned_map);
    for (int i = 0; i < d.size(); ++i)
      d[i] = values[i] / data.scales[i];
    const FaceTractions<dim> *tractions = earlier.face_tractions();
    show({Displacement<dim>(system(), d), earlier.loads(),
          tractions ? std::make_shared<FaceTractions<dim>>(*tractions) : nullptr});
  }

  template <int dim>
  la::Vector Model<dim>::right_hand_side()
  {
    la::Vector f(system().data().space.owned_map);
    if (now->forces)
      f = *now->forces;
    else
      largest_force = add_forces(system().data(), present_loads, f);
    if (settings.grows && !now->forces)
      now->forces.emplace(f);
    apply_supports(system().data(), present_loads, largest_force, f);
    return f;
  }

  template <int dim>
  BalanceReport<dim> Model<dim>::solve(const SolveMonitors &monitors)
  {
    settings.begin("assembly", "computing the loads");
    std::optional<la::Vector> f;
    try
    {
      f.emplace(right_hand_side());
    }
    catch (const UnbalancedLoads &error)
    {
      return {BalanceReport<dim>::Outcome::broken, {}, {}, error.what(), error};
    }
    if (monitors.right_hand_side)
      monitors.right_hand_side(*f);
    const bool is_new = !now->equilibrium;
    Equilibrium<dim> &solver = equilibrium();
    if (is_new && monitors.set_up)
      monitors.set_up(solver.method());
    settings.begin("solver_iterations", "solving");
    BalanceReport<dim> balance = solver.solve(present_loads, *f, monitors);
    settings.begin("analysis", "placing the blocks");
    if (balance.is_found())
      present_loads.time_step = 0;
    if (balance.is_found() || !now->displacement)
      show(solver.displacement());
    return balance;
  }

  template <int dim>
  void Model<dim>::keep_attempt()
  {
    equilibrium().keep_part_of_step();
    show(equilibrium().displacement());
  }

  template <int dim>
  void Model<dim>::forget_solves()
  {
    if (now->equilibrium)
      now->equilibrium->reset();
    now->displacement.reset();
  }

  template <int dim>
  void Model<dim>::show(Displacement<dim> displacement)
  {
    displacement.count_from(origin);
    now->displacement = std::move(displacement);
  }

  template <int dim>
  void Model<dim>::count_from_here()
  {
    Assert(!origin, ExcInternalError());
    origin = std::make_shared<const Displacement<dim>>(displacement());
    at_rest = now;
    now->displacement->count_from(origin);
  }

  template <int dim>
  const Displacement<dim> &Model<dim>::displacement() const
  {
    if (!now->displacement)
      throw std::logic_error("A body has no displacement until it is solved.");
    return *now->displacement;
  }

  template class Model<2>;
  template class Model<3>;
} // namespace msxfem
