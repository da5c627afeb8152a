#include "base/mpi.h"
#include "contact/face_tractions.h"
#include "contact/load_steps.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    /// A load step that fails is halved, down to this share of it.
    constexpr double smallest_part = 1. / 32;

    template <int dim>
    Wirebasket wirebasket_for(LinearSystem<dim> &system, const SolverSettings &settings)
    {
      if (!system.data().faces)
        throw InputError(
            "ContactSolver needs a body with contact. Set Body::contact to a FaceLaw.");
      if (std::exchange(system.data().is_taken_for_contact, true))
        throw InputError(
            "A system serves one ContactSolver, which changes its matrix. Build another.");
      if (settings.method == Method::ms || settings.method == Method::ims)
        throw InputError(
            "Solver/Method: ms and ims do not work with Fractures/Contact. Use cg or direct.");
      return settings.method == Method::direct ? Wirebasket() : system.take_wirebasket();
    }
  } // namespace

  template <int dim>
  ContactSolver<dim>::Implementation::Implementation(LinearSystem<dim> &system,
                                                     const SolverSettings &settings,
                                                     Implementation *earlier,
                                                     const Succession<dim> *succession)
      : system(system), newton(system.data(), wirebasket_for(system, settings), settings,
                               earlier ? &earlier->newton : nullptr, succession)
  {
    if (earlier)
      std::tie(loads, reference) = std::tie(earlier->loads, earlier->reference);
  }

  template <int dim>
  Displacement<dim> ContactSolver<dim>::Implementation::displacement() const
  {
    const auto faces = std::make_shared<const FaceTractions<dim>>(
        read_tractions(system.data(), loads, newton.points));
    return Displacement<dim>(Displacement<dim>(system, newton.d), loads, faces);
  }

  template <int dim>
  void ContactSolver<dim>::Implementation::set_loads(const Loads<dim> &new_loads)
  {
    const SystemData<dim> &data = system.data();
    const FaceProperties<dim> properties(data.space.network(), data.body);
    const auto set_all = [&]
    {
      for (std::size_t q = 0; q < newton.points.size(); ++q)
        if (ContactPoint<dim> &point = newton.points[q]; data.faces->patches[q / dim].weight > 0)
        {
          point.set_loads(properties, new_loads);
          if (is_at_start)
            point.memory.traction = point.initial_traction();
        }
    };
    mpi::share_errors(data.space.communicator(), set_all);
  }

  template <int dim>
  ContactReport<dim> ContactSolver<dim>::Implementation::solve(const Loads<dim> &new_loads,
                                                               const la::Vector &f,
                                                               const Monitor &monitor)
  {
    set_loads(new_loads);
    const double on_faces = newton.size_of(
        [&](const std::size_t q) { return newton.points[q].initial_traction().norm_square(); });
    reference = std::max({reference, norm(f), on_faces});
    if (is_at_start)
      loads = new_loads;

    // A part of the step leaves a part of the forces that are out of balance at its start. That
    // needs no loads in between, and works for those that are simply switched on.
    ContactReport<dim> report;
    std::optional<la::Vector> imbalance;
    std::optional<la::Vector> start;
    std::vector<typename ContactPoint<dim>::Memory> memories;
    for (double part = 1; report.load_fraction < 1 && reference > 0;)
    {
      const double target = std::min(report.load_fraction + part, 1.);
      std::optional<la::Vector> partial;
      if (target < 1)
        partial.emplace(f).add(target - 1, *imbalance);
      const auto result = newton.solve(partial ? *partial : f, reference,
                                       [&](NewtonStep step)
                                       {
                                         step.number = ++report.newton_steps;
                                         step.load_fraction = target;
                                         report.linear_iterations += step.linear_iterations;
                                         if (monitor)
                                           monitor(step);
                                       });
      report.residual = result.residual;
      if (result.converged)
      {
        report.load_fraction = target;
        continue;
      }
      if (!imbalance)
      {
        imbalance.emplace(newton.imbalance(f));
        start.emplace(newton.d);
        for (const ContactPoint<dim> &point : newton.points)
          memories.push_back(point.memory);
      }
      if ((part /= 2) >= smallest_part)
      {
        ++report.n_cuts;
        continue;
      }

      newton.d = *start;
      for (std::size_t q = 0; q < memories.size(); ++q)
        newton.points[q].memory = memories[q];
      set_loads(loads);
      report.outcome = ContactReport<dim>::Outcome::stalled;
      if (result.runaway_block >= 0)
      {
        const auto &shape = system.data().motions.blocks.shape(result.runaway_block);
        report.outcome = ContactReport<dim>::Outcome::no_equilibrium;
        report.block_centroid = system.data().space.grid().to_user(shape.centroid);
        report.block_volume = shape.volume;
      }
      return report;
    }
    report.load_fraction = 1;
    loads = new_loads;
    is_at_start = false;
    return report;
  }

  template <int dim>
  ContactSolver<dim>::ContactSolver(LinearSystem<dim> &system, const SolverSettings &settings)
      : implementation(std::make_unique<Implementation>(system, settings))
  {
  }

  template <int dim>
  ContactSolver<dim>::~ContactSolver() = default;

  template <int dim>
  ContactReport<dim> ContactSolver<dim>::solve(const Loads<dim> &loads, const Monitor &monitor)
  {
    la::Vector f(data().newton.d.map());
    const Loads<dim> relative = data().system.with_rigid_motion(loads);
    complete_right_hand_side(data().system.data(), relative, f);
    return data().solve(relative, f, monitor);
  }

  template <int dim>
  Displacement<dim> ContactSolver<dim>::displacement() const
  {
    return data().displacement();
  }

  template <int dim>
  ContactShares ContactSolver<dim>::shares() const
  {
    return data().newton.shares();
  }

  template <int dim>
  int ContactSolver<dim>::n_coarse_unknowns() const
  {
    return data().newton.method->n_coarse_unknowns();
  }

  template class ContactSolver<2>;
  template class ContactSolver<3>;
} // namespace msxfem
