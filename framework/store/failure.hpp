#pragma once

#include <string>

#include <splitlab/core/errors.hpp>

struct sqlite3;

namespace splitlab {

/// Sets the file that messages name for a connection. SQLite knows no name for a private copy.
void name_in_failures(sqlite3* connection, const std::string& file);

/// The connection's last error, in the user's terms.
InputError database_failure(sqlite3* connection);

}  // namespace splitlab
