#pragma once

#include <string>

namespace splitlab {

/// Returns the formula with each chain such as `a < x < b` written as `(a < x) && (x < b)`. That is how
/// mathematics reads a chain, but muParser does not. Throws InputError for a chain that has `!=`, or mixes
/// `==` with another comparison.
std::string with_chains_spelled_out(const std::string& formula);

}  // namespace splitlab
