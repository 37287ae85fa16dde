#include "cli/methods/candidates.hpp"

#include <algorithm>

#include <splitlab/core/formula.hpp>
#include "cli/installation.hpp"
#include "experiment/input_files.hpp"
#include "experiment/run_options.hpp"
#include "protocol/resolve.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

/// Appends a word `path=value` for each parameter in a component's table, nested ones included.
void add_parameter_words(const Node& table, const std::string& prefix, Names& words) {
  for (const Node& member : table.members()) {
    const std::string path = prefix + member.key;
    if (member.key == "name") continue;
    if (!member.is_table()) {
      words.push_back(path + '=' + member.text());
    } else if (const Node* range = member.find("tune")) {
      words.push_back(path + "=tune:" + join(range->texts(), ":"));
    } else {
      if (const Node* name = member.find("name")) words.push_back(path + '=' + name->text());
      add_parameter_words(member, path + '.', words);
    }
  }
}

/// The component that a node names, or else `current` with the node's parameters in place of its own.
Choice read_component(const Node& node, Kind kind, const Choice& current, const Catalog& catalog) {
  const std::string name = node.is_table() ? node.text_or("name", "") : node.text();
  Names words = name.empty() ? words_of(current) : Names{name}, changes;
  if (node.is_table()) add_parameter_words(node, "", changes);
  for (const std::string& change : changes) {
    const std::string key = change.substr(0, change.find('=') + 1);
    std::erase_if(words, [&](const std::string& word) { return word.starts_with(key); });
    words.push_back(change);
  }
  return node.located([&] { return parse_choice(catalog, kind, words); });
}

bool is_wildcard(const Node* node) { return node != nullptr && node->is_text() && node->text() == "*"; }

/// The user's own components of one kind that can run without a parameter being given.
std::vector<Choice> users_components(const Catalog& catalog, Kind kind) {
  const auto needs_value = [](const Parameter& parameter) {
    return parameter.is_required && !parameter.default_value;
  };
  std::vector<Choice> found;
  for (const Component& component : catalog.components) {
    if (component.kind == kind && !is_bundled(component) &&
        std::ranges::none_of(component.description.parameters, needs_value))
      found.push_back({.name = component.name});
  }
  return found;
}

}  // namespace

Request Candidate::applied_to(Request request) const {
  for (const auto& [kind, part] : method_parts) request.choice(kind) = this->*part;
  request.start = start.value_or(request.start);
  request.rebuild = rebuild.value_or(request.rebuild);
  return request;
}

Names Candidate::arguments() const {
  Names words;
  for (const auto& [kind, part] : method_parts) {
    if ((this->*part).name.empty()) continue;
    words.push_back(fmt::format("--{}", name_of(kind)));
    std::ranges::copy(words_of(this->*part), std::back_inserter(words));
  }
  if (start) words.insert(words.end(), {"--start", *start});
  if (rebuild) words.insert(words.end(), {"--rebuild", std::to_string(*rebuild)});
  return words;
}

std::string Candidate::label() const {
  Names parts;
  for (const auto& [kind, part] : method_parts) {
    if (!(this->*part).name.empty()) parts.push_back(join(words_of(this->*part), " "));
  }
  std::string text = name.empty() ? join(parts, " + ") : name;
  if (start) text += ", start " + *start;
  if (rebuild) text += fmt::format(", rebuild {}", *rebuild);
  return text;
}

Names words_of(const Choice& choice) {
  Names words = {choice.name};
  for (const auto& [path, value] : choice.values) words.push_back(path + '=' + to_text(value));
  for (const auto& [path, range] : choice.tuned)
    words.push_back(fmt::format("{}=tune:{}:{}", path, to_text(range.lowest), to_text(range.highest)));
  return words;
}

SurveyTask survey_task(const Request& typed, const Catalog& catalog) {
  Request request;
  request.problem = typed.problem;
  request.trusted = typed.trusted;
  complete_problem(request.problem, catalog);
  return {with_libraries(checked_paths(request, catalog, {}), catalog)};
}

Numbers facts_from(const Outcome& survey) {
  if (survey.status == Status::converged) return survey.metrics;
  if (survey.bad_input) throw InputError("{}", survey.message);
  throw Failure(survey.status, survey.message);
}

std::filesystem::path bundled_candidates() { return data_folder() / "candidates.toml"; }

