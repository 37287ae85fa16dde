#pragma once

#include "protocol/live_state.hpp"

namespace splitlab {

/// Where runs record their progress. The worker points it at the memory that it shares with its parent.
inline LiveState*& live_state() {
  static LiveState unshared;
  static LiveState* current = &unshared;
  return current;
}

}  // namespace splitlab
