
#include "python/bridge/bridge.hpp"

// Converts a Python component's declaration and parameters into the Description that the host uses.
namespace splitlab::python {
namespace {

Parameter parameter_of(py::handle declared) {
  using Type = Parameter::Type;
  static const std::map<std::string, Type> types = {
      {"flag", Type::flag},     {"integer", Type::integer},     {"real", Type::real},
      {"choice", Type::choice}, {"text", Type::text},           {"file", Type::file},
      {"solver", Type::solver}, {"splitting", Type::splitting}, {"strategy", Type::strategy}};
  const auto end = [&](const char* name) { return declared.attr("range").attr(name).cast<double>(); };
  const Parameter parameter{.name = declared.attr("name").cast<std::string>(),
                            .type = types.at(declared.attr("type").cast<std::string>()),
                            .help = declared.attr("help").cast<std::string>(),
                            .is_required = declared.attr("required").cast<bool>(),
                            .lowest = std::max(end("at_least"), end("above")),
                            .highest = end("at_most"),
                            .lowest_excluded = std::isfinite(end("above")) && end("above") >= end("at_least"),
                            .names = py::list(declared.attr("choices")).cast<Names>()};
  const auto fallback = declared.attr("default").cast<std::optional<Value>>();
  return fallback ? parameter.by_default(*fallback) : parameter;
}

}  // namespace

Description description_of(py::handle declaration) {
  const auto text = [&](const char* name) { return declaration.attr(name).cast<std::string>(); };
  const auto flag = [&](const char* name) { return declaration.attr(name).cast<bool>(); };
  Description description{.summary = text("summary"),
                          .variables = declaration.attr("variables").cast<Names>(),
                          .default_splitting = text("default_splitting"),
                          .default_strategy = text("default_strategy"),
                          .needs_hermitian = flag("needs_hermitian"),
                          .takes_rectangular = flag("takes_rectangular"),
                          .needs_fixed_splitting = flag("needs_fixed_splitting"),
                          .keeps_state = flag("keeps_state")};
  try {
    for (const py::handle parameter : declaration.attr("parameters")) {
      if (parameter.attr("type").cast<std::string>() != "context")
        description.parameters.push_back(parameter_of(parameter));
    }
  } catch (const InputError& error) {
    throw InputError("a default of {} is invalid: {} ({})", text("name"), error.what(), text("place"));
  }
  return description;
}

}  // namespace splitlab::python
