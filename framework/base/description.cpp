// Builds the declarations of parameters, and checks values against them.
#include <splitlab/core/description.hpp>

#include <algorithm>
#include <cmath>

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

using Type = Parameter::Type;

/// Converts `value` to the parameter's numeric type. Throws InputError if it is no number or is out of range.
Value checked_number(const Parameter& parameter, const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  const auto number = text != nullptr ? parse_number(*text) : as_number(value);
  const std::string& name = parameter.name;
  if (!number || !std::isfinite(*number)) {
    const bool comma = text != nullptr && text->find(',') != text->npos;
    throw InputError("{} must be a finite number, not '{}'{}", name, to_text(value),
                     comma ? "; write decimals with a point" : "");
  }
  if (*number < parameter.lowest || (parameter.lowest_excluded && *number == parameter.lowest)) {
    throw InputError("{} must be {} {}, not {}", name, parameter.lowest_excluded ? "above" : "at least",
                     parameter.lowest, *number);
  }
  if (*number > parameter.highest) {
    throw InputError("{} must be at most {}, not {}", name, parameter.highest, *number);
  }
  if (parameter.type == Type::real) return *number + 0.0;  // turns -0 into 0, for one case id
  constexpr double largest_exact = 9007199254740992.0;
  if (*number != std::floor(*number)) throw InputError("{} must be a whole number, not {}", name, *number);
  if (std::abs(*number) > largest_exact) throw InputError("{} = {} is over the limit of 2^53", name, *number);
  return static_cast<std::int64_t>(*number);
}

Parameter declared(const std::string& name, Type type, const std::string& help, const Names& names = {}) {
  return {.name = name, .type = type, .help = help, .names = names};
}

/// Returns `parameter` with one of its members set to `value`.
Parameter with(Parameter parameter, auto member, const auto& value) {
  parameter.*member = value;
  return parameter;
}

}  // namespace

std::string_view name_of(Kind kind) {
  constexpr std::array<std::string_view, 4> names = {"problem", "splitting", "strategy", "solver"};
  return names[static_cast<std::size_t>(kind)];
}

Kind kind_named(std::string_view name) {
  const std::string word = lower_case(name);
  Names valid;
  for (const Kind kind : all_kinds) {
    const std::string singular(name_of(kind));
    if (word == singular || word == (kind == Kind::strategy ? "strategies" : singular + "s")) return kind;
    valid.push_back(singular);
  }
  throw InputError("{}", unknown_name("kind", name, valid));
}

Parameter Parameter::by_default(const Value& value) const {
  return with(*this, &Parameter::default_value, checked(value));
}

Parameter Parameter::required() const { return with(*this, &Parameter::is_required, true); }

Parameter Parameter::at_least(double bound) const { return with(*this, &Parameter::lowest, bound); }

Parameter Parameter::above(double bound) const {
  return with(at_least(bound), &Parameter::lowest_excluded, true);
}

Parameter Parameter::at_most(double bound) const { return with(*this, &Parameter::highest, bound); }

Parameter Parameter::or_keyword(const std::string& keyword) const {
  Parameter extended = *this;
  extended.names.push_back(keyword);
  return extended;
}

std::optional<std::string> Parameter::keyword_in(const Value& value) const {
  if (!is_numeric() || names.empty()) return std::nullopt;
  const auto found = std::ranges::find(names, lower_case(to_text(value)), lower_case);
  return found == names.end() ? std::nullopt : std::optional(*found);
}

Parameter Parameter::added_later() const { return with(*this, &Parameter::is_added_later, true); }

std::optional<Kind> Parameter::nested_kind() const {
  if (type == Type::solver) return Kind::solver;
  if (type == Type::splitting) return Kind::splitting;
  if (type == Type::strategy) return Kind::strategy;
  return std::nullopt;
}

Value Parameter::checked(const Value& value) const {
  if (const auto keyword = keyword_in(value)) return *keyword;
  if (is_numeric()) return checked_number(*this, value);
  if (type == Type::flag) {
    return match_name("value of " + name, to_text(value), {"true", "false", "1", "0"}).find_first_of("t1") ==
           0;
  }
  if (type == Type::choice) return match_name("value of " + name, to_text(value), names);
  if (std::holds_alternative<bool>(value)) throw InputError("{} cannot be {}", name, to_text(value));
  return to_text(value);
}

namespace param {

Parameter flag(const std::string& name, const std::string& help) {
  return declared(name, Type::flag, help).by_default(false);
}
Parameter integer(const std::string& name, const std::string& help) {
  return declared(name, Type::integer, help);
}
Parameter real(const std::string& name, const std::string& help) { return declared(name, Type::real, help); }
Parameter choice(const std::string& name, const std::string& help, const Names& choices) {
  return declared(name, Type::choice, help, choices).by_default(choices.at(0));
}
Parameter text(const std::string& name, const std::string& help) { return declared(name, Type::text, help); }
Parameter formula(const std::string& name, const std::string& help, const Names& variables) {
  return declared(name, Type::formula, help, variables);
}
Parameter file(const std::string& name, const std::string& help, const Names& keywords) {
  return declared(name, Type::file, help, keywords);
}
Parameter files(const std::string& name, const std::string& help) {
  return declared(name, Type::files, help);
}
Parameter solver(const std::string& name, const std::string& help) {
  return declared(name, Type::solver, help);
}
Parameter splitting(const std::string& name, const std::string& help) {
  return declared(name, Type::splitting, help);
}
Parameter strategy(const std::string& name, const std::string& help) {
  return declared(name, Type::strategy, help);
}

}  // namespace param

const Parameter& Description::parameter(std::string_view name) const {
  auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found != parameters.end()) return *found;
  Names valid;
  for (const auto& parameter : parameters) valid.push_back(parameter.name);
  return *std::ranges::find(parameters, match_name("parameter", name, valid), &Parameter::name);
}

}  // namespace splitlab
