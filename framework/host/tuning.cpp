#include "host/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

namespace splitlab {
namespace {

/// A point of the unit cube, with one coordinate for each tuned parameter.
using Point = std::vector<double>;

/// A positive range whose ends differ by this factor or more is searched on a logarithmic scale.
constexpr double logarithmic_from = 30;
constexpr double finest_spacing = 5e-4;
/// Every spacing is a multiple of 1/lattice_points, so a point that is reached twice has the same coordinates
/// both times.
constexpr double lattice_points = 3 << 20;
constexpr std::int64_t first_step_budget = 64;
constexpr std::size_t most_refinements_per_parameter = 60;

double value_at(const TunedParameter& parameter, double share) {
  const auto& [name, lowest, highest, is_integer] = parameter;
  const bool logarithmic = lowest > 0 && highest >= logarithmic_from * lowest;
  const double value = logarithmic && share < 1 ? lowest * std::pow(highest / lowest, share)
                                                : std::lerp(lowest, highest, share);
  return is_integer ? std::round(value) : value;
}

/// All the points origin + spacing * k, with first <= k <= last along each axis, that lie in the cube.
std::vector<Point> lattice(const Point& origin, double spacing, int first, int last) {
  std::vector<Point> points = {{}};
  for (const double centre : origin) {
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (int k = first; k <= last; ++k) {
        const double share = centre + spacing * k;
        if (share < -1e-9 || share > 1 + 1e-9) continue;
        longer.emplace_back(point).push_back(
            std::clamp(std::round(share * lattice_points) / lattice_points, 0.0, 1.0));
      }
    }
    points = std::move(longer);
  }
  return points;
}

class Search {
 public:
  Search(const std::vector<TunedParameter>& parameters, bool minimise_seconds, const TrialRunner& run_trial)
      : parameters_(parameters), minimise_seconds_(minimise_seconds), run_trial_(run_trial) {}

  Tuning run() {
    const std::size_t dimensions = parameters_.size();
    int intervals = dimensions == 1 ? 24 : dimensions == 2 ? 8 : dimensions == 3 ? 4 : 2;
    scan(intervals);
    const auto was_slow = [](const Trial& trial) {
      return trial.pruned || trial.status == Status::max_iterations;
    };
    // If every trial failed quickly, a finer scan is cheap, and may find a narrow range that converges.
    if (!best_ && dimensions <= 2 && std::ranges::none_of(trials_, was_slow)) scan(intervals *= 4);
    if (best_) refine(1.0 / intervals);
    return conclusion();
  }

 private:
  /// Tries every point of a lattice over the whole cube. Until one trial has converged there is no cost to
  /// beat, so all trials get a small number of steps, which grows from round to round.
  void scan(int intervals) {
    auto unfinished = lattice(Point(parameters_.size()), 1.0 / intervals, 0, intervals);
    for (std::int64_t steps = first_step_budget; !unfinished.empty(); steps *= 4) {
      for (const Point& point : unfinished) try_point(point, steps);
      if (best_ && !minimise_seconds_) return;
      std::erase_if(unfinished, [&](const Point& point) { return !needs_more_steps(trial_at(point)); });
      std::ranges::stable_sort(
          unfinished, {}, [&](const Point& point) { return trial_at(point).residual.value_or(INFINITY); });
    }
  }

  /// A pattern search: it moves to a better neighbour while there is one, and otherwise halves the spacing.
  void refine(double spacing) {
    const std::size_t most_trials = trials_.size() + most_refinements_per_parameter * parameters_.size();
    // One parameter is cheap enough for a dense look between the scan's neighbours.
    if (parameters_.size() == 1) try_neighbours(spacing /= 4, 3);
    for (spacing /= 2; spacing > finest_spacing && trials_.size() < most_trials;) {
      if (!try_neighbours(spacing, 1)) spacing /= 2;
    }
  }

  /// Tries the lattice points within `reach` spacings of the best point. Returns true if one of them is
  /// better.
  bool try_neighbours(double spacing, int reach) {
    const Point centre = best_point_;
    for (const Point& point : lattice(centre, spacing, -reach, reach)) try_point(point, Budget().steps);
    return best_point_ != centre;
  }

  void try_point(const Point& point, std::int64_t steps) {
    const Numbers values = values_at(point);
    const auto [known, is_new] = index_.try_emplace(values, trials_.size());
    if (is_new) trials_.emplace_back();
    Trial& trial = trials_[known->second];
    Budget budget{.steps = steps};
    if (best_ && minimise_seconds_) budget.seconds = best_->seconds;
    if (best_ && !minimise_seconds_) budget.steps = best_->iterations;
    if (!is_new && (!needs_more_steps(trial) || trial.iterations >= budget.steps)) return;
    trial = run_trial_(values, budget);
    trial.values = values;
    if (trial.status != Status::converged || (best_ && cost(*best_) <= cost(trial))) return;
    best_ = trial;
    best_point_ = point;
  }

  /// True if the trial stopped only because its budget of steps ran out, which a later round may raise.
  static bool needs_more_steps(const Trial& trial) {
    return trial.pruned && trial.status == Status::max_iterations;
  }

  /// Trials are ranked by their cost, and then by their residual: of two with the same count, the one with
  /// the smaller residual is nearer to saving a step.
  std::pair<double, double> cost(const Trial& trial) const {
    return {minimise_seconds_ ? trial.seconds : static_cast<double>(trial.iterations),
            trial.residual.value_or(INFINITY)};
  }

  Numbers values_at(const Point& point) const {
    Numbers values;
    for (std::size_t k = 0; k < point.size(); ++k)
      values[parameters_[k].name] = value_at(parameters_[k], point[k]);
    return values;
  }

  const Trial& trial_at(const Point& point) const { return trials_[index_.at(values_at(point))]; }

  Tuning conclusion() const {
    if (!best_) {
      const auto nearest =
          std::ranges::min_element(trials_, {}, [&](const Trial& trial) { return cost(trial).second; });
      return {
          nearest->values, trials_, {fmt::format("none of the {} tuning trials converged", trials_.size())}};
    }
    Tuning tuning{best_->values, trials_};
    for (const auto& [name, lowest, highest, is_integer] : parameters_) {
      const double value = tuning.best.at(name);
      if (value != lowest && value != highest) continue;
      tuning.warnings.push_back(
          fmt::format("the best {} = {:.6g} lies on the edge of its range [{:.6g}, {:.6g}]", name, value,
                      lowest, highest));
    }
    return tuning;
  }

  const std::vector<TunedParameter>& parameters_;
  bool minimise_seconds_;
  const TrialRunner& run_trial_;
  std::vector<Trial> trials_;
  std::map<Numbers, std::size_t> index_;
  std::optional<Trial> best_;
  Point best_point_;
};

}  // namespace

Tuning tune(const std::vector<TunedParameter>& parameters, bool minimise_seconds,
            const TrialRunner& run_trial) {
  return Search(parameters, minimise_seconds, run_trial).run();
}

}  // namespace splitlab
