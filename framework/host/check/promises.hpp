#pragma once

#include <splitlab/method.hpp>

#include "host/check/findings.hpp"

// The checks of `splitlab check-plugin`, one function for each kind of component. The request names the
// component and gives its parameters.
namespace splitlab::checks {

inline constexpr const char* builds = "can be built";
inline constexpr const char* repeats = "gives the same result twice";
inline constexpr const char* solves_later_systems = "solves later systems with the state that it keeps";
inline constexpr const char* solves_after_update = "solves again after update() to another matrix";

/// Checks that the component has read only parameters that it declares. Call it after the other checks, which
/// make it read them.
inline void check_declared(const Run& run, Findings& findings) {
  for (const auto& name : run.undeclared_parameters) {
    findings.check("declares the parameters that it reads", [&] {
      demand(false, "{} '{}', so no user can set it", undeclared_parameter_warning, name);
    });
  }
}

void check_problem(const Request& request, Findings& findings);

template <class T>
void check_splitting(const Problem<T>& sample, const Request& request, Run& run, Findings& findings);

void check_strategy(const Request& request, Run& run, Findings& findings);

template <class T>
void check_solver(const Problem<T>& sample, const Request& request, Run& run, Findings& findings);

}  // namespace splitlab::checks
