#pragma once

#include "protocol/messages.hpp"

// Loads plugins, in C++ or Python, into the worker.
namespace splitlab {

class Registry;

/// Adds to `registry` the components of the request's plugin libraries and .py files, except those that it
/// hides. Each file is loaded on its first use, and never unloaded. Throws InputError if a file is no plugin
/// or was built for another host; none of its code has then run.
void load_components(const Request& request, Registry& registry);

/// Loads a library and describes its components and dependencies, or says why it cannot be used.
LibraryReport inspect_library(const std::string& path);

}  // namespace splitlab
