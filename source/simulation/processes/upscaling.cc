#include "io/output/fields.h"
#include "io/output/stiffness_report.h"
#include "simulation/processes/process.h"

namespace msxfem
{
  namespace
  {
    template <int dim>
    class Upscaling : public Process<dim>
    {
    public:
      explicit Upscaling(Run<dim> &run)
          : run(run), cases(run.setup.grid, run.setup.upscaling), means(run.state.load_cases)
      {
        const auto warn_of_pressures = [&](const auto &items, const std::string &section)
        {
          if (std::any_of(items.begin(), items.end(),
                          [](const auto &item) { return item.pressure.value_or(0) != 0; }))
            run.log.warn(section + "/File: its pressures have no effect with Upscaling/Sides.");
        };
        warn_of_pressures(run.setup.fractures, "Fractures");
        warn_of_pressures(run.setup.voids.cavities, "Cavities");
      }

      void prepare(Body<dim> &body) const override { body = cases.prepare(std::move(body)); }

      bool begin_step() override
      {
        const int k = means.size();
        if (k == cases.size)
          return false;
        run.step_in_hand = k + 1;
        run.log.say("Load case " + component_names(dim)[k]);
        run.model->set_loads(cases.loads(k));
        if (k + 1 == cases.size)
          run.study.expect_last();
        return true;
      }

      bool end_step() override
      {
        run.log.begin("analysis", "averaging stress and strain");
        means.push_back(cases.measure(means.size(), run.last, *run.model));
        log_solve(run);
        if (int(++run.state.load_step) == cases.size)
        {
          effective = cases.result(means);
          run.ending = effective->report.converged ? Ending::complete : Ending::failed;
        }
        return true;
      }

      void resume() override { run.model->set_loads(cases.loads(means.size() - 1)); }

      void report(StepResult<dim> &result) override
      {
        result.t = 1;
        result.effective = effective;
        if (!effective)
          return;
        result.report = effective->report;
        log_stiffness(*effective, run.log);
      }

    private:
      Run<dim> &run;
      const LoadCases<dim> cases;
      std::vector<typename LoadCases<dim>::Means> &means;
      std::optional<EffectiveStiffness<dim>> effective;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Process<dim>> make_upscaling(Run<dim> &run)
  {
    return std::make_unique<Upscaling<dim>>(run);
  }

  template std::unique_ptr<Process<2>> make_upscaling(Run<2> &);
  template std::unique_ptr<Process<3>> make_upscaling(Run<3> &);
} // namespace msxfem
