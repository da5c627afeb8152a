#include "simulation/growth_run.h"

#include "base/mpi.h"
#include "evolution/growth/arrest_search.h"
#include "evolution/growth/growing_body_data.h"
#include "evolution/growth/tip_screen.h"
#include "io/output/contact_log.h"
#include "io/output/number_text.h"
#include "io/output/run_output.h"
#include "simulation/checks/memory_check.h"
#include "simulation/checks/void_checks.h"
#include "simulation/growth_checkpoint.h"
#include "simulation/growth_files.h"
#include "simulation/growth_report.h"
#include "simulation/stages.h"

namespace msxfem
{
  namespace
  {
    void refuse_what_cannot_grow(const Case<2> &setup)
    {
      for (const auto &[is_set, key] :
           {std::pair(setup.compare_with_fine_solution, "Solver/Compare with fine solution"),
            {setup.output.export_system, "Output/Export system"},
            {!setup.output.basis_functions.empty(), "Output/Basis functions"}})
        if (is_set)
          throw InputError(std::string(key) +
                           " is for one linear system, and does not work with Growth/Toughness. "
                           "Use it in a run on grown_traces.csv.");
    }

    GrowingBody make_body(const Case<2> &setup, const std::vector<Fracture<2>> &fractures,
                          MPI_Comm communicator, Log &log)
    {
      log.begin("geometry", "cutting the mesh");
      const TwoLevelMesh<2> mesh(network_of(setup).with_fractures(fractures),
                                 setup.coarsening_ratio, communicator);
      log.say("Fractures: " + std::to_string(mesh.network().n_in_box()) + " in the box");
      const auto check = [&](const EnrichedSpace<2> &space)
      {
        log_unknowns(space.n_unknowns(), mpi::size(communicator), log);
        warn_of_voids(setup, space, log);
        check_memory(setup, space, log);
      };
      return GrowingBody(std::make_unique<GrowingBody::Implementation>(
          mesh, setup.body,
          GrowingBody::Settings{setup.solver, setup.tip_radius, setup.assemble_with_fe_values,
                                setup.tip_enrichment},
          [&log](const char *phase, const char *activity) { log.begin(phase, activity); }, check));
    }

    class GrowthRun
    {
    public:
      GrowthRun(const Case<2> &setup, MPI_Comm communicator, Log &log)
          : setup(setup), communicator(communicator), log(log),
            increments(setup.growth, setup.grid), output(setup, log, communicator),
            checkpoint(Checkpoint::read(setup, communicator, log)),
            state(checkpoint ? checkpoint->state : GrowthState{setup.fractures}),
            body(make_body(setup, state.fractures, communicator, log))
      {
        if (increments.increment() < 0.99 * setup.grid.smallest_spacing())
          log.warn("Growth/Increment is shorter than a cell, which resolves no more and takes more "
                   "steps.");
      }

      bool run()
      {
        if (checkpoint)
          resume();
        else
          begin_load_step();
        while (!ending)
          if (const GrowthPlan plan = plan_step();
              !plan.moves.empty() && state.n_steps >= setup.growth.max_steps)
            ending = Ending::limit;
          else if (!plan.moves.empty())
            grow(plan);
          else
          {
            pass_time(increments.accept(plan, {}, {}), plan);
            if (state.load_step == setup.n_steps)
              ending = Ending::arrested;
            else
              begin_load_step();
          }
        finish();
        return ending != Ending::failed;
      }

    private:
      using Ending = GrowthEnding;

      /// What the results say of a solve. The displacement may outlive its system.
      struct Snapshot
      {
        Balance balance;
        Displacement<2> displacement;
        ContactShares shares;
        int n_coarse_unknowns;
        double error_energy;
      };

      void take_snapshot()
      {
        shown = Snapshot{balance, body.displacement(), body.shares(), body.n_coarse_unknowns(),
                         body.data().now->equilibrium->error_energy()};
      }

