#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <splitlab/splitting.hpp>

// Components inside a component. Declare each by param::splitting, param::solver or param::strategy, and
// build it here, as often as needed and on one thread. The result keeps a reference to the problem or matrix,
// counts its own work, and offers the component's capabilities through `capability` and `require`. Whatever
// holds one is variable if it is.
namespace splitlab {

/// The splitting that `parameter` names, for the component's own problem or for one that it has made.
template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Problem<T>& problem);
/// The same for a bare matrix, such as a block.
template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Operator<T>& matrix);

/// The parameters that name an inner method, and when it stops.
struct NestedMethod {
  std::string solver;
  /// Where these are empty, or name a parameter that was not given, the solver's default is taken.
  std::string splitting;
  std::string strategy;
  /// Of the relative residual. Unless `steps` ends the solve first, missing it is a Breakdown.
  double tolerance = 1e-12;
  /// The most steps to take; with a tolerance of 0, exactly so many.
  std::optional<std::int64_t> steps;
};

/// A solve from zero, as a B^-1. It is variable unless the solver is direct, or polynomial with exactly
/// `steps` steps.
template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Problem<T>& problem);
template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Operator<T>& matrix);

}  // namespace splitlab
