#include "experiment/experiment.hpp"

#include <algorithm>
#include <set>

#include "base/file_stem.hpp"
#include "experiment/glob_partners.hpp"
#include "experiment/variants.hpp"

namespace splitlab {
namespace {

/// One [[problem]] or [[method]] of the file, with its axes.
struct GridBlock {
  const Node* node;
  Axes axes;
};

/// A method, with what is needed to pair it with problems.
struct MethodDraft {
  std::shared_ptr<MethodVariant> variant;
  Settings settings;
  std::vector<const Node*> records;
  /// The labels or names of the problems that the method is limited to; empty if it applies to all.
  Names problems;
  /// The names of the problem components against which the method has been checked.
  std::set<std::string> checked_problems;

  bool applies_to(const ProblemVariant& problem) const {
    return problems.empty() || std::ranges::count(problems, problem.label) > 0 ||
           std::ranges::count(problems, problem.choice.name) > 0;
  }
};

using ProblemVariants = std::vector<std::shared_ptr<const ProblemVariant>>;

/// Adds `member` if it is one of the keys that the file and a method can both set.
void add_shared_key(Axes& axes, const Node& member) {
  const std::string key = lower_case(member.key);
  if (key == "start" || key == "rebuild" || key == "threads" || key == "repetitions") axes.add(member);
  if (key != "stop") return;
  Names valid = stop_keys();
  valid.emplace_back("zip");
  member.allow_keys(valid);
  axes.add_group(member);
}

Axes problem_axes(const Node& block, Names& warnings) {
  // A key such as `nmae` is reported as a misspelling. Otherwise `at` reports that the name is missing.
  if (block.find("name") == nullptr) {
    for (const Node& member : block.members()) {
      if (!std::ranges::is_permutation(lower_case(member.key), std::string("name"))) continue;
      throw member.error(unknown_name("key", member.key, {"name"}));
    }
    block.at("name");
  }
  Axes axes(warnings);
  for (const Node& member : block.members()) {
    if (lower_case(member.key) != "label") axes.add(member);
  }
  return axes;
}

Axes method_axes(const Node& block, Axes axes) {
  block.allow_keys({"label", "solver", "splitting", "strategy", "stop", "record", "start", "rebuild",
                    "threads", "repetitions", "problems", "zip"});
  block.at("solver");
  for (const Node& member : block.members()) {
    const std::string key = lower_case(member.key);
    if (key == "solver" || key == "splitting" || key == "strategy") axes.add_component(member);
    if (key == "zip") axes.add(member);
    add_shared_key(axes, member);
  }
  return axes;
}

/// Reads the blocks under `key` and counts their combinations, without making any.
std::pair<std::vector<GridBlock>, double> read_blocks(const Node& root, const std::string& key,
                                                      const auto& read_axes) {
  if (root.items(key).empty()) throw root.error(fmt::format("the file has no [[{}]]", key));
  std::vector<GridBlock> blocks;
  double count = 0;
  for (const Node& node : root.items(key)) {
    count += blocks.emplace_back(GridBlock{&node, read_axes(node)}).axes.count();
    check_case_count(count, node);
  }
  return {std::move(blocks), count};
}

/// Returns the checked list of a method's key `problems`, or nothing if it has no such key.
Names problems_named(const Node& block, const ProblemVariants& problems) {
  const Node* wanted = block.find("problems");
  if (wanted == nullptr) return {};
  if (wanted->items().empty()) throw wanted->error("the list of problems is empty");
  std::set<std::string> known;
  for (const auto& problem : problems) known.insert({problem->label, problem->choice.name});
  Names names;
  for (const Node& item : wanted->items()) {
    names.push_back(
        item.located([&] { return match_name("problem", item.text(), {known.begin(), known.end()}); }));
  }
  return names;
}

// These functions call `visit(key, value)` for each key that a condition can test in a problem or in a
// method.

void visit_choice(Kind kind, const Choice& choice, const auto& visit) {
  const std::string name(name_of(kind));
  visit(name, choice.name);
  visit(name + ".name", choice.name);
  for (const auto& [key, value] : choice.values) visit(name + "." + lower_case(key), value);
}

void visit_keys(const ProblemVariant& problem, const auto& visit) {
  visit("problem", problem.label);
  visit_choice(Kind::problem, problem.choice, visit);
  if (const auto file = problem.choice.values.find("file"); file != problem.choice.values.end())
    visit("problem.file.stem", std::string(file_stem(to_text(file->second))));
}

void visit_keys(const MethodVariant& method, const auto& visit) {
  const Request& request = method.request;
  visit("method", method.label);
  for (const Kind kind : {Kind::splitting, Kind::strategy, Kind::solver})
    visit_choice(kind, request.choice(kind), visit);
  visit("tolerance",
        request.tolerance_formula.empty() ? Value(request.stop.tolerance) : request.tolerance_formula);
  visit("measure", request.stop.measure);
  visit("max_iterations", request.stop.max_iterations);
  visit("start", request.start);
  visit("rebuild", request.rebuild);
  visit("threads", std::int64_t{request.threads});
}

std::optional<double> number_in(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? parse_number(*text) : as_number(value);
}

bool same_value(const Value& left, const Value& right) {
  const auto number = number_in(left);
  return number ? number == number_in(right) : lower_case(to_text(left)) == lower_case(to_text(right));
}

/// Calls `action(key, node)` for each value or list in `table`, at any depth. A nested component's `name`
/// gets the key of its table.
void for_each_leaf(const Node& table, const std::string& path, const auto& action) {
  for (const Node& member : table.members()) {
    const std::string key = lower_case(member.key),
                      whole = path.empty() ? key : fmt::format("{}.{}", path, key);
    if (member.is_table()) {
      for_each_leaf(member, whole == "stop" ? "" : whole, action);
    } else {
      action(key == "name" && path.find('.') != path.npos ? path : whole, member);
    }
  }
}

/// The keys that the cases have, each with those of its values that are not numbers.
using KnownNames = std::map<std::string, std::set<std::string>>;

void check_condition(const std::string& key, const Node& values, const KnownNames& known) {
  Names keys;
  for (const auto& entry : known) keys.push_back(entry.first);
  const auto& names = known.at(values.located([&] { return match_name("key", key, keys); }));
  for (const Node& item : values.items()) {
    if (number_in(item.value())) continue;
    if (names.empty()) throw item.error(fmt::format("{} is a number, not '{}'", key, item.text()));
    if (item.is_text())
      item.located([&] { return match_name(key, item.text(), {names.begin(), names.end()}); });
  }
}

/// One key of an [[exclude]] table, and the values of which a case must have one.
struct Condition {
  std::string key;
  const Node* values;
};
using Exclusion = std::vector<Condition>;

/// Reads the [[exclude]] tables. Throws if a condition has a key that no case has, or a name that no case has
/// under that key, since that is probably a misspelling.
std::vector<Exclusion> read_exclusions(std::span<const Node> tables, const ProblemVariants& problems,
                                       const std::vector<MethodDraft>& methods) {
  if (tables.empty()) return {};
  KnownNames known;
  const auto add_known = [&](const std::string& key, const Value& value) {
    auto& names = known[key];
    if (!number_in(value)) names.insert(to_text(value));
  };
  for (const auto& problem : problems) visit_keys(*problem, add_known);
  for (const auto& method : methods) visit_keys(*method.variant, add_known);
  std::vector<Exclusion> rules;
  for (const Node& table : tables) {
    auto& rule = rules.emplace_back();
    for_each_leaf(table, "",
                  [&](const std::string& key, const Node& values) { rule.push_back({key, &values}); });
    if (rule.empty()) throw table.error("an [[exclude]] without a condition would leave out every case");
    for (const Condition& condition : rule) check_condition(condition.key, *condition.values, known);
  }
  return rules;
}

/// Whether a case meets all the conditions of any one rule.
bool is_excluded(const std::vector<Exclusion>& rules, const ProblemVariant& problem,
                 const MethodVariant& method) {
  const auto holds = [&](const Condition& condition) {
    bool met = false;
    const auto compare = [&](const std::string& key, const Value& value) {
      if (key != condition.key) return;
      for (const Node& item : condition.values->items()) met = met || same_value(item.value(), value);
    };
    condition.key.starts_with("problem") ? visit_keys(problem, compare) : visit_keys(method, compare);
    return met;
  };
  return std::ranges::any_of(rules, [&](const auto& rule) { return std::ranges::all_of(rule, holds); });
}

/// Pairs each problem with each method that applies to it, less the excluded cases.
std::vector<Case> pair_into_cases(const ProblemVariants& problems, std::vector<MethodDraft>& methods,
                                  const Node& root, const VariantReader& reader) {
  const auto exclusions = read_exclusions(root.items("exclude"), problems, methods);
  std::vector<Case> cases;
  for (const auto& problem : problems) {
    for (MethodDraft& method : methods) {
      if (!method.applies_to(*problem) || is_excluded(exclusions, *problem, *method.variant)) continue;
      if (method.checked_problems.insert(problem->choice.name).second) {
        reader.check_against_problem(*method.variant, method.settings, method.records,
                                     reader.catalog.find(Kind::problem, problem->choice.name));
      }
      if (!problem->missing_partner.empty()) throw LocatedError("{}", problem->missing_partner);
      cases.push_back({problem, reader.with_partners(method.variant, method.settings, *problem)});
    }
  }
  if (cases.empty()) throw root.at("exclude").error("every case is excluded");
  return cases;
}

std::vector<Case> read_cases(const Document& document, const VariantReader& reader) {
  const Node& root = document.root;
  Axes shared(reader.warnings);
  for (const Node& member : root.members()) add_shared_key(shared, member);
  const auto [problem_blocks, problem_count] =
      read_blocks(root, "problem", [&](const Node& block) { return problem_axes(block, reader.warnings); });
  const auto [method_blocks, method_count] =
      read_blocks(root, "method", [&](const Node& block) { return method_axes(block, shared); });
  check_case_count(problem_count * method_count, *method_blocks.back().node);

  ProblemVariants problems;
  const std::set<QuotingPath> quoting = quoting_paths(document);
  for (const GridBlock& block : problem_blocks) {
    const auto combinations =
        without_globbed_partners(block.axes.combinations(), quoting, reader.folder, reader.warnings);
    for (ProblemVariant& variant : reader.problems(*block.node, combinations))
      problems.push_back(std::make_shared<const ProblemVariant>(std::move(variant)));
  }
  std::vector<MethodDraft> methods;
  for (const GridBlock& block : method_blocks) {
    const std::vector<const Node*> records = {root.find("record"), block.node->find("record")};
    const Names wanted = problems_named(*block.node, problems);
    for (Settings& settings : block.axes.combinations()) {
      auto variant = std::make_shared<MethodVariant>(reader.method(*block.node, settings, records));
      methods.push_back({std::move(variant), std::move(settings), records, wanted});
    }
  }
  return pair_into_cases(problems, methods, root, reader);
}

Limits read_limits(const Node* table) {
  if (table == nullptr) return {};
  table->allow_keys({"seconds", "memory_mb"});
  const auto limit = [&](const std::string& key) {
    const Node* given = table->find(key);
    if (given == nullptr) return 0.0;
    return given->located(
        [&] { return std::get<double>(param::real(key, "").above(0).checked(given->value())); });
  };
  return {limit("seconds"), limit("memory_mb")};
}

}  // namespace

Request Case::request() const {
  Request whole = method->request;
  whole.problem = problem->choice;
  return whole;
}

std::string Case::title() const {
  return fmt::format("{}{} on {}{}", method->label, method->details, problem->label, problem->details);
}

Experiment read_experiment(Document document, const Catalog& catalog) {
  Experiment experiment{.document = std::move(document)};
  const Node& root = experiment.document.root;
  experiment.id = experiment.document.id();
  experiment.title = root.text_or("title", experiment.id);
  experiment.limits = read_limits(root.find("limits"));
  experiment.cases = read_cases(experiment.document, {catalog, experiment.folder(), experiment.warnings});
  return experiment;
}

}  // namespace splitlab