      double time_left() const
      {
        return setup.growth.subcritical.duration - state.time_in_load_step;
      }

      /// A step that was planned to use up the time, and nearly did, counts as having done so.
      void pass_time(double time, const GrowthPlan &plan)
      {
        if (time > 0.98 * time_left() ||
            (plan.moves.empty() && setup.growth.subcritical.index > 0 &&
             std::isfinite(time_left())))
          time = time_left();
        state.time += time;
        state.time_in_load_step = time == time_left() ? setup.growth.subcritical.duration
                                                      : state.time_in_load_step + time;
      }

      void set_loads(const unsigned int load_step)
      {
        Loads<2> loads;
        mpi::share_errors(communicator,
                          [&]
                          {
                            loads = load_step == setup.n_steps
                                        ? setup.loads
                                        : setup.loads_at(double(load_step) / setup.n_steps);
                          });
        body.set_loads(std::move(loads));
        screen.forget();
      }

      /// Finds the equilibrium and its tips.
      bool solve()
      {
        history = {};
        unsigned int count = 0;
        balance = body.solve(
            [&](const NewtonStep &step)
            {
              history.add(state.iterations + (count += step.linear_iterations), step.residual, log);
              history.add_columns(
                  {{"step", state.load_step}, {"nonlinear_iteration", step.number}});
              log.set_progress(describe(step).substr(2));
            });
        state.iterations += balance.report.iterations;
        state.newton_steps += balance.contact ? balance.contact->newton_steps : 0;
        if (balance.is_found())
          tips = screen.candidates(body.displacement(), increments);
        return balance.is_found();
      }

      void begin_load_step()
      {
        const unsigned int next = state.load_step + 1;
        if (setup.n_steps > 1)
          log.say("Load step " + std::to_string(next) + " of " + std::to_string(setup.n_steps) +
                  ", t = " + rounded(double(next) / setup.n_steps, 6));
        set_loads(next);
        if (solve())
        {
          state.load_step = next;
          state.time_in_load_step = 0;
          return record(0);
        }
        // Before any growth, this is what it would be without.
        if (state.n_steps == 0 && !balance.message.empty())
          throw InputError(balance.message);
        end_by_failure(next, state.n_steps > 0);
        if (!shown)
          take_snapshot();
      }

      /// Whether the energy is the checkpoint's, or differs as a later release may make it differ.
      bool has_come_back() const
      {
        const double expected = checkpoint->strain_energy;
        const double change = std::abs(body.strain_energy() - expected) / (expected + 1e-300);

        // Solving again takes the cohesion from faces that opened late in the last solve.
        const bool has_contact = bool(setup.body.contact);
        const double slack = has_contact                         ? 1e-2
                             : setup.solver.method == Method::ms ? 0
                                                                 : 100 * setup.solver.tolerance;
        if (change <= std::max(1e-4, slack))
          return true;
        if (!checkpoint->is_of_release_1_1 ||
            !(has_contact || checkpoint->has_same_files || change < 0.05))
          return false;
        log.warn(
            "The checkpoint is of release 1.1, whose rigid faces gave way and whose loads were "
            "sampled in each cell. The strain energy of its state differs by " +
            rounded(100 * change) + "% now, and the traces that have grown are kept.");
        return true;
      }

      void resume()
      {
        log.say("Going on from growth step " + std::to_string(state.n_steps) + " in load step " +
                std::to_string(state.load_step) + ", by the checkpoint");
        increments.tracks = checkpoint->tracks;
        body.data().now->equilibrium->restore(checkpoint->faces);
        set_loads(state.load_step);
        if (!solve() && balance.outcome == Balance::Outcome::not_converged)
          throw InputError(setup.output.directory + "/" + Checkpoint::file_name +
                           ": the solver did not converge on the state of this checkpoint, and "
                           "left a residual of " +
                           rounded(balance.report.residual) + ". Raise Solver/Max iterations.");
        if (!balance.is_found() || !has_come_back())
          throw InputError(setup.output.directory + "/" + Checkpoint::file_name +
                           ": the state of this checkpoint does not come back, so a file of the "
                           "case has changed. Set Growth/Resume = false to start again.");
        take_snapshot();
        state = checkpoint->state;
        output.steps().resume(checkpoint->table);
        checkpoint.reset();
      }

