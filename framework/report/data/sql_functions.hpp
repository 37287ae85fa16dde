#pragma once

#include "store/database.hpp"

namespace splitlab::report {

/// Adds the SQL functions metric(run_id, name), file_stem(path), median(x) and fitted_order(h, y) to the
/// connection. A user's queries and conditions may call them.
void add_sql_functions(Database& database);

}  // namespace splitlab::report
