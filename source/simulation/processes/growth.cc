#include "evolution/growth/arrest_search.h"
#include "evolution/growth/tip_screen.h"
#include "io/output/log/contact_log.h"
#include "io/output/number_text.h"
#include "io/output/run_summary.h"
#include "simulation/processes/process.h"

namespace msxfem
{
  namespace
  {
    /// If more of the grown length hangs on the mesh, the run warns.
    constexpr double tolerable_share = 0.25;

    class Growth : public Process<2>
    {
    public:
      explicit Growth(Run<2> &run)
          : run(run), settings(run.setup.growth), record(run.state.growth),
            increments(settings, run.setup.grid)
      {
        if (increments.increment() < 0.99 * run.setup.grid.smallest_spacing())
          run.log.warn("Growth/Increment is shorter than a cell, which resolves no more and takes "
                       "more steps.");
        record.fractures = run.setup.fractures;
      }

      bool begin_step() override
      {
        // A step lasts until its results are out.
        if (watch)
          record.seconds_in_steps +=
              mpi::max(std::exchange(watch, {})->elapsed(), run.communicator);
        record.n_moved_tips = 0;
        record.rebuilt_fraction = 0;
        if (run.state.load_step == 0)
          return false;
        if (std::exchange(screened_load_step, run.state.load_step) != run.state.load_step)
        {
          screen.forget();
          find_tips();
        }
        run.log.begin("analysis", "choosing the tips that grow");
        GrowthPlan plan = increments.plan(run.model->displacement(), tips, time_left());
        if (plan.moves.empty())
        {
          pass_time(plan, {}, {});
          record.time_in_load_step = 0;
          return false;
        }
        if (record.n_steps >= settings.max_steps)
        {
          run.ending = Ending::limit;
          return false;
        }
        watch.emplace();
        step.emplace(*this, std::move(plan));
        run.model->set_fractures(step->grown.fractures);
        return true;
      }

      bool revise() override
      {
        record.rebuilt_fraction += run.model->rebuilt_fraction;
        find_tips();
        if (!step->search.revise(step->plan, step->grown, tips) &&
            !increments.fit_to_time(step->plan, step->grown, tips, time_left()))
          return false;
        step->grown = extend_traces(step->network, step->plan.advances());
        run.model->revise_fractures(step->grown.fractures);
        screen = step->screen;
        return true;
      }

      bool end_step() override
      {
        const bool is_found = run.last.is_found();
        if (!is_found)
          record.rebuilt_fraction += run.model->rebuilt_fraction;
        if (run.last.outcome != BalanceReport<2>::Outcome::not_converged)
          add_segments();
        if (is_found)
        {
          pass_time(step->plan, step->grown, tips);
          log_step();
        }
        else
        {
          end_in_last_balance(run, true);
          run.model->take_back(step->network.fractures(), step->displacement);
        }
        step.reset();
        return is_found;
      }

      void resume() override
      {
        increments.tracks = run.state.tracks;

        // The in-situ state needs the fractures as they were.
        if (run.setup.in_situ && record.n_steps > 0)
          run.model->set_fractures(record.fractures);
      }

      void report(StepResult<2> &result) override
      {
        record.increment = increments.increment();
        result.growth = &record;
        if (result.ending)
          conclude(*result.ending);
      }

      Run<2>::Voice voice() const override { return Run<2>::Voice::quiet; }

    private:
      /// The step that is being tried, and what there was before it.
      struct Step
      {
        Step(const Growth &growth, GrowthPlan planned)
            : network(growth.run.model->network()), displacement(growth.run.model->displacement()),
              screen(growth.screen), plan(std::move(planned)),
              search(growth.increments, network, plan),
              grown(extend_traces(network, plan.advances()))
        {
        }

        const FractureNetwork<2> network;

        /// It outlives its system, so only its values may be read.
        const Displacement<2> displacement;
        const TipScreen screen;

        GrowthPlan plan;
        ArrestSearch search;
        GrownTraces grown;
      };

      void find_tips()
      {
        run.log.begin("analysis", "computing stress intensity factors");
        tips = screen.candidates(run.model->displacement(), increments);
      }

      double time_left() const { return settings.subcritical.duration - record.time_in_load_step; }

