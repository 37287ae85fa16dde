#pragma once

#include "runner/processes/worker.hpp"

namespace splitlab {

/// The absolute paths of the bundled plugin libraries, then of those in `folders`, then of those in the
/// folders of SPLITLAB_PLUGIN_PATH. A library may stand in place of a folder.
Names plugin_libraries(const Names& folders);

/// Has `worker` load one library. A crash or a time-out becomes the report's refusal.
LibraryReport inspect_in(Worker& worker, const std::string& library);

/// Asks a worker what `plugin_libraries` hold. A library that is refused or crashes, and a name that is
/// taken, get a warning and are left out.
Catalog load_catalog(const Names& folders);

}  // namespace splitlab
