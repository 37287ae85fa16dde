#pragma once

#include <string>

namespace splitlab {

/// A short text that changes whenever the file is written or replaced, even if its old content and date are
/// put back. While it stays the same, a hash of the file stays true. Empty if there is no such file.
std::string stamp_of(const std::string& file);

}  // namespace splitlab
