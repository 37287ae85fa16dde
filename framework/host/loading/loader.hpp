#pragma once

#include <string>
#include <vector>

#include "protocol/messages.hpp"

namespace splitlab {

struct Registration;

/// The components of a plugin library or a .py file, which is loaded on the first call and never unloaded.
/// Throws InputError if the file is no plugin or was built for another host; none of its code has then run.
const std::vector<Registration>& load_library(const std::string& path);

LibraryReport inspect_library(const std::string& path);

}  // namespace splitlab
