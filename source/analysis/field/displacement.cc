#include "analysis/field/stress_recovery.h"
#include "base/mpi.h"
#include "mechanics/face_properties.h"
#include "mechanics/loads/load_rules.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    void append(const SymmetricTensor<2, dim> &tensor, std::vector<double> &values)
    {
      for (unsigned int i = 0; i < tensor.n_independent_components; ++i)
        values.push_back(tensor.access_raw_entry(i));
    }

    template <int dim>
    SymmetricTensor<2, dim> read_tensor(const double *values)
    {
      SymmetricTensor<2, dim> tensor;
      for (unsigned int i = 0; i < tensor.n_independent_components; ++i)
        tensor.access_raw_entry(i) = values[i];
      return tensor;
    }

    /// The cell and the piece of rock that hold a local point, or that come nearest to one on a
    /// wall.
    template <int dim>
    std::optional<std::pair<Index<dim>, int>> find_rock(const SpaceData<dim> &space,
                                                        const Point<dim> &point)
    {
      const Grid<dim> &grid = space.grid();
      const Index<dim> own = grid.cell_at(point);
      const CutCell<dim> *cut = space.mesh.cut_cell(own);
      if (!cut || !cut->has_void)
        return std::pair(own, cut ? cut->piece_at(point) : 0);
      if (!space.network().has_rock_at(grid.to_user(point)))
        return {};

      std::optional<std::pair<Index<dim>, int>> found;
      double least = std::numeric_limits<double>::max();
      for (const Index<dim> &cell : IndexBox<dim>::at(own).grown(1, 1).within(grid.cells()))
        for (int piece = 0; (cut = space.mesh.cut_cell(cell)) && piece < int(cut->pieces.size());
             ++piece)
          if (const double excess = cut->excess(piece, point); excess < least)
          {
            least = excess;
            found = {cell, piece};
          }
      return found;
    }

    /// Calls `visit(field, rock, q)` at the quadrature points of the owned cells.
    template <int dim, typename Visitor>
    void integrate(const Displacement<dim> &displacement, const Visitor &visit)
    {
      const SystemData<dim> &system = displacement.system();
      CellField<dim> field(displacement);
      const auto visit_cell = [&](const Index<dim> &cell)
      {
        const SplitStiffness<dim> rock = system.rock(cell);
        field.integrate(cell, Accuracy::full,
                        [&](const WeightedPoint<dim> &q) { visit(field, rock, q); });
      };
      mpi::share_errors(system.space.communicator(),
                        [&] { system.space.mesh.for_each_owned_cell(visit_cell); });
    }
  } // namespace

  template <int dim>
  Displacement<dim>::Displacement(const LinearSystem<dim> &system, const Epetra_Vector &vector)
      : data(&system.data())
  {
    const la::Vector given = la::Vector::view(vector);
    check_length(given, data->space.owned_map);
    std::vector<double> owned(given.size());
    for (std::size_t i = 0; i < owned.size(); ++i)
      owned[i] = given[i] * data->scales[i];
    data->constraints.expand(owned.data());
    coefficients = data->space.with_ghosts(owned.data());
  }

  template <int dim>
  Displacement<dim>::Displacement(const LinearSystem<dim> &system, Loads<dim> loads,
                                  const Epetra_Vector &solution)
      : Displacement(system, solution)
  {
    if (data->faces)
      throw InputError("A linear solve does not give the displacement of a body with contact. Use "
                       "ContactSolver.");
    load_case = std::move(loads);
    add_rigid_motion(*data, load_case, coefficients);
    place_free_blocks(*data, coefficients);
  }

  template <int dim>
  Displacement<dim>::Displacement(Displacement vector, Loads<dim> loads,
                                  std::shared_ptr<const FaceTractions<dim>> tractions)
      : data(vector.data), load_case(std::move(loads)),
        coefficients(std::move(vector.coefficients)), faces(std::move(tractions))
  {
    add_rigid_motion(*data, load_case, coefficients);
    place_free_blocks(*data, coefficients);
  }

  template <int dim>
  std::vector<Sample<dim>> Displacement<dim>::at(const std::vector<Point<dim>> &points) const
  {
    const SpaceData<dim> &space = data->space;
    const Grid<dim> &grid = space.grid();
    CellField<dim> field(*this);
    StressRecovery<dim> recovery(*this);
    std::vector<double> sums;
    const auto sample = [&](const Point<dim> &point)
    {
      if (clip(Facet<dim>{point, point}, Point<dim>(), grid.node(grid.n_cells),
               Tolerances(grid).merge)
              .empty())
        throw InputError("A probe lies outside the box.");
      Sample<dim> result;
      const auto place =
          space.mesh.owns(grid.cell_at(point)) ? find_rock(space, point) : std::nullopt;
      if (place)
      {
        field.reinit(place->first, place->second);
        field.evaluate(point);
        result = {field.value, recovery.at(field, data->rock(place->first), point)};
      }
      sums.push_back(place ? 1 : 0);
      for (int c = 0; c < dim; ++c)
        sums.push_back(result.displacement[c]);
      append(result.stress, sums);
    };
    mpi::share_errors(space.communicator(),
                      [&]
                      {
                        for (const Point<dim> &point : points)
                          sample(grid.to_local(point));
                      });
    mpi::sum(sums, space.communicator());

    std::vector<Sample<dim>> samples =
        at_rest ? at_rest->at(points) : std::vector<Sample<dim>>(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const double *values = sums.data() + i * (sums.size() / points.size());
      for (int c = 0; c < dim; ++c)
        samples[i].displacement[c] = values[1 + c] - samples[i].displacement[c];
      samples[i].stress = read_tensor<dim>(values + 1 + dim);
      if (values[0] == 0)
      {
        samples[i].displacement *= std::numeric_limits<double>::quiet_NaN();
        samples[i].stress *= std::numeric_limits<double>::quiet_NaN();
      }
    }
    return samples;
  }

  template <int dim>
  SymmetricTensor<2, dim> Displacement<dim>::mean_stress() const
  {
    SymmetricTensor<2, dim> integral;
    LoadRules<dim> rules(data->space.grid());
    rules.follow(load_case.initial_stress);
    std::optional<std::pair<Index<dim>, int>> piece;
    bool is_divided = false;
    const auto add = [&](CellField<dim> &field, const auto &rock, const auto &q)
    {
      if (const std::pair now(field.basis.cell(), field.piece());
          load_case.initial_stress && std::exchange(piece, now) != now)
      {
        const Rule<dim> &divided = rules.divide(field.basis);
        is_divided = !divided.empty();
        for (const auto &[point, weight] : divided)
          integral += weight * initial_stress(*this, point);
      }
      integral += q.weight * (is_divided ? field.stress(rock)
                                         : field.stress(rock) + initial_stress(*this, q.point));
    };
    integrate(*this, add);
    std::vector<double> sums;
    append(integral, sums);
    mpi::sum(sums, data->space.communicator());
    const Grid<dim> &grid = data->space.grid();
    return read_tensor<dim>(sums.data()) / (grid.cell_volume() * grid.cells().size());
  }

  template <int dim>
  double Displacement<dim>::distance_to(const Field<dim, Tensor<1, dim>> &other) const
  {
    double square = 0;
    std::optional<CellField<dim>> origin;
    if (at_rest)
      origin.emplace(*at_rest);
    integrate(*this,
              [&](const CellField<dim> &field, const auto &, const auto &q)
              {
                Tensor<1, dim> error = field.value - other(data->space.grid().to_user(q.point));
                if (origin)
                {
                  const CutCell<dim> *cut =
                      at_rest->system().space.mesh.cut_cell(field.basis.cell());
                  origin->reinit(field.basis.cell(), cut ? cut->piece_at(q.point) : 0);
                  origin->evaluate(q.point);
                  error -= origin->value;
                }
                square += q.weight * error.norm_square();
              });
    return std::sqrt(mpi::sum(square, data->space.communicator()));
  }

  template class Displacement<2>;
  template class Displacement<3>;
} // namespace msxfem
