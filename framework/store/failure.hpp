#pragma once

#include <splitlab/core/errors.hpp>

struct sqlite3;

namespace splitlab {

/// The connection's last error, in the user's terms.
InputError database_failure(sqlite3* connection);

}  // namespace splitlab
