#include "evolution/growth/increments.h"

#include "geometry/network_geometry.h"

#include <msxfem/base/input_error.h>

namespace msxfem
{
  using namespace dealii;

  namespace
  {
    template <typename Item>
    void sort_by_x(std::vector<Item> &items)
    {
      std::sort(items.begin(), items.end(),
                [](const Item &a, const Item &b) { return comes_before(a.point, b.point); });
    }

    /// The item at a point, of those that are sorted by x, or null.
    template <typename Item>
    const Item *find_at(const std::vector<Item> &items, const Point<2> &point,
                        const double tolerance)
    {
      for (auto item = std::partition_point(items.begin(), items.end(),
                                            [&](const Item &other)
                                            { return other.point[0] < point[0] - tolerance; });
           item != items.end() && item->point[0] <= point[0] + tolerance; ++item)
        if (item->point.distance(point) <= tolerance)
          return &*item;
      return nullptr;
    }

    /// The time of a step in which the speed grows by exp(x), over that at the first speed.
    double time_factor(const double x)
    {
      return std::abs(x) < 1e-12 ? 1 : -std::expm1(-x) / x;
    }
  } // namespace

  std::vector<Advance> GrowthPlan::advances() const
  {
    std::vector<Advance> result;
    result.reserve(moves.size());
    for (const Move &move : moves)
      result.push_back({move.tip.fracture, move.tip.point, move.length * move.kink.direction,
                        !move.is_at_barrier});
    return result;
  }

  Increments::Increments(GrowthSettings<2> given, const Grid<2> &grid)
      : settings(std::move(given)), grid(grid), tolerance(Tolerances(grid).merge / 2),
        least_length(0.05 * grid.smallest_spacing())
  {
    if (settings.increment == 0)
      settings.increment = 3 * std::sqrt(grid.cell_volume());
    if (!(settings.increment >= 2 * least_length &&
          settings.increment <= grid.lower.distance(grid.upper)))
      throw InputError(
          "Growth/Increment must be between a tenth of a cell and the diagonal of the box.");
    short_length = std::max(least_length, 0.2 * settings.increment);
  }

  double Increments::toughness(const Point<2> &point) const
  {
    Point<2> inside = point;
    for (int axis = 0; axis < 2; ++axis)
      inside[axis] = std::clamp(point[axis], grid.lower[axis], grid.upper[axis]);
    const double value = settings.toughness(inside);
    if (!(value > 0))
      throw InputError("Growth/Toughness must be above 0.");
    return value;
  }

  double Increments::resistance(const Point<2> &point) const
  {
    return (settings.subcritical.index > 0 ? settings.subcritical.threshold : 1) * toughness(point);
  }

  Increments::Track Increments::track_at(const Point<2> &point) const
  {
    const Track *track = find_at(tracks, point, tolerance);
    return track ? *track : Track{point};
  }

  GrowthPlan Increments::plan(const Displacement<2> &displacement, const Tips &tips,
                              const double time_left) const
  {
    GrowthPlan plan;
    double most = 0;
    for (const StressIntensity<2> &tip : tips)
    {
      // A tip may lie on the edge of a tough layer. What counts is the rock that would break.
      const Kink kink = greatest_hoop_stress(tip);
      const Point<2> ahead = tip.point + 0.002 * least_length * kink.direction;
      if (kink.intensity > 0 && kink.intensity >= resistance(ahead))
      {
        plan.moves.push_back({tip, kink, kink.intensity / toughness(ahead), 0});
        most = std::max(most, plan.moves.back().loading);
      }
    }
    if (most >= 1)
      share_critical(plan, most);
    else if (settings.subcritical.index > 0 && time_left > 0 && most > 0)
      share_subcritical(plan, most, time_left);
    else
      return {};

    Tips moving;
    for (const Move &move : plan.moves)
      moving.push_back(move.tip);
    const std::vector<double> t_stresses = compute_t_stress(displacement, moving);
    for (std::size_t i = 0; i < moving.size(); ++i)
    {
      Move &move = plan.moves[i];
      move.t_stress = t_stresses[i];
      aim(move, track_at(move.tip.point).slope);
    }
    return plan;
  }

  void Increments::aim(Move &move, const double slope) const
  {
    move.is_at_barrier = false;
    steer(move);
    stop_at_arrest(move, slope);
  }

  void Increments::steer(Move &move) const
  {
    double t_stress = move.t_stress;

    // The mesh does not see a segment that is shorter than a cell.
    const double length = std::max(move.length, grid.smallest_spacing());

    // A tip's first kink is a true one, and has the textbook's angle. Of the T-stress, it heeds
    // only what would make the next kink larger than this one.
    if (!track_at(move.tip.point).has_grown)
      t_stress += move.kink.intensity / (4 * std::sqrt(2 * length / numbers::PI));
    move.kink = greatest_hoop_stress(move.tip, t_stress, length);
  }

  void Increments::share_critical(GrowthPlan &plan, const double most) const
  {
    plan.moves.erase(std::remove_if(plan.moves.begin(), plan.moves.end(),
                                    [](const Move &move) { return move.loading < 1; }),
                     plan.moves.end());
    for (Move &move : plan.moves)
      move.length = std::max(short_length,
                             settings.increment * (most > 1 ? (move.loading - 1) / (most - 1) : 1));
  }

