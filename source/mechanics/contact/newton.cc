#include "mechanics/contact/newton.h"

#include "mechanics/contact/mean_updates.h"
#include "mechanics/contact/strength_updates.h"

namespace msxfem
{
  namespace
  {
    /// Relative residuals at which the tractions are good enough to settle their local means, and
    /// to show which faces touch.
    constexpr double near_residual = 1e-4;
    constexpr double review_residual = 1e-6;

    /// Of StrengthUpdates. Each has the Newton steps of a whole solve.
    constexpr unsigned int max_rounds = 500;

    /// Follows the solutions of eased equations, while the easing shrinks with the residual.
    template <int dim>
    class NewtonIteration
    {
    public:
      NewtonIteration(ContactEquations<dim> &equations, const la::Vector &f, const double reference,
                      const std::function<void(NewtonStep)> &monitor)
          : equations(equations), f(f), reference(reference), monitor(monitor),
            goal(equations.settings.tolerance * reference), unit(equations.unit()),
            x(equations.start(f)), strengths(equations)
      {
      }

      NewtonResult<dim> run(const unsigned int max_steps, const bool may_jump)
      {
        measure_stress();
        if (residual <= goal)
          return accept();
        predict();
        MeanUpdates<dim> means(equations);
        CollapseWatch<dim> watch(equations, f);
        for (unsigned int count = 1, last_count = max_steps;; ++count)
        {
          means.follow(x.t, is_below(near_residual), goal);
          const bool is_ripe = means.have_settled && is_below(review_residual);
          if (is_ripe)
            review();
          const bool is_solved = is_ripe && residual <= goal;
          const bool has_weakened = weaken(is_solved, means);
          if (!may_jump && !strengths.runaways.empty())
            return fail({});
          if (is_solved && !has_weakened)
            return accept();
          if (has_weakened)
            last_count = count + max_steps;
          auto collapse = watch.look_at(x, easing);
          if (collapse || count >= last_count || strengths.n_rounds > max_rounds ||
              !std::isfinite(residual))
            return fail(std::move(collapse));
          step(count, means.change);
        }
      }

    private:
      using Iterate = typename ContactEquations<dim>::Iterate;

      /// The first step changes no face's state, and shows how much would like to. It is solved
      /// closely, since stuck faces magnify its error into tractions.
      void predict()
      {
        easing = {{0, true}};
        NewtonStep report;
        const double tolerance = std::max(1e-4 * equations.residual(x, easing), 0.3 * goal);
        const Iterate full = equations.solve_linearised(f, x, easing, tolerance, report);
        move(full, report);
        equations.for_each_point([&](const std::size_t q)
                                 { equations.points[q].predict_touch(x.t[q], x.g[q]); });
        measure_stress();
        widest = 0.5 * equations.mean_violation(x);
        easing = {{widest}, 0, std::vector<double>(x.t.size())};
      }

      /// `drift` is the size of the means' last change, which the step must follow too.
      void step(const unsigned int count, const double drift)
      {
        double &width = easing.rounding.width;
        width = std::max(width, 0.01 * goal / unit);
        easing.spring = std::pow(width / equations.stress, 1.5);
        const double before = recent[count % recent.size()] = equations.residual(x, easing);

        // Eisenstat and Walker's forcing.
        const double forcing = std::clamp(0.9 * gain * gain, 1e-3, 0.02);
        const double tolerance = std::max(forcing * std::max(before, 0.01 * drift), 0.3 * goal);
        NewtonStep report;
        const Iterate full = equations.solve_linearised(f, x, easing, tolerance, report);

        // Armijo's search. Faces that change their state overshoot, and the next step mends that.
        // So a step need only halve the worst of the last residuals, or stay within the rounding.
        const double worst = *std::max_element(recent.begin(), recent.end());
        const double bound = std::max({before, 0.5 * worst, width * unit, 2 * tolerance});
        double &length = report.length;
        double after = equations.residual(x, full, length, easing);
        while (!(after < (1 - 1e-4 * length) * bound) && length > 1e-3)
          after = equations.residual(x, full, length /= 2, easing);
        damp(full, length, 3 * bound / unit);
        const double previous = residual;
        move(full, report);
        gain = residual / previous;

        // The rounding follows the residual: down after a full step, and up after a short one.
        width = length == 1
                    ? std::clamp(0.3 * after / unit, 0.1 * width, width)
                    : std::clamp(0.3 * after / unit, width, std::clamp(widest, width, 2 * width));
      }

