#pragma once

#include <cstddef>
#include <optional>

#include <splitlab/core/observations.hpp>

namespace splitlab {

/// A history of bounded length: when it fills, every second point goes. The first and the last always stay,
/// and so do those with a bound while they are few, as at the ends of planned sets.
class HistoryKeeper {
 public:
  explicit HistoryKeeper(std::size_t capacity) : capacity_(capacity) {}

  /// A value that is not finite is left out.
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
