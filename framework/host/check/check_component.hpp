#pragma once

#include "protocol/messages.hpp"

namespace splitlab {

/// The worker's side of `splitlab check-plugin`: tests one component, on small sample systems, against what
/// its kind and its capabilities promise.
CheckReport check_component(const CheckTask& task);

}  // namespace splitlab
