#include "mechanics/contact/strength_updates.h"

#include "base/mpi.h"

namespace msxfem
{
  namespace
  {
    /// A round is solved until its error is this many times less than the loss that it shows.
    constexpr double clear_loss = 100;

    /// The error at one point may be this many times the mean.
    constexpr double error_at_a_point = 30;

    /// The most rounds that one may stand for.
    constexpr double longest_leap = 30;
  } // namespace

  template <int dim>
  struct StrengthUpdates<dim>::Trend
  {
    /// Where each round's loss is a multiple of the last one's, Aitken's sum of them all. If they
    /// grow, as many as double the loss.
    double leap() const
    {
      if (!(product > 0 && product * product > 0.98 * last_square * due_square))
        return 1;
      const double ratio = product / last_square;
      return std::max(1 / std::max(std::abs(1 - ratio), 1 / longest_leap), 1.);
    }

    double typical_loss() const { return last_size > 0 ? last_square / last_size : 0; }

    /// With the weights of ContactEquations::size_of().
    double last_size;
    double last_square;
    double product;
    double due_square;

    /// The work of the last loss on the slip that it took, and on the slip that it caused.
    double taken;
    double caused;
  };

  template <int dim>
  StrengthUpdates<dim>::StrengthUpdates(Equations &equations)
      : equations(equations),
        can_weaken(mpi::max(std::any_of(equations.points.begin(), equations.points.end(),
                                        [](const auto &point) { return point.can_weaken(); }),
                            equations.system.space.communicator()) > 0)
  {
  }

  template <int dim>
  int StrengthUpdates<dim>::surface_of(const std::size_t q) const
  {
    const SystemData<dim> &system = equations.system;
    return system.space.network()
        .geometry()
        .surfaces[system.faces->patches[q / dim].geometry->fracture];
  }

  template <int dim>
  std::vector<typename StrengthUpdates<dim>::Trend>
  StrengthUpdates<dim>::trends(const std::vector<Trial> &trials) const
  {
    constexpr int n = 6;
    std::vector<double> sums(n * equations.system.space.network().fractures().size());
    for (std::size_t q = 0; q < losses.size(); ++q)
    {
      const double area = equations.weights[q];
      if (area == 0)
        continue;
      const double weight = area / equations.system.faces->patches[q / dim].rigid_stiffness;
      const double last = losses[q].strength;
      const double due = trials[q].excess;
      const std::array<double, n> terms = {
          {weight * std::abs(last), weight * last * last, weight * last * due, weight * due * due,
           area * last * losses[q].slip, area * last * (trials[q].slip - last_trials[q].slip)}};
      for (int k = 0; k < n; ++k)
        sums[n * surface_of(q) + k] += terms[k];
    }
    mpi::sum(sums, equations.system.space.communicator());
    std::vector<Trend> result;
    for (auto sum = sums.begin(); sum != sums.end(); sum += n)
      result.push_back({sum[0], sum[1], sum[2], sum[3], sum[4], sum[5]});
    return result;
  }

  template <int dim>
  void StrengthUpdates<dim>::find_runaways(const std::vector<Trend> &trends, const double error)
  {
    // Slip after a small loss may be due to a larger one: on another fracture, or in an earlier
    // round, which the local means were still following.
    double largest = 0;
    for (const Trend &trend : trends)
      largest = std::max(largest, trend.typical_loss());
    for (std::size_t f = 0; f < trends.size(); ++f)
      if (const Trend &trend = trends[f]; trend.typical_loss() > largest / 2 && trend.taken > 0 &&
                                          std::sqrt(trend.last_square) > echoes[f] / 2)
      {
        const double doubt = 5 * (last_error + error) / std::sqrt(trend.last_square);
        if (doubt < 0.5 && trend.caused > (1 + doubt) * trend.taken)
          runaways.insert(f);
      }
  }

  template <int dim>
  bool StrengthUpdates<dim>::follow(const typename Equations::Iterate &x,
                                    const typename Equations::Easing &easing, const double error,
                                    const bool is_solved)
  {
    if (!can_weaken)
      return false;
    auto &points = equations.points;
    const double margin = is_solved ? 0 : error_at_a_point * error / equations.unit();
    std::vector<Trial> trials(points.size());
    bool breaks = false;
    equations.for_each_point(
        [&](const std::size_t q)
        {
          trials[q] = points[q].trial(equations.on_faces(x, q, easing), x.g[q], margin);
          breaks |= trials[q].breaks;
        });
    breaks = mpi::max(breaks, equations.system.space.communicator()) > 0;
    const double due =
        equations.size_of([&](const std::size_t q) { return std::pow(trials[q].excess, 2); });
    const bool goes_on = breaks || due > (is_solved ? 1 : clear_loss) * error;
    if (!goes_on && !is_solved)
      return false;

    const std::vector<Trend> found = trends(trials);
    echoes.resize(found.size());
    find_runaways(found, error);
    if (!goes_on)
      return false;

    // Only a plain round shows the trend.
    leaps.resize(found.size(), 1);
    for (std::size_t f = 0; f < found.size(); ++f)
    {
      leaps[f] = leaps[f] > 1 ? 1 : found[f].leap();
      echoes[f] = std::max(0.8 * echoes[f], std::sqrt(found[f].last_square));
    }
    losses.assign(points.size(), {});
    equations.for_each_point([&](const std::size_t q)
                             { losses[q] = points[q].weaken(trials[q], leaps[surface_of(q)]); });

    // The slip that follows a vein's breaking says nothing of the friction.
    if (breaks)
      losses.clear();
    last_trials = std::move(trials);
    last_error = error;
    ++n_rounds;
    return true;
  }

  template <int dim>
  void StrengthUpdates<dim>::undo()
  {
    for (ContactPoint<dim> &point : equations.points)
      point.held.wear = {};
  }

  template class StrengthUpdates<2>;
  template class StrengthUpdates<3>;
} // namespace msxfem
