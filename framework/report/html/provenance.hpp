#pragma once

#include <string>

#include "report/data/results.hpp"

namespace splitlab::report {

/// The commands that reproduce an experiment, what it was computed on, and its file.
std::string provenance_html(const Results& results);

}  // namespace splitlab::report
