#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

/// The spectral bounds of a strategy that needs them only to predict its convergence. They may cost a Lanczos
/// run, so they are found when first asked for.
class LazyBounds {
 public:
  LazyBounds(SchemeTraits traits, Context& context) : traits_(std::move(traits)), context_(context) {}

  /// The result is empty unless the operator is Hermitian and has positive bounds.
  const std::optional<Bounds>& get() const {
    if (!std::exchange(asked_, true) && traits_.hermitian) {
      const Untimed prediction;
      try {
        bounds_ = bounds_for(traits_, context_);
      } catch (const Failure&) {
        bounds_.reset();
      }
    }
    return bounds_;
  }

 private:
  SchemeTraits traits_;
  Context& context_;
  mutable bool asked_ = false;
  mutable std::optional<Bounds> bounds_;
};

}  // namespace splitlab
