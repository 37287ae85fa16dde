#pragma once

#include <cmath>
#include <optional>

#include <splitlab/core/observations.hpp>

namespace splitlab {

/// The most points kept of the stopping measure, and of a measure that the user has asked to record.
inline constexpr std::size_t short_history = 512, full_history = 16384;

/// Keeps a history of bounded length: when it is full, every second point is dropped. The first and the last
/// point always stay. So do the points that have a theoretical bound, such as the ends of planned sets, while
/// they are few.
class HistoryKeeper {
 public:
  explicit HistoryKeeper(std::size_t capacity) : capacity_(capacity) {}

  /// Adds a point, unless its value is not finite.
  void add(History::Point point) {
    if (!std::isfinite(point.value) || (last_ && last_->step >= point.step)) return;
    if (point.bound && !std::isfinite(*point.bound)) point.bound.reset();
    if (point.bound) ++bounded_points_;
    last_ = point;
    if (keeps(point)) kept_.push_back(point);
    if (kept_.size() <= capacity_) return;
    stride_ *= 2;
    std::erase_if(kept_, [&](const History::Point& old) { return !keeps(old); });
  }

  std::vector<History::Point> points() const {
    auto all = kept_;
    if (last_ && (all.empty() || all.back().step != last_->step)) all.push_back(*last_);
    return all;
  }

 private:
  bool keeps(const History::Point& point) const {
    return point.step % stride_ == 0 || (point.bound && bounded_points_ < capacity_ / 4);
  }

  std::size_t capacity_;
  std::int64_t stride_ = 1;
  std::size_t bounded_points_ = 0;
  std::vector<History::Point> kept_;
  std::optional<History::Point> last_;
};

}  // namespace splitlab
