#pragma once

#include "runner/processes/worker.hpp"

// Finds the plugin libraries, and builds the catalog of their components.
namespace splitlab {

/// Returns the absolute paths of the bundled plugin libraries, then of those in `folders`, then of those in
/// the folders of SPLITLAB_PLUGIN_PATH. A library may be named in place of a folder.
Names plugin_libraries(const Names& folders);

/// Has `worker` load one library. A crash or a time-out becomes the report's refusal.
LibraryReport inspect_in(Worker& worker, const std::string& library);

/// Asks a worker for the components of each of the `plugin_libraries`. A library that is refused or crashes,
/// and a component whose name is taken, are left out with a warning. A bundled component that yields to a
/// user's (precedence.hpp) is hidden without one.
Catalog load_catalog(const Names& folders);

}  // namespace splitlab
