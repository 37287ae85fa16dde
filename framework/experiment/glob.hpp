#pragma once

#include "experiment/document.hpp"

namespace splitlab {

/// Returns the files that match the shell pattern or patterns of `{ glob = ... }`, sorted. Like the pattern,
/// their paths are relative to the experiment file. A file that cannot be opened is left out with a warning.
/// Throws if a pattern matches nothing, or no file is left.
Names glob_matches(const Node& table, Names& warnings);

}  // namespace splitlab
