#pragma once

#include "support/problem.h"

#include <iostream>

/// Property tests run on seeded networks that are made to be awkward. MSXFEM_SEEDS=N tries N times
/// as many.
namespace msxfem::testing
{
  template <int dim>
  constexpr int n_cells = dim == 2 ? 12 : 5;

  inline int seed_count(const int usual)
  {
    const char *factor = std::getenv("MSXFEM_SEEDS");
    return usual * (factor ? std::atoi(factor) : 1);
  }

  /// Checks the worst value of `measure(grid, fractures)` over the networks.
  template <int dim, typename Measure>
  void check_networks(const std::string &what, const double bound, const int n_seeds,
                      const Measure &measure)
  {

    double worst = 0;
    for (int seed = 0; seed < seed_count(n_seeds); ++seed)
    {
      const int n_fractures = dim == 2 ? 2 + seed % 13 : 1 + seed % 4;
      const Grid<dim> grid = cube<dim>(0, 1, n_cells<dim>);
      const std::vector<Fracture<dim>> fractures =
          awkward_network<dim>(seed, n_fractures, n_cells<dim>);
      if (refusal([&] { FractureNetwork<dim>(grid, fractures); }).find("outside the box") !=
          std::string::npos)
        continue;
      if (dim == 3 && (seed + seed / 4) % 2 == 1)
        tip_enrichment = TipEnrichment::asymptotic;
      const double value = measure(grid, fractures);
      tip_enrichment = TipEnrichment::automatic;
      if (!(value < bound))
        std::cerr << what << ", seed " << seed << ": " << value << '\n';
      worst = value <= worst || std::isnan(worst) ? worst : value;
    }
    check_below(std::to_string(dim) + "D, " + what, worst, bound);
  }
} // namespace msxfem::testing
