#pragma once

#include "io/output/json.h"
#include "io/output/log.h"
#include "io/output/result_folder.h"

#include <msxfem/analysis/errors.h>
#include <msxfem/analysis/openings.h>
#include <msxfem/analysis/stress_intensity.h>
#include <msxfem/analysis/stress_measures.h>
#include <msxfem/contact/contact_solver.h>

#include <optional>

namespace msxfem
{
  /// summary.json, put together part by part.
  class Summary
  {
  public:
    Summary();

    void add(const std::string &name, Json value) { members.emplace_back(name, std::move(value)); }
    void add_unknowns(const UnknownCounts &counts, int n_coarse);
    void add_solver(const SolverSettings &settings, const SolverReport &report,
                    unsigned int newton_steps = 0, std::optional<double> error_estimate = {});

    template <int dim>
    void add_contact(const ContactShares &shares, const std::optional<ContactReport<dim>> &failure);

    template <int dim>
    void add_fractures(const FractureNetwork<dim> &network, unsigned int n_free_blocks,
                       const Openings<dim> &openings);
    template <int dim>
    void add_errors(const ErrorNorms<dim> &errors);
    template <int dim>
    void add_probes(const std::vector<dealii::Point<dim>> &points,
                    const std::vector<Sample<dim>> &samples,
                    const std::vector<StressMeasures<dim>> &measures = {});
    template <int dim>
    void add_box(const Grid<dim> &grid);
    template <int dim>
    void add_reactions(const std::array<dealii::Tensor<1, dim>, 2 * dim> &reactions);
    template <int dim>
    void add_tips(const FractureNetwork<dim> &network,
                  const std::vector<StressIntensity<dim>> &tips);

    /// Adds the log's warnings and times and the peak memory, and writes the file. Collective.
    void write(Log &log, ResultFolder &folder);

  private:
    Json::Members members;
  };
} // namespace msxfem
