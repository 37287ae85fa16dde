#pragma once

#include <string>
#include <vector>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// Formats the rows as lines of text, in left-aligned columns.
std::string aligned_columns(const std::vector<Names>& rows, const std::string& indent = "");

}  // namespace splitlab
