// The enriched space as deal.II objects, used through deal.II's own calls alone.

#include "support/networks.h"

#include <msxfem/xfem/enriched_dofs.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/non_matching/fe_immersed_values.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_common.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_point_value.h>

using namespace dealii;
using namespace msxfem;
using namespace msxfem::testing;

namespace
{
  const FEValuesExtractors::Vector field_part(0);

  double total(const double value)
  {
    return Utilities::MPI::sum(value, MPI_COMM_WORLD);
  }

  /// A box cut in two along y = height + slope x. Each half has a rigid motion of its own.
  template <int dim>
  struct TwoBlocks : Function<dim>
  {
    TwoBlocks(const double height, const double slope)
        : Function<dim>(dim), height(height), slope(slope)
    {
    }

    double value(const Point<dim> &x, const unsigned int c) const override
    {
      const double turn = c == 0 ? -x[1] : c == 1 ? x[0] : 0;
      return x[1] > height + slope * x[0] ? 1 + c + 0.3 * turn : -0.2 * turn;
    }

    Fracture<dim> cut() const
    {
      const double a = height - slope;
      const double b = height + 3 * slope;
      return fracture<dim>(dim == 2 ? std::vector<double>{-1, a, 3, b}
                                    : std::vector<double>{-1, a, -1, 3, b, -1, 3, b, 3, -1, a, 3});
    }

    double height;
    double slope;
  };

  template <int dim>
  struct Patches : DataOut<dim>
  {
    using DataOut<dim>::get_patches;
  };

  template <int dim>
  double data_out_error(const DoFHandler<dim> &handler, const TrilinosWrappers::MPI::Vector &field,
                        const TwoBlocks<dim> &exact)
  {
    Patches<dim> out;
    out.attach_dof_handler(handler);
    out.add_data_vector(field, "u");
    out.build_patches(3);
    double worst = 0;
    const IndexBox<dim> points = cube<dim>(0, 1, 3).nodes();
    for (const auto &patch : out.get_patches())
      for (const Index<dim> &index : points)
      {
        Point<dim> x = patch.vertices[0];
        for (int axis = 0; axis < dim; ++axis)
          x[axis] += index[axis] / 3. * (patch.vertices[(1 << dim) - 1][axis] - x[axis]);
        for (int c = 0; c < dim && std::abs(x[1] - exact.height - exact.slope * x[0]) > 1e-9; ++c)
          worst =
              std::max(worst, std::abs(patch.data(c, points.position(index)) - exact.value(x, c)));
      }
    return worst;
  }

