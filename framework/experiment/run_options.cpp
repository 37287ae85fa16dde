#include "experiment/run_options.hpp"

#include <splitlab/core/errors.hpp>

namespace splitlab {
namespace {

/// Whether the text has an operator, or a letter other than the e of an exponent. Other text, such as `0,5`,
/// is reported as a bad number and not as a bad formula.
bool looks_like_formula(const std::string& text) {
  return lower_case(text).find_first_of("abcdfghijklmnopqrstuvwxyz^*/") != text.npos;
}

}  // namespace

Names stop_keys() { return {"tolerance", "measure", "max_iterations", "residual_factor", "norm"}; }

void set_run_option(Request& request, const std::string& key, const Value& value) {
  constexpr int most_threads = 1024, most_repetitions = 10000;
  const auto real = [&](double lowest) {
    return std::get<double>(param::real(key, "").at_least(lowest).checked(value));
  };
  const auto count = [&](int highest) {
    return static_cast<int>(
        std::get<std::int64_t>(param::integer(key, "").at_least(1).at_most(highest).checked(value)));
  };
  if (key == "tolerance") {
    const auto* text = std::get_if<std::string>(&value);
    request.tolerance_formula =
        text != nullptr && !parse_number(*text) && looks_like_formula(*text) ? *text : "";
    request.stop.tolerance = request.tolerance_formula.empty() ? real(0) : 0;
  } else if (key == "measure") {
    request.stop.measure = to_text(value);
  } else if (key == "max_iterations") {
    request.stop.max_iterations = std::get<std::int64_t>(param::integer(key, "").at_least(0).checked(value));
  } else if (key == "residual_factor") {
    request.stop.residual_factor = real(1);
  } else if (key == "norm") {
    request.stop.norm = match_name("norm", to_text(value), {"B", "A"});
  } else if (key == "start") {
    request.start = to_text(value);
  } else if (key == "rebuild") {
    request.rebuild = std::get<std::int64_t>(param::integer(key, "").at_least(0).checked(value));
  } else if (key == "threads") {
    request.threads = count(most_threads);
  } else if (key == "repetitions") {
    request.repetitions = count(most_repetitions);
  } else if (key == "minimise") {
    request.minimise = match_name("value of minimise", to_text(value), {"iterations", "seconds"});
  } else {
    throw InputError("unknown key '{}'", key);
  }
}

std::string default_label(const Request& request) {
  Names parts = {request.solver.name, request.splitting.name, request.strategy.name};
  std::erase(parts, "");
  return join(parts, "+");
}

}  // namespace splitlab
