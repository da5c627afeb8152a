#include "mechanics/contact/mean_updates.h"

#include "base/mpi.h"

namespace msxfem
{
  namespace
  {
    /// How many earlier updates the acceleration uses. Older ones are of a rounder law.
    constexpr std::size_t depth = 3;

    template <typename Update>
    void subtract(const double factor, const Update &other, Update &update)
    {
      for (std::size_t q = 0; q < update.means.size(); ++q)
      {
        update.means[q] -= factor * other.means[q];
        update.error[q] -= factor * other.error[q];
      }
    }
  } // namespace

  template <int dim>
  double MeanUpdates<dim>::product(const Vectors &a, const Vectors &b) const
  {
    double sum = 0;
    for (std::size_t q = 0; q < a.size(); ++q)
      if (equations.weights[q] > 0 && equations.points[q].gives())
        sum += equations.weights[q] / equations.system.faces->patches[q / dim].rigid_stiffness *
               (a[q] * b[q]);
    return mpi::sum(sum, equations.system.space.communicator());
  }

  template <int dim>
  typename MeanUpdates<dim>::Vectors MeanUpdates<dim>::accelerated(Update update)
  {
    // The combination of the updates with the least error, by Gram and Schmidt.
    std::vector<Update> differences;
    Update best = update;
    for (Update difference : earlier)
    {
      subtract(1, update, difference);
      for (const Update &other : differences)
        subtract(product(other.error, difference.error), other, difference);

      // A smaller difference tells more of Newton's errors than of the iteration.
      if (const double size = std::sqrt(product(difference.error, difference.error));
          size > 0.03 * change)
      {
        subtract(1 - 1 / size, difference, difference);
        subtract(product(difference.error, best.error), difference, best);
        differences.push_back(std::move(difference));
      }
    }
    earlier.insert(earlier.begin(), std::move(update));
    earlier.resize(std::min(earlier.size(), depth));
    return std::move(best.means);
  }

  template <int dim>
  void MeanUpdates<dim>::follow(const Vectors &tractions, const bool is_near, const double goal)
  {
    const double before = std::exchange(change, 0);
    if (is_near && have_settled)
      return;
    auto &points = equations.points;
    Update update{Vectors(points.size()), Vectors(points.size())};
    for (std::size_t q = 0; q < points.size(); ++q)
      update.means[q] = tractions[q] - points[q].neutral_traction();
    update.means = equations.local_mean(update.means);
    for (std::size_t q = 0; q < points.size(); ++q)
      update.error[q] = update.means[q] - points[q].held.mean_change;
    change = std::sqrt(product(update.error, update.error));

    // What goes on changing slowly is a traction that hardly moves the rock.
    const double enough = std::min(100 * equations.settings.tolerance, 1e-4) *
                              std::sqrt(product(update.means, update.means)) +
                          goal;
    near_changes.resize(is_near ? near_changes.size() + 1 : 0, change);
    const bool is_slow = near_changes.size() > 4 && change > 0.5 * near_changes.end()[-5];
    n_fine = change <= 100 * enough ? n_fine + 1 : 0;
    have_settled = change <= enough || n_fine > 3 || is_slow;

    if (!is_near || change > 2 * before)
      earlier.clear();
    const Vectors means = accelerated(std::move(update));
    for (std::size_t q = 0; q < points.size(); ++q)
      points[q].held.mean_change = means[q];
  }

  template <int dim>
  void MeanUpdates<dim>::restart()
  {
    have_settled = false;
    earlier.clear();
    near_changes.clear();
  }

  template class MeanUpdates<2>;
  template class MeanUpdates<3>;
} // namespace msxfem