  template <int dim>
  void check_two_blocks(const std::string &name, const TwoBlocks<dim> &exact)
  {
    Grid<dim> grid = cube<dim>(0, 1, 4);
    grid.upper[0] = 2;
    Problem<dim> problem(grid, {exact.cut()}, rock<dim>(1, 0.3, {2, 3}), {2});
    const EnrichedDoFs<dim> dofs(problem.space);
    const DoFHandler<dim> &handler = dofs.dof_handler();
    const TrilinosWrappers::MPI::Vector field = dofs.to_vector(problem.solve(prescribed<dim>(
        [&](const Point<dim> &x)
        {
          Tensor<1, dim> u;
          for (int c = 0; c < dim; ++c)
            u[c] = exact.value(x, c);
          return u;
        })));

    double value_error = 0;
    double volume_above = 0;
    double side_above = 0;
    double area = 0;
    double immersed_area = 0;
    const auto compare = [&](const FEValuesBase<dim> &values, const double lift = 0)
    {
      std::vector<Tensor<1, dim>> u(values.n_quadrature_points);
      values[field_part].get_function_values(field, u);
      double measure_above = 0;
      for (const unsigned int q : values.quadrature_point_indices())
      {
        Point<dim> x = values.quadrature_point(q);
        x[1] += lift;
        for (int c = 0; c < dim; ++c)
          value_error = std::max(value_error, std::abs(u[q][c] - exact.value(x, c)));
        measure_above += u[q][1] > 1 ? values.JxW(q) : 0;
      }
      return measure_above;
    };
    const UpdateFlags flags = update_values | update_quadrature_points | update_JxW_values;
    hp::FEValues<dim> hp_values(handler.get_fe_collection(), hp::QCollection<dim>(QGauss<dim>(4)),
                                flags);
    for (const auto &cell : handler.active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      FEValues<dim> values(cell->get_fe(), dofs.quadrature(cell), flags);
      values.reinit(cell);
      volume_above += compare(values);
      hp_values.reinit(cell);
      compare(hp_values.get_present_fe_values());
      for (const unsigned int side : cell->face_indices())
        if (cell->at_boundary(side))
        {
          FEFaceValues<dim> on_side(cell->get_fe(), dofs.face_quadrature(cell, side), flags);
          on_side.reinit(cell, side);
          const double above = compare(on_side);
          side_above += side == 1 || side == 4 ? above : 0;
        }
      for (const FractureFace<dim> &face : dofs.fracture_faces(cell))
        for (const auto &[side, sign] : {std::pair(&face.above, 1.), std::pair(&face.below, -1.)})
        {
          NonMatching::FEImmersedSurfaceValues<dim> on_face(
              get_default_linear_mapping(handler.get_triangulation()), side->cell->get_fe(),
              side->quadrature, flags | update_normal_vectors);
          on_face.reinit(side->cell);
          immersed_area += compare(on_face, 1e-10 * sign * face.normal[1]);
          area += std::accumulate(face.JxW.begin(), face.JxW.end(), 0.) / 2;
          value_error = std::max(value_error, (on_face.normal_vector(0) - face.normal).norm());
        }
    }
    const double exact_above = 2 * (1 - exact.height - exact.slope);
    const double exact_area = 2 * std::hypot(1., exact.slope);
    check_below(name + "FEValues of every kind", value_error, 1e-8);
    check_below(name + "measure of the upper block, its sides and the fracture",
                std::abs(total(volume_above) - exact_above) +
                    std::abs(total(side_above) - (1 - exact.height - 2 * exact.slope) -
                             (dim == 3 ? exact_above : 0)) +
                    std::abs(total(area) - exact_area) +
                    std::abs(total(immersed_area) - exact_area),
                1e-10);

    double point_error = 0;
    double n_found = 0;
    for (const double offset : {1e-6, -1e-6})
      try
      {
        Point<dim> x = cube<dim>(0, 0.61, 1).upper;
        x[1] = exact.height + exact.slope * x[0] + offset;
        Vector<double> u(dim);
        VectorTools::point_value(handler, field, x, u);
        point_error = std::max(point_error, std::abs(u[1] - exact.value(x, 1)));
        ++n_found;
      }
      catch (const VectorTools::ExcPointNotAvailableHere &)
      {
      }
    check(name + "point_value on both sides", total(n_found) == 2 && point_error < 1e-8);
    Vector<double> errors;
    VectorTools::integrate_difference(handler, field, exact, errors, QGauss<dim>(4),
                                      VectorTools::L2_norm);
    check_below(name + "integrate_difference", errors.l2_norm(), 1e-8);
    check_below(name + "DataOut", data_out_error(handler, field, exact), 1e-6);
  }

