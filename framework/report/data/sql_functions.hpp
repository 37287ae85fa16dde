#pragma once

#include "store/database.hpp"

namespace splitlab::report {

/// Adds metric(run_id, name), median(x) and fitted_order(h, y) to the connection.
void add_sql_functions(Database& database);

}  // namespace splitlab::report