      GrowthPlan plan_step()
      {
        log.begin("analysis", "choosing the tips that grow");
        return increments.plan(body.displacement(), tips, time_left());
      }

      void grow(GrowthPlan plan)
      {
        const Stopwatch watch;
        const FractureNetwork<2> before = body.network();
        const TipScreen screen_before = screen;
        ArrestSearch search(increments, before, plan);
        GrownTraces grown = extend_traces(before, plan.advances());
        body.set_fractures(grown.fractures);
        rebuilt_fraction = body.rebuilt_fraction();
        while (solve() && (search.revise(plan, grown, tips) ||
                           increments.fit_to_time(plan, grown, tips, time_left())))
        {
          grown = extend_traces(before, plan.advances());
          body.revise_fractures(grown.fractures);
          screen = screen_before;
          rebuilt_fraction += body.rebuilt_fraction();
        }

        if (balance.outcome != Balance::Outcome::not_converged)
          add_segments(plan, grown);
        if (!balance.is_found())
        {
          end_by_failure(state.load_step, true);
          body.revise_fractures(before.fractures());
          body.data().adopt(shown->displacement);
          return;
        }
        pass_time(increments.accept(plan, grown, tips), plan);
        record(plan.moves.size());
        state.seconds_in_steps += mpi::max(watch.elapsed(), communicator);
      }

      void add_segments(const GrowthPlan &plan, const GrownTraces &grown)
      {
        ++state.n_steps;
        state.rebuilt_fractions += rebuilt_fraction;
        state.fractures = grown.fractures;
        for (std::size_t i = 0; i < plan.moves.size(); ++i)
        {
          const GrowthPlan::Move &move = plan.moves[i];
          state.segments.push_back({state.n_steps, move.tip.fracture, move.tip.point,
                                    grown.segments[i].end, move.kink.intensity, move.loading,
                                    move.tip.is_reliable, grown.segments[i].is_joined});
        }
      }

      void end_by_failure(const unsigned int load_step, const bool has_grown)
      {
        ending = has_grown && balance.outcome == Balance::Outcome::broken ? Ending::broken
                                                                          : Ending::failed;
        if (ending == Ending::broken)
          log.say("Broken: " +
                  (balance.contact ? describe_runaway(*balance.contact)
                                   : balance.message.substr(0, balance.message.find(" Hold it"))) +
                  " The results are those of the last state in balance.");
        else if (balance.contact)
          log.warn(describe(*balance.contact, load_step) +
                   " The results are those of the last state in balance.");
        else if (shown)
          log_report(setup.solver, balance.report, log, "the last state in balance");
        else
          log_report(setup.solver, balance.report, log);
      }

      Solution<2> solution(const std::size_t n_moves) const
      {
        const bool has_failed = ending == Ending::failed;
        Solution<2> result{body.displacement(),
                           state.load_step,
                           shown->balance.report.iterations,
                           {!has_failed, state.iterations,
                            (has_failed ? balance : shown->balance).report.residual},
                           shown->n_coarse_unknowns};
        if (shown->balance.contact)
          result.contact = {shown->shares, shown->balance.contact->newton_steps, state.newton_steps,
                            has_failed ? balance.contact : std::nullopt};
        result.error_energy = shown->error_energy;
        const auto moved = state.segments.end() - n_moves;
        result.frame = state.load_step + state.n_steps;
        result.figures = {{"growth_step", state.n_steps},
                          {"added_length", n_moves > 0 ? state.length_since(state.n_steps) : 0},
                          {"grown_length", state.length_since(0)},
                          {"moved_tips", n_moves},
                          {"unreliable_tips",
                           std::count_if(moved, state.segments.end(),
                                         [](const auto &segment) { return !segment.is_reliable; })},
                          {"rebuilt_fraction", n_moves > 0 ? rebuilt_fraction : 0},
                          {"time", state.time}};
        return result;
      }

