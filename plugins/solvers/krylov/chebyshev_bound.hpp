#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/strategy.hpp>

#include "common/chebyshev.hpp"

namespace splitlab {

/// The bound of the energy error after so many steps. Its interval may cost a Lanczos run, so it is found
/// only when asked for.
class ChebyshevBound {
 public:
  explicit ChebyshevBound(const SchemeTraits& traits) : find_bounds_(traits.bounds) {}

  std::optional<double> operator()(std::int64_t steps) {
    if (!bounds_) {
      const Untimed prediction;
      try {
        bounds_ = find_bounds_();
      } catch (const Failure&) {
        bounds_ = Bounds{};
      }
    }
    return bounds_->lower > 0 ? std::optional(chebyshev_factor(*bounds_, steps)) : std::nullopt;
  }

 private:
  std::function<Bounds()> find_bounds_;
  std::optional<Bounds> bounds_;
};

}  // namespace splitlab
