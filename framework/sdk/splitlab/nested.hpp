#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <splitlab/splitting.hpp>

// Components inside a component, such as the smoother of a multigrid cycle.
//
// The holder declares a parameter by param::splitting, param::solver or param::strategy. It then calls the
// functions here, usually in its constructor, as often as it needs and on one thread. The result counts its
// own work, and offers the nested component's capabilities through `capability` and `require`. If the result
// is_variable(), the holder must say that it is variable too.
//
// The result keeps a reference to the problem, except that it copies a MatrixProblem, which may therefore be
// a temporary. A bare matrix, or a MatrixProblem without a layout, inherits the layout of the holder's own
// problem if it has as many unknowns: see Layout::for_matrix. A component that takes only real data may be
// built on a complex matrix whose entries are all real.
namespace splitlab {

/// The splitting that `parameter` names, for the component's own problem or for one that it has made.
template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Problem<T>& problem);
/// The same for a bare matrix, such as a block.
template <class T>
std::unique_ptr<Splitting<T>> nested_splitting(Context& context, std::string_view parameter,
                                               const Operator<T>& matrix) {
  return nested_splitting<T>(context, parameter, MatrixProblem<T>(matrix));
}

/// The parameters that name an inner method, and when it stops.
struct NestedMethod {
  std::string solver;
  /// The parameters that name the solver's splitting and strategy. Where one is empty, or the user has not
  /// given it, the solver's default is taken.
  std::string splitting;
  std::string strategy;
  /// The relative residual at which the solve stops. Unless `steps` ends it first, failing to reach this is a
  /// Breakdown.
  double tolerance = 1e-12;
  /// The most steps to take; with a tolerance of 0, exactly so many.
  std::optional<std::int64_t> steps;
  /// If true, a component to which the user gave no parameters is stored in the results by its name alone,
  /// without its defaults and metrics. `uzawa` and `arrow-hurwicz` set it, because users' queries rely on
  /// that form.
  bool records_plain_names = false;
};

/// A solve from zero, as a B^-1. It is variable unless the solver is direct, or polynomial with exactly
/// `steps` steps.
template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Problem<T>& problem);
template <class T>
std::unique_ptr<Splitting<T>> nested_solver(Context& context, const NestedMethod& method,
                                            const Operator<T>& matrix) {
  return nested_solver<T>(context, method, MatrixProblem<T>(matrix));
}

}  // namespace splitlab
