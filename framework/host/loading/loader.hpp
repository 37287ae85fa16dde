#pragma once

#include <string>
#include <vector>

#include "protocol/messages.hpp"

// Loads plugins, in C++ or Python, into the worker.
namespace splitlab {

struct Registration;

/// Returns the components of a plugin library or a .py file, which is loaded on the first call and never
/// unloaded. Throws InputError if the file is no plugin or was built for another host; none of its code has
/// then run.
std::vector<Registration> load_library(const std::string& path);

/// Makes `load_library` leave these components out. The worker calls it before each task, with the list from
/// the task's request.
void set_hidden_components(const std::vector<Component>& hidden);

/// Loads a library and describes its components and dependencies, or says why it cannot be used.
LibraryReport inspect_library(const std::string& path);

}  // namespace splitlab
