#include "store/sqlite_errors.hpp"

#include <sqlite3.h>

#include <cstring>
#include <map>

namespace splitlab {
namespace {

std::map<const sqlite3*, std::string> connection_names;

}  // namespace

void set_file_name_for_errors(sqlite3* connection, const std::string& file) {
  connection_names[connection] = file;
}

InputError sqlite_error(sqlite3* connection) {
  const std::string& file = connection_names[connection];
  const std::string cause = sqlite3_errmsg(connection);
  const int system_error = sqlite3_system_errno(connection);
  switch (sqlite3_errcode(connection)) {
    case SQLITE_NOTADB:
      return InputError("{} is not a splitlab database, or is corrupt: {}", file, cause);
    case SQLITE_CORRUPT:
      return InputError("{} is corrupt ({}); `sqlite3 FILE .recover` may save its rows", file, cause);
    case SQLITE_FULL:
      return InputError("cannot write {}: the disk is full; the results stored so far are safe", file);
    case SQLITE_IOERR:
      return InputError("cannot use {}: {} ({}); the results stored so far are safe", file, cause,
                        system_error != 0 ? std::strerror(system_error) : "is the disk full?");
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
      return InputError("cannot write {}: the file or its folder is read-only; name another with --db", file);
    case SQLITE_BUSY:
      return InputError("{} is locked by another program; try again when it has finished", file);
    case SQLITE_AUTH:
      return InputError("SQL is read-only here: it cannot write, attach or change settings");
    default:
      return InputError("SQL: {}", cause);
  }
}

}  // namespace splitlab
