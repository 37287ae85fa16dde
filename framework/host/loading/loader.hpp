#pragma once

#include <string>
#include <vector>

#include "protocol/messages.hpp"

namespace splitlab {

struct Registration;

/// The components of a plugin library or a .py file, which is loaded on the first call and never unloaded.
/// Throws InputError if the file is no plugin or was built for another host; none of its code has then run.
std::vector<Registration> load_library(const std::string& path);

/// Makes `load_library` leave these components out. The worker calls it before each task, with the list from
/// the task's request.
void set_hidden_components(const std::vector<Component>& hidden);

LibraryReport inspect_library(const std::string& path);

}  // namespace splitlab
