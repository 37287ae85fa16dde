#pragma once

#include <array>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

namespace splitlab {

enum class Kind { problem, splitting, strategy, solver };

inline constexpr std::array<Kind, 4> all_kinds = {Kind::problem, Kind::splitting, Kind::strategy,
                                                  Kind::solver};

std::string_view name_of(Kind kind);

/// The kind that a word such as "solver" or "solvers" names. Throws InputError for any other word.
Kind kind_named(std::string_view name);

/// How many components may lie one inside another, below the outermost.
inline constexpr int deepest_nesting = 8;

/// One parameter of a component. Validation, `describe` and the reference pages all come from this
/// declaration.
struct Parameter {
  enum class Type { flag, integer, real, choice, text, formula, file, files, solver, splitting, strategy };

  std::string name;
  Type type = Type::real;
  std::string help;
  /// Without a default the component works a value out, and `help` says how.
  std::optional<Value> default_value;
  bool is_required = false;
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool lowest_excluded = false;
  /// The allowed values of a choice, the variables of a formula, or the keywords of a file or a number.
  Names names;
  /// If true, the parameter is left out of the `case_id` while it has its default value.
  bool is_added_later = false;

  bool is_numeric() const { return type == Type::integer || type == Type::real; }
  /// The declared spelling of `value` if it is one of a numeric parameter's keywords.
  std::optional<std::string> keyword_in(const Value& value) const;
  /// The kind of component that it names, if it names one.
  std::optional<Kind> nested_kind() const;

  Parameter by_default(const Value& value) const;
  Parameter required() const;
  Parameter at_least(double bound) const;
  Parameter above(double bound) const;
  Parameter at_most(double bound) const;
  /// Lets a numeric parameter take a word, such as `all`, in place of a number. Context::text gives either.
  Parameter or_keyword(const std::string& keyword) const;
  /// Marks a parameter that a component gains after results have been stored, so that cases which leave it at
  /// its default keep their `case_id`.
  Parameter added_later() const;

  /// Converts `value` to this parameter's type: 32.0 becomes 32, "1e3" a number, and "LEFT" the choice
  /// `left`. Throws InputError if it is of another type or out of range.
  Value checked(const Value& value) const;
};

/// The functions that declare parameters, as in `param::real("omega", "relaxation
/// factor").by_default(1).above(0)`.
namespace param {
Parameter flag(const std::string& name, const std::string& help);
Parameter integer(const std::string& name, const std::string& help);
Parameter real(const std::string& name, const std::string& help);
/// The first choice is the default.
Parameter choice(const std::string& name, const std::string& help, const Names& choices);
Parameter text(const std::string& name, const std::string& help);
/// A formula in `variables` and in the problem's numeric parameters.
Parameter formula(const std::string& name, const std::string& help, const Names& variables = {"x", "y", "z"});
/// A path. The file's content is part of the `case_id`. A word among `keywords` is not taken for a path.
Parameter file(const std::string& name, const std::string& help, const Names& keywords = {});
/// Paths separated by commas.
Parameter files(const std::string& name, const std::string& help);
/// Another component, with its own parameters; <splitlab/nested.hpp> builds it.
Parameter solver(const std::string& name, const std::string& help);
Parameter splitting(const std::string& name, const std::string& help);
Parameter strategy(const std::string& name, const std::string& help);
}  // namespace param

/// What a component declares about itself, in its `static Description describe()`. The host calls that when
/// it loads the library. It checks the user's parameters against it, and ends a case as `unsupported` if a
/// declaration rules it out.
struct Description {
  std::string summary;
  std::vector<Parameter> parameters;

  /// For a problem: the names, beside its numeric parameters and `unknowns`, that a method's formula may use.
  Names variables;
  /// For a problem: the stopping measures that it adds to the standard ones.
  Names measures;

  /// For a solver: the splitting used when none is named; empty if the solver takes none.
  std::string default_splitting = "identity";
  /// For a solver: the strategy used when none is named; empty if the solver takes none.
  std::string default_strategy;
  /// For a solver or a splitting: A, and for a solver B too, must be Hermitian.
  bool needs_hermitian = false;
  /// For a solver: A need not be square.
  bool takes_rectangular = false;
  /// For a solver or a splitting: the problem may be nonlinear.
  bool takes_nonlinear = false;
  /// For a solver: B^-1 must be the same linear map at every step.
  bool needs_fixed_splitting = false;
  /// For a solver: it carries something from one solve to the next, such as a recycled subspace, so that its
  /// iterates depend on the systems that it has solved before. When it is nested, it counts as a variable B.
  bool keeps_state = false;

  /// Throws InputError, with the nearest valid name, if there is no such parameter. Any letter case matches.
  const Parameter& parameter(std::string_view name) const;
};

}  // namespace splitlab
