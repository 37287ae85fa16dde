#pragma once

#include <string>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// A line that a POSIX shell splits into exactly these words.
std::string shell_line(const Names& words);

}  // namespace splitlab
