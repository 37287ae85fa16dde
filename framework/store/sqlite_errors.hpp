#pragma once

#include <string>

#include <splitlab/core/errors.hpp>

struct sqlite3;

// Turns SQLite's errors into messages that tell the user what went wrong and what to do.
namespace splitlab {

/// Sets the file name that a connection's error messages give. SQLite itself has no name for a private copy.
void set_file_name_for_errors(sqlite3* connection, const std::string& file);

/// Returns the connection's last error, ready to be thrown.
InputError sqlite_error(sqlite3* connection);

}  // namespace splitlab
