#include "io/output/number_text.h"
#include "simulation/processes/process.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    class LoadSteps : public Process<dim>
    {
    public:
      explicit LoadSteps(Run<dim> &run) : run(run), setup(run.setup), done(run.state.load_step) {}

      bool begin_step() override
      {
        if (done == setup.n_steps)
          return false;
        const unsigned int step = run.step_in_hand = done + 1;
        if (setup.n_steps > 1)
          run.log.say("Load step " + std::to_string(step) + " of " + std::to_string(setup.n_steps) +
                      ", t = " + rounded(double(step) / setup.n_steps, 6));
        Loads<dim> loads = loads_of(step);
        if (loads.time_step == 0)
          loads.time_step = 1. / setup.n_steps;
        run.model->set_loads(std::move(loads));
        if (step == setup.n_steps)
          run.study.expect_last();
        return true;
      }

      bool end_step() override
      {
        const bool grows = bool(setup.growth.toughness);
        if (!run.last.is_found())
        {
          if (grows || run.last.contact || run.last.imbalance)
          {
            end_in_last_balance(run, run.state.growth.n_steps > 0);
            return false;
          }
          run.model->keep_attempt();
          run.ending = Ending::failed;
        }
        log_solve(run);
        if (++done == setup.n_steps && !grows && !run.ending)
          run.ending = Ending::complete;
        return true;
      }

      void resume() override
      {
        Loads<dim> loads = loads_of(done);
        loads.time_step = 0;
        run.model->set_loads(std::move(loads));
      }

      void report(StepResult<dim> &result) override { result.t = double(done) / setup.n_steps; }

    private:
      Loads<dim> loads_of(const unsigned int step) const
      {
        run.log.begin("assembly", "computing the loads");
        Loads<dim> loads;
        mpi::share_errors(run.communicator,
                          [&] {
                            loads = step == setup.n_steps
                                        ? setup.loads
                                        : setup.loads_at(double(step) / setup.n_steps);
                          });
        return loads;
      }

      Run<dim> &run;
      const Case<dim> &setup;
      unsigned int &done;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Process<dim>> make_load_steps(Run<dim> &run)
  {
    return std::make_unique<LoadSteps<dim>>(run);
  }

  template std::unique_ptr<Process<2>> make_load_steps(Run<2> &);
  template std::unique_ptr<Process<3>> make_load_steps(Run<3> &);
} // namespace msxfem
