#include "cli/methods/study.hpp"

#include <set>

#include "experiment/input_files.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

std::string toml_of(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr) return to_text(value);
  // JSON's strings are TOML's too.
  const std::string list = json_list_of({*text});
  return list.substr(1, list.size() - 2);
}

/// The items `key = value` of a component, with a table for each nested component that has parameters.
Names toml_items(const std::string& name, const Values& values) {
  Names items = {"name = " + toml_of(name)};
  std::map<std::string, Values> nested;
  for (const auto& [path, value] : values) {
    if (const auto dot = path.find('.'); dot != path.npos)
      nested[path.substr(0, dot)][path.substr(dot + 1)] = value;
  }
  if (name.empty()) items.clear();
  for (const auto& [path, value] : values) {
    if (path.find('.') == path.npos && !nested.contains(path)) items.push_back(path + " = " + toml_of(value));
  }
  for (const auto& [key, inside] : nested) {
    const std::string inner = values.contains(key) ? to_text(values.at(key)) : "";
    items.push_back(fmt::format("{} = {{ {} }}", key, join(toml_items(inner, inside))));
  }
  return items;
}

/// The settings that all methods share, where they are not the defaults.
std::string shared_settings(const Request& request, const Limits& limits) {
  const Request defaults;
  std::string text;
  const auto add = [&](const char* key, const Value& value, const Value& by_default) {
    if (value != by_default) text += fmt::format("{} = {}\n", key, toml_of(value));
  };
  add("start", request.start, defaults.start);
  add("rebuild", request.rebuild, defaults.rebuild);
  add("threads", std::int64_t{request.threads}, std::int64_t{defaults.threads});
  text += "\n[stop]\n";
  add("tolerance",
      request.tolerance_formula.empty() ? Value(request.stop.tolerance) : request.tolerance_formula, "");
  add("measure", request.stop.measure, defaults.stop.measure);
  add("max_iterations", request.stop.max_iterations, defaults.stop.max_iterations);
  add("residual_factor", request.stop.residual_factor, defaults.stop.residual_factor);
  add("norm", request.stop.norm, defaults.stop.norm);
  text += "\n[limits]\n";
  add("seconds", limits.seconds, 0.0);
  add("memory_mb", limits.memory_mb, 0.0);
  return text;
}

constexpr const char* table_of_methods = R"(
[[table]]
rows = "method"
values = ["seconds", "setup_seconds", "iterations", "method_memory_bytes", "residual"]
)";

}  // namespace

std::string study_text(const std::vector<Entrant>& ranking, const Request& typed, const Limits& limits,
                       const Catalog& catalog, const std::filesystem::path& file) {
  const auto folder = std::filesystem::weakly_canonical(std::filesystem::absolute(file).parent_path());
  const auto as_written = [&](const Request& request) {
    return with_paths(checked_paths(request, catalog, {}), catalog, [&](const std::filesystem::path& path) {
      if (path.is_absolute()) return path.string();
      const auto place = std::filesystem::weakly_canonical(std::filesystem::absolute(path).parent_path());
      const std::string relative = (place / path.filename()).lexically_relative(folder);
      // A bare name could be taken for a keyword.
      return relative.find_first_of("./") == relative.npos ? "./" + relative : relative;
    });
  };

  std::string methods;
  std::set<std::string> labels;
  for (const Entrant& entrant : ranking) {
    const Status status = entrant.run.outcome.status;
    const bool is_unusable =
        status == Status::unsupported || (is_accident(status) && entrant.stopped_after == 0);
    if (is_unusable || entrant.method.is_tuned() || !labels.insert(entrant.run.label).second) continue;
    const Request request = as_written(entrant.method.applied_to(typed));
    methods += "\n[[method]]\nlabel = " + toml_of(entrant.run.label) + '\n';
    for (const Kind kind : {Kind::solver, Kind::splitting, Kind::strategy}) {
      const Choice& choice = request.choice(kind);
      if (choice.name.empty()) continue;
      methods += fmt::format("{} = {{ {} }}\n", name_of(kind), join(toml_items(choice.name, choice.values)));
    }
    if (entrant.method.start) methods += "start = " + toml_of(request.start) + '\n';
    if (entrant.method.rebuild) methods += fmt::format("rebuild = {}\n", request.rebuild);
  }

  // A method that the race stopped early may never converge, so the file always has a time limit.
  Limits written = limits;
  const double winner = ranking.empty() ? 0 : median_seconds(ranking.front().run.outcome).value_or(0);
  if (written.seconds == 0) written.seconds = std::ceil(std::max(60.0, 100 * winner));
  const Request request = as_written(typed);
  return "# Written by `splitlab recommend`. The methods stand in the order of its ranking.\n"
         "# For steadier times, add the line: repetitions = 5\n"
         "title = \"Which method is fastest\"\n" +
         shared_settings(request, written) + "\n[[problem]]\n" +
         join(toml_items(request.problem.name, request.problem.values), "\n") + '\n' + methods +
         table_of_methods;
}

}  // namespace splitlab
