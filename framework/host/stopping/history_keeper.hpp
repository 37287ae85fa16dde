#pragma once

#include <cstddef>
#include <optional>

#include <splitlab/core/observations.hpp>

namespace splitlab {

/// Keeps a history of bounded length: when it is full, every second point is dropped. The first and the last
/// point always stay. So do the points that have a theoretical bound, such as the ends of planned sets, while
/// they are few.
class HistoryKeeper {
 public:
  explicit HistoryKeeper(std::size_t capacity) : capacity_(capacity) {}

  /// Adds a point, unless its value is not finite.
  void add(History::Point point);
  std::vector<History::Point> points() const;

 private:
  bool keeps(const History::Point& point) const;

  std::size_t capacity_;
  std::int64_t stride_ = 1;
  std::size_t bounded_points_ = 0;
  std::vector<History::Point> kept_;
  std::optional<History::Point> last_;
};

}  // namespace splitlab
