#pragma once

#include <splitlab/method.hpp>

#include "host/check/findings.hpp"

// What each kind of component promises. The request names the component and gives its parameters.
namespace splitlab::checks {

inline constexpr const char* builds = "can be built";
inline constexpr const char* repeats = "gives the same result twice";

/// Call it when the component has been tried: it looks at the warnings that this left.
inline void check_declared(const Run& run, Findings& findings) {
  for (const auto& warning : run.warnings) {
    if (!warning.starts_with(undeclared_parameter_warning)) continue;
    findings.check("declares the parameters that it reads", [&] { demand(false, "{}", warning); });
  }
}

void check_problem(const Request& request, Findings& findings);

template <class T>
void check_splitting(const Problem<T>& sample, const Request& request, Run& run, Findings& findings);

void check_strategy(const Request& request, Run& run, Findings& findings);

template <class T>
void check_solver(const Problem<T>& sample, const Request& request, Run& run, Findings& findings);

}  // namespace splitlab::checks