CandidateFile::CandidateFile(const std::filesystem::path& file, const Catalog& catalog, Numbers facts,
                             Names typed_options)
    : document_(read_toml(file)),
      catalog_(catalog),
      facts_(std::move(facts)),
      typed_options_(std::move(typed_options)) {
  for (const char* peer : {"petsc", "hypre"})
    facts_[peer] = static_cast<double>(std::ranges::count(catalog.names(Kind::solver), peer));
  const Node& root = document_.root;
  root.allow_keys({"terms", "rule", "candidate", "variation"});
  if (const Node* terms = root.find("terms")) {
    for (const Node& term : terms->members())
      facts_[term.key] = term.located([&] { return Formula(term.text(), {}, facts_)(); });
  }
  for (const std::string list : {"rule", "candidate", "variation"}) {
    Names keys = {"when", "label", "solver", "splitting", "strategy", "start", "rebuild"};
    if (list == "rule") keys.insert(keys.end(), {"because", "patience"});
    if (list == "variation") keys.emplace_back("of");
    for (const Node& entry : root.items(list)) {
      entry.allow_keys(keys);
      if (list != "variation") entry.at("solver");
    }
  }
}

bool CandidateFile::suits(const Node& entry) const {
  const Node* condition = entry.find("when");
  return condition == nullptr ||
         condition->located([&] { return Formula(condition->text(), {}, facts_)() != 0; });
}

std::optional<Candidate> CandidateFile::read(const Node& entry, Candidate method,
                                             const Choice& wildcard) const {
  try {
    for (const auto& [kind, part] : method_parts) {
      if (const Node* node = entry.find(name_of(kind)))
        method.*part = is_wildcard(node) ? wildcard : read_component(*node, kind, method.*part, catalog_);
    }
  } catch (const InputError&) {
    // A user's plugin may have taken the name of a bundled component, and need not have its parameters.
    if (catalog_.hidden.empty() || document_.path != bundled_candidates()) throw;
    return std::nullopt;
  }
  // The file sets `start` and `rebuild` only for a series, and only where the user has not.
  const auto option = [&](const std::string& key) -> std::optional<Request> {
    const Node* node = entry.find(key);
    if (node == nullptr || std::ranges::count(typed_options_, key) > 0 || facts_.at("systems") == 1)
      return std::nullopt;
    Request checked;
    node->located([&] { set_run_option(checked, key, node->value()); });
    return checked;
  };
  if (const auto set = option("start"))
    method.start = set->start == "zero" ? std::nullopt : std::optional(set->start);
  if (const auto set = option("rebuild")) method.rebuild = set->rebuild;
  method.name = entry.text_or("label", method.name);
  method.reason = entry.text_or("because", "");
  if (const Node* patience = entry.find("patience")) method.patience = patience->integer(1);
  return method;
}

std::vector<Candidate> CandidateFile::rules(const Choice& splitting) const {
  std::vector<Candidate> methods;
  for (const Node& entry : document_.root.items("rule")) {
    if (is_wildcard(entry.find("splitting")) == splitting.name.empty() || !suits(entry)) continue;
    const auto method = read(entry, {}, splitting);
    if (method && std::ranges::count(methods, method->arguments(), &Candidate::arguments) == 0)
      methods.push_back(*method);
  }
  return methods;
}

std::vector<Candidate> CandidateFile::candidates() const {
  std::vector<Candidate> methods;
  for (const Node& entry : document_.root.items("candidate")) {
    if (!suits(entry)) continue;
    std::vector<Choice> wildcards(1);
    for (const auto& [kind, part] : method_parts) {
      if (is_wildcard(entry.find(name_of(kind)))) wildcards = users_components(catalog_, kind);
    }
    for (const Choice& wildcard : wildcards) {
      if (const auto method = read(entry, {}, wildcard)) methods.push_back(*method);
    }
  }
  return methods;
}

std::optional<Candidate> CandidateFile::variation(std::size_t index, const Candidate& leader) const {
  const Node& entry = document_.root.items("variation")[index];
  const auto is_in_leader = [&](const Node& name) {
    return name.text() == leader.solver.name || name.text() == leader.splitting.name;
  };
  if (!suits(entry) || (entry.find("of") != nullptr && std::ranges::none_of(entry.items("of"), is_in_leader)))
    return std::nullopt;
  return read(entry, leader, {});
}

}  // namespace splitlab
