#pragma once

#include <cstdint>

#include <splitlab/strategy.hpp>

namespace splitlab {

/// A strategy whose steps do not depend on the iterates, so that its prediction holds in the B norm too.
class HasPlan {
 public:
  virtual ~HasPlan() = default;
  /// The length of one set: `steps` if the user gave it, else what the bounds ask for the tolerance.
  virtual std::int64_t planned_steps() const = 0;
};

/// A strategy that repeats one step, which makes the iteration stationary.
class HasConstantStep {
 public:
  virtual ~HasConstantStep() = default;
  virtual Step constant_step() const = 0;
};

}  // namespace splitlab
