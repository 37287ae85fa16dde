#pragma once

#include <cstdint>
#include <optional>

namespace splitlab {

/// The capability of a splitting whose B_k depends on the number k of the step. A solver calls select_step
/// before it applies the splitting; if it does not, the splitting takes each application for a new step.
class HasSequence {
 public:
  virtual ~HasSequence() = default;
  /// Makes the next solve use B_k, where k counts from 0.
  virtual void select_step(std::int64_t k) const = 0;
  /// The number of steps after which the B_k repeat. It is empty if one of them is not a fixed linear map.
  virtual std::optional<std::int64_t> period() const = 0;
};

}  // namespace splitlab
