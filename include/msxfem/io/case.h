#pragma once

#include <msxfem/geometry/cavity.h>
#include <msxfem/geometry/fracture.h>
#include <msxfem/geometry/grid.h>
#include <msxfem/growth/settings.h>
#include <msxfem/solver/settings.h>
#include <msxfem/upscaling/settings.h>
#include <msxfem/xfem/model.h>
#include <msxfem/xfem/tip_enrichment.h>

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace msxfem
{
  template <int dim>
  struct OutputSettings
  {
    std::string directory = "output";
    std::vector<dealii::Point<dim>> probes;

    /// The basis functions of the coarse vertex nearest to each point are written.
    std::vector<dealii::Point<dim>> basis_functions;

    bool write_fields = true;
    bool export_system = false;

    /// The ends of the lines of lines.csv, and the points on each, which include the ends.
    std::vector<std::array<dealii::Point<dim>, 2>> lines = {};
    unsigned int n_line_points = 101;

    /// Whether stress intensity factors are computed for the output. Growth has its own.
    bool write_tips = true;
  };

  /// What chance has made of one set of a random network.
  struct DrawnSet
  {
    std::size_t count = 0;

    /// The length per area, or area per volume, that lies within the box.
    double density = 0;
  };

  /// Everything that a parameter file describes, checked and with its files read.
  template <int dim>
  struct Case
  {
    Grid<dim> grid;
    Index<dim> coarsening_ratio;
    std::vector<Fracture<dim>> fractures;

    /// Nodes within this distance of a tip get the tip functions, besides those of the tip's cell.
    double tip_radius = 0;

    Body<dim> body;
    Loads<dim> loads;

    /// Whether cell matrices come from FEValues on the hp element and not from the direct kernel.
    bool assemble_with_fe_values = false;

    SolverSettings solver;
    bool compare_with_fine_solution = false;
    OutputSettings<dim> output;

    /// A parameter file with every key, which repeats this run from any folder.
    std::string resolved_parameters;
    std::vector<std::string> warnings;

    /// Step k has the loads of t = k / n_steps, but the last takes `loads`. `loads_at` is needed
    /// for several steps only, and may throw InputError.
    unsigned int n_steps = 1;
    std::function<Loads<dim>(double t)> loads_at = {};

    GrowthSettings<dim> growth = {};

    /// With sides, the run finds the effective stiffness, and ignores the supports and the loads.
    UpscalingSettings<dim> upscaling = {};

    /// The cavities and the ground.
    Voids<dim> voids = {};

    TipEnrichment tip_enrichment = TipEnrichment::automatic;

    /// The loads on the rock before anything is done to it, if the case states them.
    std::optional<Loads<dim>> in_situ = {};

    /// Whether the rock first comes to rest under those, and results count from there.
    bool equilibrate = false;

    /// Whether a run of several steps goes on from the checkpoint of an interrupted one.
    bool resume = true;

    /// The sets of a random network, which are the last of `fractures`, in this order.
    std::vector<DrawnSet> drawn_sets = {};
  };

  /// Reads a parameter file and the files that it names. Each override has the form
  /// "Solver/Method=ims". Throws InputError.
  std::variant<Case<2>, Case<3>> read_case(const std::string &parameter_file,
                                           const std::vector<std::string> &overrides = {});

  /// A parameter file with every key, its default and its meaning.
  std::string default_parameters();

  /// The same as a Markdown page.
  std::string parameter_reference();
} // namespace msxfem
