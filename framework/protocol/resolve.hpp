#pragma once

#include <string>
#include <string_view>

#include "protocol/parameter_tree.hpp"

// These functions turn what a user typed into a complete, checked Request. Each throws InputError for a
// mistake, and the caller adds the file and line.
namespace splitlab {

/// Sets one parameter of `choice`, checked against its declaration. Formulas are checked by `check_formula`.
void set_parameter(Choice& choice, const PlacedParameter& placed, const Value& value);

/// Marks one numeric parameter of a method as tuned.
void set_tuned(Choice& choice, const PlacedParameter& placed, const TuningRange& range);

/// Reads a choice from the words `NAME path=value...`, whose settings may come in any order.
/// `path=tune:LO:HI` tunes a parameter.
Choice parse_choice(const Catalog& catalog, Kind kind, const Names& words);

/// Checks the syntax and the names of `value` if it is a formula for `parameter`, in a case of `problem`.
void check_formula(const Parameter& parameter, const Value& value, const Component& problem);

/// Checks the request's tolerance in the same way, if it is a formula.
void check_tolerance(const Request& request, const Component& problem);

/// Returns the declared spelling of a measure, which is a standard one or one of the problem's.
std::string measure_named(std::string_view name, const Component& problem);

/// Adds the defaults of a problem's parameters and evaluates those given as formulas of the others.
void complete_problem(Choice& problem, const Catalog& catalog);

/// Adds the solver's default splitting and strategy, and the defaults of the method's parameters.
void complete_method(Request& request, const Catalog& catalog);

/// The catalog's components that a completed request uses, nested ones included.
std::set<const Component*> components_of(const Request& request, const Catalog& catalog);

/// Returns a completed request with what the worker needs to load its components: their libraries, in the
/// catalog's order, and the components to leave out.
Request with_libraries(Request request, const Catalog& catalog);

/// Completes and checks a single request whose parameters have been set, by all the steps above.
void resolve(Request& request, const Catalog& catalog);

}  // namespace splitlab