      /// Adds the present state to the series, and makes it the one to go on from.
      void record(const std::size_t n_moves)
      {
        log.begin("analysis", "computing the energy");
        take_snapshot();
        StepResults<2> step{body.system(), solution(n_moves), body.strain_energy()};

        step.reactions = body.displacement().reactions();
        step.probes = body.displacement().at(setup.output.probes);
        const bool has_files = setup.output.write_fields &&
                               (n_moves == 0 || state.n_steps % setup.growth.output_interval == 0);
        if (has_files)
        {
          step.openings = compute_openings(body.displacement());
          step.tips = compute_stress_intensity(body.displacement());
        }
        if (n_moves > 0)
          log.say("Growth step " + std::to_string(state.n_steps) + ": " + std::to_string(n_moves) +
                  (n_moves == 1 ? " tip adds " : " tips add ") +
                  rounded(state.length_since(state.n_steps)) + "; " +
                  rounded(100 * rebuilt_fraction, 3) + "% set up again, " +
                  (balance.contact
                       ? std::to_string(balance.contact->newton_steps) + " Newton steps, "
                       : "") +
                  std::to_string(balance.report.iterations) + " iterations" +
                  (state.time > 0 ? "; time " + rounded(state.time) : ""));

        log.begin("output", "writing");
        output.steps().add(step, has_files);
        FaceMemory faces = body.data().now->equilibrium->record();
        faces.erase(std::remove_if(faces.begin(), faces.end(),
                                   [&](const PatchMemory<2> &patch)
                                   { return !body.system().data().space.mesh.owns(patch.cell); }),
                    faces.end());
        ResultFolder folder(output.steps().directory(), communicator);
        write_growth_files(state, folder);
        Checkpoint{state, increments.tracks, std::move(faces), output.steps().table(),
                   step.strain_energy}
            .write(setup, folder);
        folder.commit();
      }

      void finish()
      {
        report_growth(state, *ending, increments, setup.grid, output, log);
        Solution<2> last = solution(0);
        last.history = history;
        last.frame = std::min<std::size_t>(last.frame, output.steps().table().rows.size());
        const StepResults<2> step = analyse(setup, body.system(), std::move(last), log);
        warn_of_limits(step, log);
        write_growth_files(state, output.files());
        if ((ending == Ending::arrested || ending == Ending::broken) &&
            mpi::rank(communicator) == 0)
          output.files().outdate(Checkpoint::file_name);
        output.steps().complete(step);
        output.finish(step);
      }

      const Case<2> &setup;
      MPI_Comm communicator;
      Log &log;
      Increments increments;
      RunOutput<2> output;
      std::optional<Checkpoint> checkpoint;
      GrowthState state;
      GrowingBody body;

      /// Of the last solve.
      Balance balance;
      History history;
      Increments::Tips tips;
      TipScreen screen;

      /// The last state in balance, or else what the first solve has left.
      std::optional<Snapshot> shown;

      /// In the last step, with its revisions.
      double rebuilt_fraction = 0;

      std::optional<Ending> ending;
    };
  } // namespace

  template <int dim>
  bool simulate_growth(const Case<dim> &setup, MPI_Comm communicator, Log &log)
  {
    if constexpr (dim == 2)
    {
      refuse_what_cannot_grow(setup);
      return GrowthRun(setup, communicator, log).run();
    }
    else
      throw InputError("Growth/Toughness: fractures grow in 2D only.");
  }

  template bool simulate_growth(const Case<2> &, MPI_Comm, Log &);
  template bool simulate_growth(const Case<3> &, MPI_Comm, Log &);
} // namespace msxfem
