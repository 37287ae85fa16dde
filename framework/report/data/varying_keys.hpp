#pragma once

#include "report/data/keys.hpp"
#include "store/database.hpp"

namespace splitlab::report {

/// See Results::varying_keys; it reads the view `declared`.
Keys find_varying_keys(Database& database);

}  // namespace splitlab::report