      /// A step that was planned to use up the time, and nearly did, counts as having done so.
      void pass_time(const GrowthPlan &plan, const GrownTraces &grown,
                     const Increments::Tips &after)
      {
        double time = increments.accept(plan, grown, after);
        run.state.tracks = increments.tracks;
        if (time > 0.98 * time_left() ||
            (plan.moves.empty() && settings.subcritical.index > 0 && std::isfinite(time_left())))
          time = time_left();
        record.time += time;
        record.time_in_load_step =
            time == time_left() ? settings.subcritical.duration : record.time_in_load_step + time;
      }

      void add_segments()
      {
        ++record.n_steps;
        record.rebuilt_fractions += record.rebuilt_fraction;
        record.fractures = step->grown.fractures;
        record.n_moved_tips = step->plan.moves.size();
        for (std::size_t i = 0; i < record.n_moved_tips; ++i)
        {
          const GrowthPlan::Move &move = step->plan.moves[i];
          const auto &segment = step->grown.segments[i];
          record.segments.push_back({record.n_steps, move.tip.fracture, move.tip.point, segment.end,
                                     move.kink.intensity, move.loading, move.tip.is_reliable,
                                     segment.is_joined});
        }
      }

      void log_step() const
      {
        const BalanceReport<2> &balance = run.last;
        run.log.say("Growth step " + std::to_string(record.n_steps) + ": " +
                    std::to_string(record.n_moved_tips) +
                    (record.n_moved_tips == 1 ? " tip adds " : " tips add ") +
                    rounded(record.length_since(record.n_steps)) + "; " +
                    rounded(100 * record.rebuilt_fraction, 3) + "% set up again, " +
                    (balance.contact
                         ? std::to_string(balance.contact->newton_steps) + " Newton steps, "
                         : "") +
                    std::to_string(balance.report.iterations) + " iterations" +
                    (record.time > 0 ? "; time " + rounded(record.time) : ""));
      }

      /// What went by unreliable factors, and half a cell for each place where a tip came to rest
      /// or broke a bridge.
      double uncertain_length(const bool is_at_rest) const
      {
        const double half_cell = std::sqrt(run.setup.grid.cell_volume()) / 2;
        double sum = 0;
        for (const GrowthRecord::Segment &segment : record.segments)
          if (!segment.is_reliable)
            sum += segment.start.distance(segment.end);
          else if (segment.is_joined)
            sum += half_cell;
        for (const Increments::Track &track : increments.tracks)
          sum += is_at_rest && track.has_grown ? half_cell : 0;
        return std::min(sum, record.length_since(0));
      }

      void conclude(const Ending ending)
      {
        const double length = record.length_since(0);
        record.uncertain_length = uncertain_length(ending == Ending::complete);
        run.log.say(std::string("Growth: ") + name_of(ending) + " after " +
                    std::to_string(record.n_steps) + " steps, which added " + rounded(length) +
                    ". Of " + std::to_string(record.segments.size()) + " advances, " +
                    std::to_string(record.n_unreliable(record.segments.size())) +
                    " went by factors for which the mesh is too coarse.");
        if (record.uncertain_length > tolerable_share * length)
          run.log.warn("The grown length may not have settled: " +
                       percent(record.uncertain_length / length) +
                       " of it grew where the mesh is too coarse for the stress intensity factors, "
                       "or lies within half a cell of where a tip stopped. Run it again with twice "
                       "the Mesh/Cells, and compare.");
        if (ending == Ending::limit)
          run.log.say("Tips would grow on. Run it again with more Growth/Max steps, and it goes on "
                      "from here.");
      }

      Run<2> &run;
      const GrowthSettings<2> &settings;
      GrowthRecord &record;
      Increments increments;

      /// Of the last equilibrium. The screen holds for the loads of one step.
      Increments::Tips tips;
      TipScreen screen;
      unsigned int screened_load_step = 0;

      std::optional<Step> step;
      std::optional<Stopwatch> watch;
    };
  } // namespace

  std::unique_ptr<Process<2>> make_growth(Run<2> &run)
  {
    return std::make_unique<Growth>(run);
  }
} // namespace msxfem