      /// A sliver that nothing holds, or a wedge that friction jams, swings far past the solution.
      /// Where that has cut a step short, the damping rises. After a full step it falls.
      void damp(const Iterate &full, const double length, const double large_violation)
      {
        equations.for_each_point(
            [&](const std::size_t q)
            {
              double &damping = easing.damping[q];
              if (length == 1)
                damping /= 4;
              else if (length < 0.3 &&
                       equations.violation(x, full, 1, easing, q).norm() > large_violation)
                damping = std::clamp(10 * damping, 0.1, 10.);
            });
      }

      /// Faces part only in the first review, so that reviews come to an end.
      void review()
      {
        const bool is_first = !std::exchange(is_reviewed, true);
        if (is_first)
          measure_stress();
        if (equations.review_touch(x, easing, is_first))
          easing.rounding.width =
              std::max(easing.rounding.width, 0.5 * equations.mean_violation(x));
        residual = equations.residual(x);
      }

      /// Starts a round of StrengthUpdates if one is due. The first waits for a good solution,
      /// since a weakening that the loads do not cause might run away all the same.
      bool weaken(const bool is_solved, MeanUpdates<dim> &means)
      {
        const bool is_first = strengths.n_rounds == 0;
        if (is_first && !is_below(near_residual))
          return false;
        const double error = std::max({goal, residual, is_first ? means.change : 0});
        if (!strengths.follow(x, easing, is_solved ? goal : error, is_solved))
          return false;
        means.restart();

        // Most faces go on sliding, so there are few corners to round.
        easing.rounding.width = std::max(easing.rounding.width, 0.05 * equations.mean_violation(x));
        widest = std::max(widest, easing.rounding.width);
        residual = equations.residual(x);
        is_reviewed = is_reviewed && is_below(near_residual);
        return true;
      }

      void move(const Iterate &full, NewtonStep report)
      {
        x.move_towards(full, report.length);
        residual = equations.residual(x);
        report.residual = residual / reference;
        report.shares = equations.shares(x);
        monitor(report);
      }

      void measure_stress()
      {
        equations.set_stress(std::max(
            {equations.mean_traction(x), equations.mean_violation(x), 1e-3 * reference / unit}));
        residual = equations.residual(x);
      }

      bool is_below(const double share) const
      {
        return residual <= std::max(share * reference, goal);
      }

      NewtonResult<dim> accept()
      {
        equations.accept(x);
        return {true, residual / reference, {}, strengths.runaways};
      }

      NewtonResult<dim> fail(std::optional<Collapse<dim>> collapse)
      {
        strengths.undo();
        return {false, residual / reference, std::move(collapse), strengths.runaways};
      }

      ContactEquations<dim> &equations;
      const la::Vector &f;
      const double reference;
      const std::function<void(NewtonStep)> &monitor;
      const double goal;
      const double unit;

      Iterate x;
      StrengthUpdates<dim> strengths;
      typename ContactEquations<dim>::Easing easing;
      double widest = 0;
      bool is_reviewed = false;

      /// Of the sharp equations at x, and the factor by which the last step changed that.
      double residual = 0;
      double gain = 1;

      /// Of the eased equations, before the last few steps.
      std::array<double, 3> recent = {};
    };
  } // namespace

  template <int dim>
  NewtonResult<dim> solve_by_newton(ContactEquations<dim> &equations, const la::Vector &f,
                                    const double reference, const unsigned int max_steps,
                                    const bool may_jump,
                                    const std::function<void(NewtonStep)> &monitor)
  {
    return NewtonIteration<dim>(equations, f, reference, monitor).run(max_steps, may_jump);
  }

  template NewtonResult<2> solve_by_newton(ContactEquations<2> &, const la::Vector &, double,
                                           unsigned int, bool,
                                           const std::function<void(NewtonStep)> &);
  template NewtonResult<3> solve_by_newton(ContactEquations<3> &, const la::Vector &, double,
                                           unsigned int, bool,
                                           const std::function<void(NewtonStep)> &);
} // namespace msxfem
