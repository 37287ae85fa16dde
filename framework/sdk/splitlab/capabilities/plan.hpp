#pragma once

#include <cstdint>

#include <splitlab/strategy.hpp>

namespace splitlab {

/// The capability of a strategy that plans a set of steps beforehand, as Chebyshev's does. Its steps do not
/// depend on the iterates, so its prediction holds in the B norm too.
class HasPlan {
 public:
  virtual ~HasPlan() = default;
  /// The number of steps in one set: `steps` if the user gave it, or else as many as the bounds need for the
  /// tolerance.
  virtual std::int64_t planned_steps() const = 0;
};

/// The capability of a strategy that repeats one step, which makes the iteration stationary.
class HasConstantStep {
 public:
  virtual ~HasConstantStep() = default;
  virtual Step constant_step() const = 0;
};

}  // namespace splitlab
