#include "evolution/upscaling/load_cases.h"

#include "evolution/model.h"
#include "evolution/upscaling/means.h"
#include "evolution/upscaling/voigt.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    IndexBox<dim> cells_between(const std::array<Point<dim>, 2> &corners, const Grid<dim> &grid)
    {
      IndexBox<dim> cells;
      for (int axis = 0; axis < dim; ++axis)
      {
        const double lower = std::round(grid.to_local(corners[0])[axis] / grid.spacing(axis));
        const double upper = std::round(grid.to_local(corners[1])[axis] / grid.spacing(axis));
        if (!(lower >= 0 && lower < upper && upper <= grid.n_cells[axis]))
          throw InputError(std::string("Upscaling/Window: it holds no cell along ") + "xyz"[axis] +
                           ", or leaves the box. Give its lower corner and then its upper one.");
        cells.lower[axis] = lower;
        cells.upper[axis] = upper;
      }
      return cells;
    }

    /// By the pivots of Gauss's elimination.
    template <typename Matrix>
    bool is_positive_definite(Matrix matrix)
    {
      const std::size_t n = matrix.size();
      double largest = 0;
      for (std::size_t k = 0; k < n; ++k)
        largest = std::max(largest, matrix[k][k]);
      for (std::size_t k = 0; k < n; ++k)
      {
        if (!(matrix[k][k] > 1e-12 * largest))
          return false;
        for (std::size_t i = k + 1; i < n; ++i)
          for (std::size_t j = k + 1; j < n; ++j)
            matrix[i][j] -= matrix[i][k] * matrix[k][j] / matrix[k][k];
      }
      return true;
    }
  } // namespace

  template <int dim>
  LoadCases<dim>::LoadCases(const Grid<dim> &grid, const UpscalingSettings<dim> &settings)
      : grid(grid), has_tractions(settings.sides == UpscalingSides::traction),
        window(settings.window ? cells_between(*settings.window, grid) : grid.cells())
  {
    if (settings.sides == UpscalingSides::none)
      throw InputError("Upscaling/Sides must be displacement or traction.");
  }

  template <int dim>
  void LoadCases<dim>::seal_rim(Body<dim> &body) const
  {
    const Point<dim> lower = grid.node(window.lower) / 2;
    const Point<dim> upper = (grid.node(window.upper) + grid.node(grid.n_cells)) / 2;
    for (Field<dim> *joint : {&body.normal_stiffness, &body.shear_stiffness})
      *joint =
          [lower, upper, grid = grid, own = *joint, rock = body.stiffness](const Point<dim> &point)
      {
        const double given = own ? own(point) : 0;
        const Point<dim> local = grid.to_local(point);
        const double h = grid.smallest_spacing();
        for (int axis = 0; axis < dim; ++axis)
          if (local[axis] < lower[axis] - 1e-6 * h || local[axis] > upper[axis] + 1e-6 * h)
            return std::max(given, rock(grid.to_user(grid.centre(grid.cell_at(local)))).norm() / h);
        return given;
      };
  }

  template <int dim>
  Body<dim> LoadCases<dim>::prepare(Body<dim> body) const
  {
    if (body.contact)
      throw InputError("Upscaling/Sides: a body with Fractures/Contact is not linear, and has no "
                       "effective stiffness.");
    for (auto &side : body.is_fixed)
      side.fill(!has_tractions);
    if (has_tractions && has_window())
      seal_rim(body);
    return body;
  }

  template <int dim>
  SymmetricTensor<2, dim> LoadCases<dim>::prescribed(const int k) const
  {
    return has_tractions ? 1e6 * voigt_stress<dim>(k) : 1e-4 * voigt_strain<dim>(k);
  }

  template <int dim>
  Loads<dim> LoadCases<dim>::loads(const int k) const
  {
    const Tensor<2, dim> tensor = prescribed(k);
    const Point<dim> centre = (grid.lower + grid.upper) / 2;
    Loads<dim> result;
    result.has_own_pressures = false;
    for (int side = 0; side < 2 * dim; ++side)
      for (int c = 0; c < dim; ++c)
        if (has_tractions)
          result.traction[side][c] = [value = (side % 2 == 0 ? -1 : 1) * tensor[c][side / 2]](
                                         const Point<dim> &) { return value; };
        else
          result.displacement[side][c] = [row = tensor[c], centre](const Point<dim> &point)
          { return row * (point - centre); };
    return result;
  }

  template <int dim>
  typename LoadCases<dim>::Means
  LoadCases<dim>::measure(const int k, const BalanceReport<dim> &balance, Model<dim> &model) const
  {
    if (balance.imbalance)
      throw InputError(
          "Upscaling/Sides = traction: " + balance.imbalance->cause() +
          (has_window() ? " Leave a margin round Upscaling/Window on every side, give no "
                          "fracture there a stiffness of 0 in a column, or use Sides = "
                          "displacement."
                        : " Set an inner Upscaling/Window, give the fractures a Normal stiffness "
                          "and a Shear stiffness, or use Sides = displacement."));
    if (!balance.is_found())
      model.keep_attempt();
    const Displacement<dim> &solution = model.displacement();
    const Means means{mean_strain_in(solution, window),
                      has_tractions && !has_window() ? prescribed(k)
                                                     : mean_stress_in(solution, window),
                      balance.report};

    // The ratio of stress to strain would be that of the solver's errors.
    if (const auto &reached = has_tractions ? means.stress : means.strain;
        balance.is_found() && reached.norm() < 1e-5 * prescribed(k).norm())
      throw InputError(
          "Upscaling/Window: no load reaches it, since fractures cut it loose. Make it "
          "larger, or give the fractures a Normal stiffness and a Shear stiffness.");
    return means;
  }

  template <int dim>
  EffectiveStiffness<dim> LoadCases<dim>::result(const std::vector<Means> &means) const
  {
    AssertDimension(int(means.size()), size);
    EffectiveStiffness<dim> result;
    result.window = {grid.to_user(grid.node(window.lower)), grid.to_user(grid.node(window.upper))};
    result.report.converged = true;
    SymmetricTensor<4, dim> strains;
    SymmetricTensor<4, dim> stresses;
    for (int k = 0; k < size; ++k)
    {
      const auto &[strain, stress, report] = means[k];
      strains += outer_product(result.mean_strains[k] = strain, voigt_stress<dim>(k));
      stresses += outer_product(result.mean_stresses[k] = stress, voigt_stress<dim>(k));
      result.report = {result.report.converged && report.converged,
                       result.report.iterations + report.iterations,
                       std::max(result.report.residual, report.residual)};
    }
    const SymmetricTensor<4, dim> map = stresses * invert(strains);
    SymmetricTensor<4, dim> transposed;
    for (int k = 0; k < size; ++k)
      transposed += outer_product(voigt_stress<dim>(k), map * voigt_strain<dim>(k));

    result.tensor = (map + transposed) / 2.;
    result.asymmetry = (map - transposed).norm() / (map + transposed).norm();
    if (result.report.converged && !is_positive_definite(result.stiffness()))
      throw InputError(
          std::string("Upscaling: the mean stresses and strains give no positive definite "
                      "stiffness, since the rock carries no load in some direction. ") +
          (has_window() ? "Make Upscaling/Window larger, or give" : "Give") +
          " the fractures a Normal stiffness and a Shear stiffness.");
    return result;
  }

  template class LoadCases<2>;
  template class LoadCases<3>;
} // namespace msxfem
