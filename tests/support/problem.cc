#include "support/problem.h"

#include <msxfem/base/input_error.h>

namespace msxfem::testing
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Index<dim> filled(const int value)
    {
      Index<dim> index;
      index.fill(value);
      return index;
    }

    class Dice
    {
    public:
      Dice(const unsigned int seed, const int n_cells) : engine(seed), n_cells(n_cells) {}

      int below(const int n) { return engine() % n; }
      double uniform(const double low, const double high)
      {
        return low + (high - low) * engine() / 4294967296.;
      }

      /// On a grid line, a hair beside one, or anywhere.
      double coordinate(const int style, const double near)
      {
        const double value = near + uniform(-0.45, 0.45);
        const double line = std::round(value * n_cells) / n_cells;
        const double hair = uniform(-1, 1) * std::pow(10., -3 - below(9));
        return style == 0                    ? line
               : style == 1                  ? line + hair
               : style == 2 && below(2) == 0 ? line
                                             : value;
      }

      template <int dim>
      Point<dim> point(const int style, const Point<dim> &near)
      {
        Point<dim> result;
        for (int axis = 0; axis < dim; ++axis)
          result[axis] = coordinate(style, near[axis]);
        return result;
      }

    private:
      std::mt19937 engine;
      int n_cells;
    };
  } // namespace

  template <int dim>
  Problem<dim>::Problem(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures,
                        const Body<dim> &body, const Options &options)
      : Problem(FractureNetwork<dim>(grid, fractures), body, options)
  {
  }

  template <int dim>
  Problem<dim>::Problem(FractureNetwork<dim> given, const Body<dim> &body, const Options &options)
      : network(std::move(given)), mesh(network, filled<dim>(options.ratio), options.communicator),
        space(mesh, options.tip_radius, tip_enrichment),
        system(space, body, {options.use_fe_values}), wirebasket(system.take_wirebasket()),
        solution(space.map())
  {
  }

  template <int dim>
  Displacement<dim> Problem<dim>::solve(const Loads<dim> &loads, const SolverSettings &settings)
  {
    report = Solver(system.matrix(), wirebasket, settings)
                 .solve(system.right_hand_side(loads), solution);
    if (!report.converged)
      throw std::runtime_error("The solver did not converge.");
    return {system, loads, solution};
  }

  template <int dim>
  Grid<dim> cube(const double lower, const double upper, const int n)
  {
    Grid<dim> grid{{}, {}, filled<dim>(n)};
    for (int axis = 0; axis < dim; ++axis)
    {
      grid.lower[axis] = lower;
      grid.upper[axis] = upper;
    }
    return grid;
  }

  template <int dim>
  Fracture<dim> fracture(const std::vector<double> &coordinates)
  {
    Fracture<dim> result{std::vector<Point<dim>>(coordinates.size() / dim)};
    for (std::size_t i = 0; i < coordinates.size(); ++i)
      result.points[i / dim][i % dim] = coordinates[i];
    return result;
  }

  template <int dim>
  Body<dim> rock(const double young_modulus, const double poisson_ratio,
                 const std::vector<int> &fixed_sides)
  {
    Body<dim> body;
    body.stiffness = [c = isotropic_stiffness<dim>(young_modulus, poisson_ratio)](
                         const Point<dim> &) { return c; };
    for (const int side : fixed_sides)
      body.is_fixed[side].fill(true);
    return body;
  }

  template <int dim>
  Loads<dim> prescribed(const Field<dim, Tensor<1, dim>> &displacement)
  {
    Loads<dim> loads;
    for (auto &side : loads.displacement)
      for (int c = 0; c < dim; ++c)
        side[c] = [=](const Point<dim> &point) { return displacement(point)[c]; };
    return loads;
  }

  template <int dim>
  Loads<dim> remote(const SymmetricTensor<2, dim> &stress)
  {
    Loads<dim> loads;
    for (int side = 0; side < 2 * dim; ++side)
      for (int c = 0; c < dim; ++c)
        loads.traction[side][c] = constant<dim>((side % 2 == 0 ? -1 : 1) * stress[c][side / 2]);
    return loads;
  }

  template <int dim>
  Loads<dim> tension()
  {
    SymmetricTensor<2, dim> stress;
    stress[dim - 1][dim - 1] = 1;
    return remote(stress);
  }

  template <int dim>
  std::vector<Fracture<dim>> awkward_network(const unsigned int seed, const int n_fractures,
                                             const int n)
  {
    Dice dice(seed, n);
    const Point<dim> centre = cube<dim>(0, 0.5, 1).upper;
    std::vector<Fracture<dim>> network;
    while (int(network.size()) < n_fractures)
    {
      const int style = dice.below(4);
      const int relation = network.empty() ? -1 : dice.below(8);
      std::vector<Point<dim>> points = {dice.point(style, centre)};
      const std::vector<Point<dim>> other =
          relation < 0 ? points : network[dice.below(network.size())].points;
      const auto along_other = [&]
      { return other[0] + dice.below(5) / 4. * (other[1] - other[0]); };
      if (relation == 0)
        points = {other.rbegin(), other.rend()};
      else
      {
        if (relation == 1 || relation == 2)
          points[0] = along_other();
        points.push_back(relation == 2 ? along_other() : dice.point(style, points[0]));
        for (int extra = dim == 3 ? 1 : dice.below(3); extra > 0; --extra)
          points.push_back(dice.point(style, points.back()));
        if (const int axis = dice.below(3 * dim); axis < dim && relation != 2)
          for (Point<dim> &point : points)
            point[axis] = points[0][axis];
        if (dim == 3 && dice.below(2) == 0)
          points.push_back(points[0] + (points[2] - points[1]));
      }
      network.push_back({points});
    }
    return network;
  }

  std::string refusal(const std::function<void()> &work)
  {
    try
    {
      work();
    }
    catch (const InputError &error)
    {
      return error.what();
    }
    return {};
  }

#define INSTANTIATE(dim)                                                                           \
  template struct Problem<dim>;                                                                    \
  template Grid<dim> cube(double, double, int);                                                    \
  template Fracture<dim> fracture(const std::vector<double> &);                                    \
  template Body<dim> rock(double, double, const std::vector<int> &);                               \
  template Loads<dim> prescribed(const Field<dim, Tensor<1, dim>> &);                              \
  template Loads<dim> remote(const SymmetricTensor<2, dim> &);                                     \
  template Loads<dim> tension();                                                                   \
  template std::vector<Fracture<dim>> awkward_network(unsigned int, int, int);
  INSTANTIATE(2)
  INSTANTIATE(3)
} // namespace msxfem::testing
