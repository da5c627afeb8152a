#include "io/output/log/contact_log.h"

#include "io/output/number_text.h"

#include <iomanip>
#include <sstream>

namespace msxfem
{
  std::string percent(const double share)
  {
    return std::to_string(std::lround(100 * share)) + "%";
  }

  std::string describe(const NewtonStep &step)
  {
    std::ostringstream line;
    line << "  Newton " << std::setw(2) << step.number << ": residual " << std::scientific
         << std::setprecision(1) << step.residual << ", " << std::setw(2) << step.linear_iterations
         << " iterations, " << percent(step.rebuilt_fraction) << " set up again; "
         << percent(step.shares.open) << " open, " << percent(step.shares.slip) << " slipping";
    if (step.length < 1)
      line << "; length " << rounded(step.length);
    if (step.load_fraction < 1)
      line << "; cut to " << percent(step.load_fraction) << " of the step";
    return line.str();
  }

  template <int dim>
  std::string describe(const ContactReport<dim> &report, const unsigned int step)
  {
    std::ostringstream text;
    text.precision(8);
    const std::string when = step > 0 ? "load step " + std::to_string(step) : "the in-situ state";
    if (report.outcome == ContactReport<dim>::Outcome::no_equilibrium)
      text << "There is no equilibrium in " << when << ": the block round ("
           << report.block_centroid << "), of " << (dim == 2 ? "area " : "volume ")
           << rounded(report.block_volume)
           << ", slides or falls away. Friction cannot hold it under these loads.";
    else
      text << "The solver stalled in " << when << ", at a residual of " << rounded(report.residual)
           << " after " << percent(report.load_fraction)
           << " of the step, and did not converge. The statics of the blocks show no collapse, so "
              "there may be a solution. Raise Solver/Tolerance, Solver/Max iterations or "
              "Loads/Steps, or try "
              "Method = direct.";
    return text.str();
  }

  template <int dim>
  std::string describe_leaving_block(const ContactReport<dim> &report)
  {
    std::ostringstream text;
    text.precision(8);
    text << "The block round (" << report.block_centroid << ") slides or falls away.";
    return text.str();
  }

  template std::string describe(const ContactReport<2> &, unsigned int);
  template std::string describe(const ContactReport<3> &, unsigned int);
  template std::string describe_leaving_block(const ContactReport<2> &);
  template std::string describe_leaving_block(const ContactReport<3> &);
} // namespace msxfem
