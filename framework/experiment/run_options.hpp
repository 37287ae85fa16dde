#pragma once

#include <string>

#include "protocol/request.hpp"

// The settings of a case other than its components. They are checked alike for an experiment file and for
// `solve`.
namespace splitlab {

/// The time and memory that one run may take. With 0 there is no time limit, or the memory limit is nearly
/// all that is available.
struct Limits {
  double seconds = 0;
  double memory_mb = 0;
};

/// The keys of [stop].
Names stop_keys();

/// Sets one of `stop_keys`, `start`, `rebuild`, `threads`, `repetitions` or `minimise`. Throws InputError for
/// a bad value. The measure is checked later, against the problem.
void set_run_option(Request& request, const std::string& key, const Value& value);

/// Returns the label of a method to which the user gave none, such as `gmres+ilu`. Call it before the default
/// splitting and strategy are added.
std::string default_label(const Request& request);

}  // namespace splitlab
