#pragma once

#include <cstdint>
#include <optional>

namespace splitlab {

/// A splitting whose B_k depends on the number of the step. Left alone, it takes each solve for a new step.
class HasSequence {
 public:
  virtual ~HasSequence() = default;
  /// The next solve is with B_k, counted from 0.
  virtual void select_step(std::int64_t k) const = 0;
  /// After so many steps the B_k repeat; nothing if one of them is not a fixed linear map.
  virtual std::optional<std::int64_t> period() const = 0;
};

}  // namespace splitlab
