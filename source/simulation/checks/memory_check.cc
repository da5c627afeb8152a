#include "simulation/checks/memory_check.h"

#include "base/memory.h"
#include "base/mpi.h"
#include "io/output/number_text.h"
#include "simulation/checks/memory_estimate.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  namespace
  {
    /// The share of the estimate that a run is sure to take. Fractures that cut the rock apart can
    /// halve a factor.
    template <int dim>
    double certain_share(const Case<dim> &setup)
    {
      return setup.solver.method == Method::direct || setup.compare_with_fine_solution ? 0.5 : 0.8;
    }

    std::string gigabytes(const double bytes)
    {
      return rounded(bytes / 1e9, 3) + " GB";
    }

    bool is_exceeded(const MemoryLimit &limit)
    {
      return limit.used + limit.added > limit.allowed;
    }

    bool is_per_process(const MemoryLimit &limit)
    {
      return limit.kind == MemoryLimit::Kind::address_space ||
             limit.kind == MemoryLimit::Kind::data;
    }

    /// "5 GB of memory, and the machine has 4 GB. "
    std::string shortage(const MemoryLimit &limit)
    {
      static constexpr const char *sources[] = {"the machine has ",
                                                "its container or job is given ",
                                                "ulimit -v allows ", "ulimit -d allows "};
      return gigabytes(limit.used + limit.added) + " of memory" +
             (is_per_process(limit) ? " in one process" : "") + ", and " +
             sources[int(limit.kind)] + gigabytes(limit.allowed) + ". ";
    }

    std::string way_to_more(const MemoryLimit &limit)
    {
      return is_per_process(limit) ? " Or raise the limit, or use more ranks."
                                   : " Or give it more memory, or more machines.";
    }
  } // namespace

  template <int dim>
  std::string memory_advice(const Case<dim> &setup, const bool is_cg_smaller)
  {
    const Method method = setup.solver.method;
    const int ratio =
        *std::max_element(setup.coarsening_ratio.begin(), setup.coarsening_ratio.end());
    std::string advice = "Use fewer Mesh/Cells";
    for (const auto &[helps, change] :
         {std::pair(!setup.fractures.empty(), "fewer fractures"),
          {setup.tip_radius > 0, "a smaller Fractures/Tip radius"},
          {dim == 3 && setup.tip_enrichment == TipEnrichment::four,
           "Fractures/Tip functions = asymptotic"},
          {(method == Method::direct || method == Method::ims) && is_cg_smaller,
           "Solver/Method = cg"},
          {method == Method::cg && setup.solver.smoother == Smoother::band,
           "Solver/Smoother = patch"},
          {method != Method::direct && ratio > (dim == 2 ? 32 : 3),
           "a smaller Solver/Coarsening ratio"},
          {method != Method::direct && setup.compare_with_fine_solution,
           "Solver/Compare with fine solution = false"},
          {setup.assemble_with_fe_values, "Solver/Assembly = direct"}})
      if (helps)
        advice += std::string(", or ") + change;
    return advice + '.';
  }

  template <int dim>
  void check_memory(const Case<dim> &setup, MPI_Comm communicator)
  {
    const auto limit_with = [&](const double rock_share)
    {
      return tightest_memory_limit(least_memory(setup, rock_share) / mpi::size(communicator),
                                   communicator);
    };
    MemoryLimit limit = limit_with(1);

    // Finding the rock takes time and memory, so it is done only where it decides.
    if (is_exceeded(limit) && !setup.voids.empty())
    {
      limit = limit_with(0);
      if (!is_exceeded(limit))
        limit = limit_with(estimate_rock_share(setup));
    }
    if (is_exceeded(limit))
      throw InputError("Mesh/Cells: these cells need at least " + shortage(limit) +
                       memory_advice(setup) + way_to_more(limit));
  }

  template <int dim>
  void check_memory(const Case<dim> &setup, const EnrichedSpace<dim> &space, Log &log)
  {
    MPI_Comm communicator = space.mesh().communicator();
    const double added = estimate_memory(setup, setup.solver.method, space.data());
    log.say("Estimated memory: " +
            gigabytes(current_memory(communicator) + mpi::sum(added, communicator)));
    const MemoryLimit limit = tightest_memory_limit(added, communicator);
    if (!is_exceeded(limit))
      return;

    const bool is_cg_smaller =
        mpi::sum(estimate_memory(setup, Method::cg, space.data()) - added, communicator) < 0;
    const std::string message = "With its fractures, this case needs about " + shortage(limit) +
                                memory_advice(setup, is_cg_smaller) + way_to_more(limit);
    if (limit.used + certain_share(setup) * limit.added > limit.allowed)
      throw InputError(message);
    log.warn(message);
  }

#define INSTANTIATE(dim)                                                                           \
  template void check_memory(const Case<dim> &, MPI_Comm);                                         \
  template void check_memory(const Case<dim> &, const EnrichedSpace<dim> &, Log &);                \
  template std::string memory_advice(const Case<dim> &, bool);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem
