// The energies of a displacement.

#include "analysis/field/cell_field.h"
#include "base/mpi.h"
#include "mechanics/terms/cell_matrix.h"

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// In the owned cells, for values of the known unknowns.
    template <int dim>
    double energy_of_joints(const SystemData<dim> &system, const std::vector<double> &values)
    {
      const FaceProperties<dim> law(system.space.network(), system.body);
      PatchBasis<dim> basis(system.space);
      double energy = 0;
      for_each_owned_patch(
          system.space,
          [&](const CutCell<dim> &cell, const auto &patch)
          {
            if (!law.may_be_joint(patch.fracture))
              return;
            basis.reinit(cell, patch);
            for (const WeightedPoint<dim> &q : basis.rule)
            {
              const Tensor<1, dim> jump = jump_at(basis, values, q.point);
              energy += q.weight / 2 *
                        (jump * law.stiffness(patch.fracture, q.point, patch.normal) * jump);
            }
          });
      return energy;
    }

    template <int dim>
    double energy_of_springs(const SystemData<dim> &system, const std::vector<double> &values)
    {
      CellMatrix<dim> cell(system, TermKind::springs);
      std::optional<Index<dim>> last;
      double energy = 0;
      for (const auto &spring : system.motions.springs)
        if (system.space.mesh.owns(spring.cell) && std::exchange(last, spring.cell) != spring.cell)
        {
          cell.compute(spring.cell);
          for (int j = 0; j < cell.matrix.n_rows; ++j)
            for (int i = 0; i < cell.matrix.n_rows; ++i)
              energy += values[cell.basis.unknown_of_row(i)] * cell.matrix(i, j) *
                        values[cell.basis.unknown_of_row(j)] / 2;
        }
      return energy;
    }

    /// What the raised diagonal adds to a vector of the system.
    template <int dim>
    double energy_of_raise(const SpaceData<dim> &space, const la::Vector &d)
    {
      double energy = 0;
      for (int node = 0; node < space.mesh.n_owned_nodes(); ++node)
        if (const double raise = space.diagonal_factor(node) - 1; raise > 0)
          for (int i = dim * (space.first_function(node) + space.first_raised(node));
               i < dim * space.first_function(node + 1); ++i)
            energy += raise * d[i] * d[i] / 2;
      return energy;
    }

    /// The strain energy by one product with K, which costs a small part of a pass over the
    /// quadrature points. Empty if that would lose its digits. Collective.
    template <int dim>
    std::optional<double> energy_by_matrix(const Displacement<dim> &displacement)
    {
      const SystemData<dim> &system = displacement.system();
      const SpaceData<dim> &space = system.space;
      if (system.faces || system.couplings_to_supports)
        return {};

      // K knows the free unknowns only.
      la::Vector d = la::Vector::uninitialised(space.owned_map);
      std::copy_n(displacement.values().begin(), d.size(), d.data());
      system.constraints.contract(d.data());
      for (int i = 0; i < d.size(); ++i)
        d[i] = system.constraints.is_fixed(i) ? 0 : d[i] / system.scales[i];
      la::Vector forces = la::Vector::uninitialised(d.map());
      system.matrix.vmult(forces, d);
      const double of_matrix = dot(d, forces) / 2;

      for (int i = 0; i < d.size(); ++i)
        forces[i] = d[i] * system.scales[i];
      system.constraints.expand(forces.data());
      const std::vector<double> free = space.with_ghosts(forces.data());
      double rest = -energy_of_raise(space, d);
      CellField<dim> whole_field(displacement);
      CellField<dim> free_field(space, free);
      const IndexBox<dim> inner = space.grid().cells().grown(-1, -1);
      const auto add_supports = [&](const Index<dim> &cell)
      {
        if (inner.contains(cell))
          return;
        free_field.basis.reinit(cell);
        if (!system.constraints.touch(free_field.basis))
          return;
        const SplitStiffness<dim> rock = system.rock(cell);
        rest += whole_field.strain_energy(cell, rock) - free_field.strain_energy(cell, rock);
      };
      mpi::share_errors(space.communicator(),
                        [&]
                        {
                          space.mesh.for_each_owned_cell(add_supports);
                          rest -= energy_of_joints(system, free) + energy_of_springs(system, free);
                        });

      // Roundoff goes with the vector's square, which a rigid motion or nearly dependent functions
      // make large.
      const double energy = of_matrix + mpi::sum(rest, space.communicator());
      return 1e-8 * dot(d, d) < energy ? std::optional(energy) : std::nullopt;
    }
  } // namespace

  template <int dim>
  double Displacement<dim>::strain_energy() const
  {
    if (const std::optional<double> energy = energy_by_matrix(*this))
      return *energy;
    double energy = 0;
    CellField<dim> field(*this);
    const auto add_cell = [&](const Index<dim> &cell)
    { energy += field.strain_energy(cell, data->rock(cell)); };
    mpi::share_errors(data->space.communicator(),
                      [&] { data->space.mesh.for_each_owned_cell(add_cell); });
    return mpi::sum(energy, data->space.communicator());
  }

  template <int dim>
  double Displacement<dim>::joint_energy() const
  {
    double energy = 0;
    mpi::share_errors(data->space.communicator(),
                      [&] { energy = energy_of_joints(*data, coefficients); });
    return mpi::sum(energy, data->space.communicator());
  }

  template double Displacement<2>::strain_energy() const;
  template double Displacement<3>::strain_energy() const;
  template double Displacement<2>::joint_energy() const;
  template double Displacement<3>::joint_energy() const;
} // namespace msxfem