  void Increments::share_subcritical(GrowthPlan &plan, const double most,
                                     const double time_left) const
  {
    const double index = settings.subcritical.index;
    const double speed = settings.subcritical.velocity * std::pow(most, index);
    const bool is_last = speed * time_left <= settings.increment;
    plan.lead = is_last ? speed * time_left : settings.increment;
    plan.duration = is_last ? time_left : plan.lead / speed;
    for (Move &move : std::exchange(plan.moves, {}))
    {
      move.length =
          track_at(move.tip.point).saved + plan.lead * std::pow(move.loading / most, index);
      (move.length >= (is_last ? least_length : short_length) ? plan.moves : plan.waiting)
          .push_back(move);
    }
  }

  void Increments::stop_at_arrest(Move &move, const double slope) const
  {
    const auto resistance_at = [&](const double s)
    { return resistance(move.tip.point + s * move.kink.direction); };
    const auto moves_at = [&](const double s)
    { return move.kink.intensity + slope * s >= resistance_at(s); };
    const int n_samples = 8 + std::ceil(4 * move.length / grid.smallest_spacing() - 1e-6);
    int sample = 1;
    while (sample <= n_samples && moves_at(move.length * sample / n_samples))
      ++sample;
    if (sample > n_samples)
      return;

    // It ends just beyond that place, so that a tough layer holds the tip.
    double low = move.length * (sample - 1) / n_samples;
    double high = move.length * sample / n_samples;
    while (high - low > 1e-6 * least_length)
      (moves_at((low + high) / 2) ? low : high) = (low + high) / 2;
    high += 0.02 * least_length;
    move.is_at_barrier = resistance_at(high) > 1.05 * resistance_at(low);
    const double shortest =
        move.is_at_barrier ? least_length : std::min(short_length, grid.smallest_spacing() / 4);
    move.length = std::min(move.length, std::max(high, shortest));
  }

  std::vector<std::optional<StressIntensity<2>>> Increments::tips_at_ends(const GrownTraces &grown,
                                                                          const Tips &after) const
  {
    Tips sorted = after;
    sort_by_x(sorted);
    std::vector<std::optional<StressIntensity<2>>> result(grown.segments.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      if (const StressIntensity<2> *tip = find_at(sorted, grown.segments[i].end, tolerance))
        result[i] = *tip;
    return result;
  }

  std::vector<std::optional<double>>
  Increments::slopes(const GrowthPlan &plan, const GrownTraces &grown, const Tips &after) const
  {
    const auto ends = tips_at_ends(grown, after);
    std::vector<std::optional<double>> result(plan.moves.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      if (const auto &tip = ends[i])
        result[i] = (greatest_hoop_stress(*tip).intensity - plan.moves[i].kink.intensity) /
                    plan.moves[i].length;
    return result;
  }

  double Increments::speed_up(const GrowthPlan &plan,
                              const std::vector<std::optional<double>> &slopes) const
  {
    // A mean by speed, so that two tips that lead alike are no tie to break.
    const double index = settings.subcritical.index;
    double most = 0;
    for (const Move &move : plan.moves)
      most = std::max(most, move.loading);
    double sum = 0;
    double total = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i)
      if (const Move &move = plan.moves[i]; slopes[i] && !move.is_at_barrier)
      {
        const double change = (move.kink.intensity + *slopes[i] * move.length) /
                              toughness(move.tip.point + move.length * move.kink.direction) /
                              move.loading;
        const double weight = std::pow(move.loading / most, 4 * index);
        sum += weight * index * std::log(std::max(change, 1e-3)) *
               std::min(1., plan.lead / move.length);
        total += weight;
      }
    return total > 0 ? std::max(sum / std::max(total, 1.), -200.) : 0;
  }

  bool Increments::fit_to_time(GrowthPlan &plan, const GrownTraces &grown, const Tips &after,
                               const double time_left) const
  {
    const double x =
        plan.lead > 0 && plan.n_fittings < 2 ? speed_up(plan, slopes(plan, grown, after)) : 0;
    if (!(x < 0 && plan.duration * time_factor(x) > 1.02 * time_left))
      return false;
    const double share = -std::log1p(-x * time_left / plan.duration) / x;
    if (!((1 - share) * plan.lead > least_length))
      return false;
    for (auto *moves : {&plan.moves, &plan.waiting})
      for (Move &move : *moves)
        move.length -= (1 - share) * std::max(move.length - track_at(move.tip.point).saved, 0.);
    for (Move &move : plan.moves)
      move.length = std::max(move.length, least_length);
    plan.lead *= share;
    plan.duration *= share;
    ++plan.n_fittings;
    return true;
  }

  double Increments::accept(const GrowthPlan &plan, const GrownTraces &grown, const Tips &after)
  {
    const std::vector<std::optional<double>> found = slopes(plan, grown, after);
    std::vector<Track> renewed;
    for (std::size_t i = 0; i < found.size(); ++i)
      if (found[i])
        renewed.push_back({grown.segments[i].end, *found[i], 0, true});
    for (const Move &move : plan.waiting)
      renewed.emplace_back(track_at(move.tip.point)).saved = move.length;

    std::vector<Track> replaced;
    for (const auto *moves : {&plan.moves, &plan.waiting})
      for (const Move &move : *moves)
        replaced.push_back({move.tip.point});
    sort_by_x(replaced);
    for (const Track &track : tracks)
      if (!find_at(replaced, track.point, tolerance))
        renewed.push_back(track);
    tracks = std::move(renewed);
    sort_by_x(tracks);
    return plan.lead > 0 ? plan.duration * time_factor(speed_up(plan, found)) : plan.duration;
  }
} // namespace msxfem
