#include "io/output/number_text.h"
#include "simulation/checks/result_checks.h"
#include "simulation/in_situ.h"
#include "simulation/resumption.h"
#include "simulation/simulation_data.h"

namespace msxfem
{
  template <int dim>
  Simulation<dim>::Implementation::Implementation(Case<dim> setup, MPI_Comm communicator,
                                                  std::ostream *out, std::ostream *errors)
      : run(std::move(setup), communicator, out ? *out : nowhere, errors ? *errors : nowhere)
  {
    if constexpr (dim == 2)
      if (run.setup.growth.toughness)
        processes.push_back(make_growth(run));
    processes.push_back(run.setup.upscaling.sides == UpscalingSides::none ? make_load_steps(run)
                                                                          : make_upscaling(run));
  }

  template <int dim>
  void Simulation<dim>::Implementation::start(const std::vector<Fracture<dim>> &fractures)
  {
    Body<dim> body = run.setup.body;
    for (const auto &process : processes)
      process->prepare(body);
    run.make_model(fractures, std::move(body));
    settle_in_situ(run);
  }

  template <int dim>
  bool Simulation<dim>::Implementation::advance()
  {
    if (result && result->ending)
      return false;
    result.reset();
    if (!run.model)
      start(run.setup.fractures);

    const auto next =
        std::find_if(processes.begin(), processes.end(),
                     [&](const auto &process) { return !run.ending && process->begin_step(); });
    if (next == processes.end() && !run.ending)
      run.ending = Ending::complete;
    const bool has_stepped = next != processes.end() && take_step(**next);
    make_result();
    return has_stepped;
  }

  template <int dim>
  bool Simulation<dim>::Implementation::take_step(Process<dim> &process)
  {
    while (run.solve(process.voice()) && process.revise())
      continue;
    if (!process.end_step())
      return false;
    run.shown = run.last;
    for (const int fracture :
         run.last.contact ? run.last.contact->runaway_fractures : std::vector<int>())
      run.state.runaways.push_back({run.step_in_hand, fracture});
    return true;
  }

  template <int dim>
  void Simulation<dim>::Implementation::make_result()
  {
    Model<dim> &model = *run.model;
    const ContactShares shares = model.equilibrium().shares();
    const int n_coarse_unknowns = model.equilibrium().method().n_coarse_unknowns();
    std::optional<ErrorNorms<dim>> errors;
    if (run.ending)
    {
      // The solver's memory goes to the last analysis.
      errors = run.study.finish(model);
      model.release_solver();
    }

    run.log.begin("analysis", "computing the energy");
    StepResult<dim> &now =
        result.emplace(model.system(), model.displacement(), run.setup.output.probes);
    const bool has_failed = run.ending == Ending::failed;
    const BalanceReport<dim> shown = run.shown.value_or(BalanceReport<dim>());
    now.step = run.state.load_step;
    now.ending = run.ending;
    now.iterations = shown.report.iterations;
    now.report = {!has_failed, run.state.iterations,
                  (has_failed ? run.last : shown).report.residual};
    now.n_coarse_unknowns = n_coarse_unknowns;
    now.errors = errors;
    if (run.setup.body.contact)
    {
      const ContactReport<dim> contact = shown.contact.value_or(ContactReport<dim>());
      now.contact = {shares, contact.newton_steps, run.state.newton_steps,
                     contact.runaway_fractures, has_failed ? run.last.contact : std::nullopt};
    }
    if (run.ending || !run.setup.growth.toughness)
      run.log.say("Strain energy: " + rounded(now.strain_energy, 6));
    if (const double error = shown.error_energy; run.setup.solver.method == Method::ms)
    {
      const double energy = 2 * (now.strain_energy + now.displacement.joint_energy());
      now.error_estimate = error > 0 ? std::sqrt(error / std::max(energy, error)) : 0;
      run.log.say("Estimated error in energy: " + rounded(*now.error_estimate, 2));
    }
    for (const auto &process : processes)
      process->report(now);
    if (run.ending)
      warn_of_limits(now, run.state, run.log);
  }

  template <int dim>
  Simulation<dim>::Simulation(Case<dim> setup, MPI_Comm communicator)
      : implementation(
            std::make_unique<Implementation>(std::move(setup), communicator, nullptr, nullptr))
  {
  }

  template <int dim>
  Simulation<dim>::Simulation(Case<dim> setup, MPI_Comm communicator, std::ostream &log,
                              std::ostream &warnings)
      : implementation(
            std::make_unique<Implementation>(std::move(setup), communicator, &log, &warnings))
  {
  }

  template <int dim>
  Simulation<dim>::Simulation(Simulation &&) noexcept = default;
  template <int dim>
  Simulation<dim> &Simulation<dim>::operator=(Simulation &&) noexcept = default;
  template <int dim>
  Simulation<dim>::~Simulation() = default;

  template <int dim>
  bool Simulation<dim>::advance()
  {
    const bool has_stepped = data().advance();

    // The caller's own work gets no signs of life.
    data().run.log.begin("", "");
    return has_stepped;
  }

  template <int dim>
  const StepResult<dim> &Simulation<dim>::result() const
  {
    if (!data().result)
      throw std::logic_error("A Simulation has no result until advance() has returned.");
    return *data().result;
  }

  template <int dim>
  const std::vector<std::string> &Simulation<dim>::warnings() const
  {
    return data().run.log.warnings;
  }

  template <int dim>
  std::string Simulation<dim>::checkpoint() const
  {
    Checkpoint<dim> now = checkpoint_of(*this);
    return mpi::rank(data().run.communicator) == 0 ? now.to_bytes(data().run.setup) : "";
  }

  template <int dim>
  bool Simulation<dim>::resume(const std::string &checkpoint)
  {
    std::optional<Checkpoint<dim>> read;
    mpi::share_errors(data().run.communicator,
                      [&] {
                        read = Checkpoint<dim>::from_bytes(checkpoint, data().run.setup,
                                                           "Simulation::resume");
                      });
    return read && resume_from(*read, *this);
  }

  template class Simulation<2>;
  template class Simulation<3>;
} // namespace msxfem
