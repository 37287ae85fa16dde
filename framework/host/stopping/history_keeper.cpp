#include "host/stopping/history_keeper.hpp"

#include <cmath>

namespace splitlab {

bool HistoryKeeper::keeps(const History::Point& point) const {
  return point.step % stride_ == 0 || (point.bound && bounded_points_ < capacity_ / 4);
}

void HistoryKeeper::add(History::Point point) {
  if (!std::isfinite(point.value) || (last_ && last_->step >= point.step)) return;
  if (point.bound && !std::isfinite(*point.bound)) point.bound.reset();
  if (point.bound) ++bounded_points_;
  last_ = point;
  if (keeps(point)) kept_.push_back(point);
  if (kept_.size() <= capacity_) return;
  stride_ *= 2;
  std::erase_if(kept_, [&](const History::Point& old) { return !keeps(old); });
}

std::vector<History::Point> HistoryKeeper::points() const {
  auto all = kept_;
  if (last_ && (all.empty() || all.back().step != last_->step)) all.push_back(*last_);
  return all;
}

}  // namespace splitlab