  /// With tips, junctions and slivers, where nothing is known but that both views must agree.
  template <int dim>
  double difference_of_views(const Grid<dim> &grid, const std::vector<Fracture<dim>> &fractures)
  {
    const Body<dim> body = rock<dim>(1, 0.25, {0, 3});
    Problem<dim> problem(grid, fractures, body, {dim == 2 ? 4 : 2});
    const EnrichedDoFs<dim> dofs(problem.space);
    const DoFHandler<dim> &handler = dofs.dof_handler();
    double n_free = 0;
    for (const auto dof : handler.locally_owned_dofs())
      n_free += !dofs.constraints().is_constrained(dof);

    const Displacement<dim> displacement =
        problem.solve(prescribed<dim>([](const Point<dim> &x) { return Tensor<1, dim>(x); }));
    const TrilinosWrappers::MPI::Vector field = dofs.to_vector(displacement);
    double energy = 0;
    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        FEValues<dim> values(cell->get_fe(), dofs.quadrature(cell),
                             update_gradients | update_JxW_values);
        values.reinit(cell);
        std::vector<SymmetricTensor<2, dim>> strains(values.n_quadrature_points);
        values[field_part].get_function_symmetric_gradients(field, strains);
        for (const unsigned int q : values.quadrature_point_indices())
          energy += strains[q] * body.stiffness({}) * strains[q] * values.JxW(q) / 2;
      }

    const TrilinosWrappers::MPI::Vector again =
        dofs.to_vector(Displacement<dim>(problem.system, dofs.to_unknowns(problem.system, field)));
    TrilinosWrappers::MPI::Vector back;
    dofs.reinit(back);
    for (const auto dof : handler.locally_owned_dofs())
      back[dof] = dofs.constraints().is_constrained(dof) ? 0 : again[dof];
    back.compress(VectorOperation::insert);
    dofs.constraints().distribute(back);
    const double size = back.linfty_norm();
    double change = 0;
    for (const auto dof : handler.locally_owned_dofs())
      change = std::max(change, std::abs(back[dof] - field[dof]) / size);
    return std::abs(total(n_free) - problem.space.n_unknowns().total()) +
           std::abs(total(energy) - displacement.strain_energy()) + change;
  }

  template <int dim>
  void check_local_domains()
  {
    const TwoLevelMesh<dim> mesh(FractureNetwork<dim>(cube<dim>(5, 12, 7), {}),
                                 cube<dim>(0, 1, 3).n_cells, MPI_COMM_WORLD);
    const EnrichedSpace<dim> space(mesh);
    const EnrichedDoFs<dim> dofs(space);
    double n_cells = 0;
    bool is_right = true;
    for (const auto &coarse : mesh.coarse_triangulation().active_cell_iterators())
      if (coarse->is_locally_owned())
      {
        double volume = 0;
        for (const auto &cell : dofs.fine_cells(coarse))
        {
          is_right = is_right && cell->is_locally_owned() && dofs.coarse_cell(cell) == coarse &&
                     coarse->point_inside(cell->center());
          volume += cell->measure();
          ++n_cells;
        }
        is_right = is_right && std::abs(volume - coarse->measure()) < 1e-10;
      }
    check(std::to_string(dim) + "D, the fine cells fill their coarse cell, and lead back to it",
          is_right && total(n_cells) == std::pow(7, dim));
    check("it is an hp handler even without fractures", dofs.dof_handler().has_hp_capabilities());
  }
} // namespace

MSXFEM_TEST(deal_ii_reads_both_sides)
{
  check_two_blocks<2>("2D, inclined: ", {0.23, 0.27});
  check_two_blocks<2>("2D, along a grid line: ", {0.5, 0});
  check_two_blocks<3>("3D, inclined: ", {0.23, 0.27});
  check_two_blocks<3>("3D, along a grid plane: ", {0.5, 0});
}

MSXFEM_TEST(dofs_hold_exactly_the_space)
{
  check_networks<2>("difference in count, energy and round trip", 1e-8, 20, difference_of_views<2>);
  check_networks<3>("difference in count, energy and round trip", 1e-8, 2, difference_of_views<3>);
  check_below("one coarse cell, however many ranks",
              difference_of_views(cube<2>(0, 1, 4), {fracture<2>({0.2, 0.3, 1, 0.6})}), 1e-8);
}

MSXFEM_TEST(coarse_cells_are_the_local_domains)
{
  check_local_domains<2>();
  check_local_domains<3>();
}
