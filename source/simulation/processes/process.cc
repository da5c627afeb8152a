#include "simulation/processes/process.h"

#include "io/output/log/contact_log.h"

namespace msxfem
{
  template <int dim>
  void end_in_last_balance(Run<dim> &run, const bool has_grown)
  {
    const BalanceReport<dim> &last = run.last;
    Assert(!last.is_found(), dealii::ExcInternalError());
    const std::string kept = "the last state in balance";
    run.ending = Ending::failed;
    if (has_grown && last.outcome == BalanceReport<dim>::Outcome::broken)
    {
      run.ending = Ending::broken;
      run.log.say(
          "Broken: " +
          (last.imbalance ? last.imbalance->cause() : describe_leaving_block(*last.contact)) +
          " The results are those of " + kept + ".");
    }
    else if (last.imbalance)
      throw UnbalancedLoads(*last.imbalance);
    else if (!last.contact && run.shown)
      log_report(run.setup.solver, last.report, run.log, kept);
    else if (!last.contact)
      log_report(run.setup.solver, last.report, run.log);
    else
    {
      const double share = has_grown ? 0 : last.contact->load_fraction;
      if (!has_grown)
        run.model->keep_attempt();
      run.log.warn(describe(*last.contact, run.step_in_hand) + " The results are those of " +
                   (share > 0               ? kept + ", at " + percent(share) + " of that step"
                    : has_grown             ? kept
                    : run.step_in_hand <= 1 ? "the start"
                                            : "step " + std::to_string(run.step_in_hand - 1)) +
                   ".");
    }
  }

  template <int dim>
  void log_solve(Run<dim> &run)
  {
    if (const auto &contact = run.last.contact)
    {
      const ContactShares shares = run.model->equilibrium().shares();
      run.log.say("Contact: " + percent(shares.open) + " open, " + percent(shares.slip) +
                  " slipping and " + percent(shares.stick) + " stuck, after " +
                  std::to_string(contact->newton_steps) + " Newton steps and " +
                  std::to_string(contact->linear_iterations) + " iterations");
      return;
    }
    log_report(run.setup.solver, run.last.report, run.log);
  }

  template void end_in_last_balance(Run<2> &, bool);
  template void end_in_last_balance(Run<3> &, bool);
  template void log_solve(Run<2> &);
  template void log_solve(Run<3> &);
} // namespace msxfem
