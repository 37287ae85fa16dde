#pragma once

#include "protocol/catalog.hpp"

namespace splitlab {

/// The absolute paths of the bundled plugin libraries, then of those in `folders`, then of those in the
/// folders of SPLITLAB_PLUGIN_PATH. A library may stand in place of a folder.
Names plugin_libraries(const Names& folders);

bool is_bundled(const std::string& library);

/// Asks a worker what `plugin_libraries` hold. A library that is refused or crashes, and a name that is
/// taken, get a warning and are left out.
Catalog load_catalog(const Names& folders);

}  // namespace splitlab
