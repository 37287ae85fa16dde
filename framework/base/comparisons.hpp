#pragma once

#include <string>

namespace splitlab {

/// A formula with each chain such as `a < x < b` written as `(a < x) && (x < b)`, which is how mathematics
/// reads it and muParser does not. Throws InputError for a chain that mixes `==` or `!=` with another
/// comparison.
std::string with_chains_spelled_out(const std::string& formula);

}  // namespace splitlab
