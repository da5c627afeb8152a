#include "base/mpi.h"
#include "evolution/growth/growing_body_data.h"

namespace msxfem
{
  using namespace dealii;

  GrowingBody::Implementation::Implementation(TwoLevelMesh<2> mesh, Body<2> body,
                                              const Settings &settings, Listener listener,
                                              const Check &check)
      : settings(settings), now(std::make_unique<Generation>(std::move(mesh))),
        begin(std::move(listener))
  {
    start(*now, std::move(body), check);
  }

  void GrowingBody::Implementation::start(Generation &next, Body<2> body, const Check &check)
  {
    begin("geometry", "cutting the mesh");
    next.space =
        std::make_shared<SpaceData<2>>(next.mesh, settings.tip_radius, settings.tip_enrichment);
    if (check)
      check(EnrichedSpace<2>(next.space));
    begin("assembly", "assembling");
    next.system.emplace(
        EnrichedSpace<2>(next.space), std::move(body),
        AssemblySettings{settings.use_fe_values, settings.solver.method != Method::direct});
    begin("solver_setup", "setting the solver up");
    next.equilibrium = Equilibrium::create(*next.system, settings.solver);
  }

  void GrowingBody::Implementation::succeed(Generation &next)
  {
    Succession<2> succession{now->space->changes_to(next.mesh)};
    next.space = std::make_shared<SpaceData<2>>(next.mesh, *now->space, succession);
    begin("assembly", "assembling");
    next.system = msxfem::succeed(now->system->data(), *next.space, succession,
                                  settings.solver.method != Method::direct);
    if (now->forces)
      carry_forces(next, succession);
    begin("solver_setup", "setting the solver up");
    next.equilibrium = now->equilibrium->succeed(*next.system, succession);
    rebuilt_fraction = succession.changes.share();
  }

  void GrowingBody::Implementation::carry_forces(Generation &next, const Succession<2> &succession)
  {
    la::Vector &forces = next.forces.emplace(next.space->owned_map);
    largest_force = std::max(largest_force,
                             add_forces(next.system->data(), loads, forces, &succession.changes));
    const std::vector<bool> is_inherited = succession.changes.inherited_cells();
    for (std::size_t cell = 0; cell < is_inherited.size(); ++cell)
      for (int i = succession.first_unknowns[cell];
           is_inherited[cell] && i < succession.first_unknowns[cell + 1]; ++i)
        forces[succession.unknowns[i]] = (*now->forces)[i];
  }

  void GrowingBody::Implementation::adopt(const Displacement<2> &earlier)
  {
    // Back from the coefficients to the unknowns, which are numbered as they were.
    const SystemData<2> &system = now->system->data();
    std::vector<double> values(earlier.values().size());
    add_rigid_motion(system, earlier.loads(), values);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = earlier.values()[i] - values[i];
    system.constraints.contract(values.data());
    la::Vector d(now->space->owned_map);
    for (int i = 0; i < d.size(); ++i)
      d[i] = values[i] / system.scales[i];
    const FaceTractions<2> *tractions = earlier.face_tractions();
    now->displacement.emplace(Displacement<2>(*now->system, d), earlier.loads(),
                              tractions ? std::make_shared<FaceTractions<2>>(*tractions) : nullptr);
  }

  GrowingBody::GrowingBody(TwoLevelMesh<2> mesh, Body<2> body, const Settings &settings)
      : GrowingBody(std::make_unique<Implementation>(std::move(mesh), std::move(body), settings,
                                                     [](const char *, const char *) {}))
  {
  }

  GrowingBody::GrowingBody(std::unique_ptr<Implementation> implementation)
      : implementation(std::move(implementation))
  {
  }

  GrowingBody::GrowingBody(GrowingBody &&) noexcept = default;
  GrowingBody &GrowingBody::operator=(GrowingBody &&) noexcept = default;
  GrowingBody::~GrowingBody() = default;

  void GrowingBody::set_loads(Loads<2> loads)
  {
    data().loads = system().with_rigid_motion(std::move(loads));
    data().now->forces.reset();
  }

  void GrowingBody::set_fractures(std::vector<Fracture<2>> fractures)
  {
    data().memory = data().now->equilibrium->record();
    revise_fractures(std::move(fractures));
  }

  void GrowingBody::revise_fractures(std::vector<Fracture<2>> fractures)
  {
    const std::vector<Fracture<2>> &before = network().fractures();
    if (fractures.size() < before.size() ||
        !std::equal(before.begin(), before.end(), fractures.begin(),
                    [](const Fracture<2> &a, const Fracture<2> &b)
                    { return values_of(a) == values_of(b); }))
      throw InputError(
          "The fractures of a GrowingBody must keep their places in the list and their "
          "own values. Put new ones at the end.");
    data().begin("geometry", "cutting the mesh");
    auto next = std::make_unique<Implementation::Generation>(
        data().now->mesh.with_network(network().with_fractures(std::move(fractures))));
    if (data().settings.use_fe_values)
      data().start(*next, system().data().body);
    else
      data().succeed(*next);
    next->equilibrium->restore(data().memory);
    data().now = std::move(next);
  }

  Balance GrowingBody::solve(const ContactSolver<2>::Monitor &monitor)
  {
    Implementation::Generation &now = *data().now;
    data().begin("assembly", "assembling");
    la::Vector f(now.space->owned_map);
    if (now.forces)
      f = *now.forces;
    else
    {
      data().largest_force = add_forces(system().data(), data().loads, f);
      now.forces.emplace(f);
    }
    try
    {
      apply_supports(system().data(), data().loads, data().largest_force, f);
    }
    catch (const UnbalancedLoads &error)
    {
      return {Balance::Outcome::broken, {}, {}, error.what()};
    }
    data().begin("solver_iterations", "solving");
    Balance balance = now.equilibrium->solve(data().loads, f, monitor);
    data().begin("analysis", "computing stress intensity factors");
    if (balance.is_found() || !now.displacement)
      now.displacement = now.equilibrium->displacement();
    return balance;
  }

  const FractureNetwork<2> &GrowingBody::network() const
  {
    return data().now->mesh.network();
  }

  const LinearSystem<2> &GrowingBody::system() const
  {
    return *data().now->system;
  }

  const Displacement<2> &GrowingBody::displacement() const
  {
    if (!data().now->displacement)
      throw std::logic_error("A GrowingBody has no displacement until it is solved.");
    return *data().now->displacement;
  }

  ContactShares GrowingBody::shares() const
  {
    return data().now->equilibrium->shares();
  }

  int GrowingBody::n_coarse_unknowns() const
  {
    return data().now->equilibrium->n_coarse_unknowns();
  }

  double GrowingBody::rebuilt_fraction() const
  {
    return data().rebuilt_fraction;
  }
} // namespace msxfem
