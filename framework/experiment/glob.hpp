#pragma once

#include "experiment/document.hpp"

namespace splitlab {

/// The files that match the shell pattern or patterns of `{ glob = ... }`, sorted, and like the pattern
/// relative to the experiment file. A file that cannot be opened is left out with a warning. Throws if none
/// is left.
Names glob_matches(const Node& table, Names& warnings);

}  // namespace splitlab
