#pragma once

#include <string>

namespace splitlab {

/// Returns the file's stamp: a short text that changes whenever the file is written or replaced, even if its
/// old content and date are put back. While the stamp stays the same, the file need not be hashed again. The
/// stamp is empty if there is no such file.
std::string stamp_of(const std::string& file);

}  // namespace splitlab
