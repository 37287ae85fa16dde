#include "runner/plan.hpp"

#include <algorithm>
#include <unordered_map>

#include "experiment/named_files.hpp"
#include "runner/console.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

/// Whether the files that the runs of one provenance opened as they ran are still the same. The fingerprint
/// cannot cover them.
bool opened_files_are_unchanged(Database& database, std::int64_t provenance_id, const Binaries& binaries) {
  bool same = true, opened_users_file = false;
  Names moved_plugins = binaries.isolated;
  auto row = database.prepare("SELECT key, value FROM provenance, json_each(plugins) WHERE provenance_id = ?",
                              provenance_id);
  while (row.step()) {
    const std::string file = row.text(0);
    const auto record = RecordedFile::parse(row.text(1));
    std::erase(moved_plugins, file);
    if (!record.was_opened_by_case) continue;
    same = same && record == RecordedFile::opened(file);
    opened_users_file = opened_users_file || !is_system_file(file);
  }
  // A user's plugin that now lies in another folder may open other files there, so its result is not
  // trusted if it opened any file of the user's.
  std::erase_if(moved_plugins, is_in_installation);
  return same && (moved_plugins.empty() || !opened_users_file);
}

/// Whether the experiment's stored cases have this bundled component's name, but none of them used it.
bool last_run_used_namesake(Database& database, const std::string& experiment, const Component& bundled) {
  auto query = database.prepare(
      "SELECT sum(atom = ?2 COLLATE NOCASE) > 0 AND sum(atom = ?3 || ' ' || ?2) = 0 FROM entries "
      "JOIN cases USING (case_id), json_tree(request) WHERE experiment = ?1 AND position IS NOT NULL",
      experiment, bundled.name, std::string(name_of(bundled.kind)));
  return query.step() && query.integer(0) != 0;
}

}  // namespace

std::string PlannedCase::reason() const {
  if (!stored) return "new";
  if (!stored->is_current) return "binaries changed";
  return is_accident(stored->status) ? fmt::format("retry ({})", name_of(stored->status)) : "forced";
}

Plan::Plan(Experiment read, const Catalog& catalog)
    : experiment(std::move(read)),
      identifier(catalog, experiment.folder()),
      globbed_(globbed_files(experiment.document)) {
  for (const auto& warning : experiment.warnings) warn(warning);
  std::unordered_map<std::string, std::size_t> known;
  Names repeated;
  for (const Case& item : experiment.cases) {
    Identity identity = identifier.identify(item.request());
    const auto [place, is_new] = known.try_emplace(identity.case_id, cases.size());
    if (is_new) cases.push_back({.item = item, .identity = std::move(identity)});
    Names& methods = cases[place->second].methods;
    if (std::ranges::count(methods, item.method->label) > 0) {
      repeated.push_back(item.title());
      case_indices_.emplace_back();
    } else {
      methods.push_back(item.method->label);
      case_indices_.emplace_back(place->second);
    }
  }
  if (repeated.empty()) return;
  warn(fmt::format("{} repeats {}, such as {}; each counts once", experiment.document.path.string(),
                   counted(repeated.size(), "case"), repeated.front()));
}

void Plan::select_titles(const Names& texts) {
  for (PlannedCase& planned : cases) planned.selected = false;
  for (std::size_t i = 0; i < case_indices_.size(); ++i) {
    const std::string title = lower_case(experiment.cases[i].title());
    const auto matches = [&](const std::string& text) { return title.find(lower_case(text)) != title.npos; };
    if (case_indices_[i] && std::ranges::any_of(texts, matches)) cases[*case_indices_[i]].selected = true;
  }
}

void Plan::look_up(ResultStore& store) {
  for (const Component* bundled : identifier.unreserved_components()) {
    if (!last_run_used_namesake(store.database(), experiment.id, *bundled)) continue;
    warn(
        fmt::format("{} was last run with a plugin's {} '{}', and now gets the bundled one; to go on with "
                    "the plugin and its results, give its --plugin-path",
                    experiment.id, name_of(bundled->kind), bundled->name));
  }
  // Many runs share a provenance, so the files of each are checked only once.
  std::map<std::pair<std::int64_t, const Binaries*>, bool> unchanged;
  for (PlannedCase& planned : cases) {
    auto& stored = planned.stored = store.latest(planned.identity.case_id, planned.identity.fingerprint);
    if (!stored || !stored->is_current) continue;
    const Binaries& binaries = *planned.identity.binaries;
    const auto [verdict, is_new] = unchanged.try_emplace({stored->provenance_id, &binaries});
    if (is_new)
      verdict->second = opened_files_are_unchanged(store.database(), stored->provenance_id, binaries);
    stored->is_current = verdict->second;
  }
}

void Plan::store_experiment(ResultStore& store) {
  Transaction transaction(store.database());
  look_up(store);
  for (const PlannedCase& planned : cases) {
    if (planned.stored) continue;
    const Request request = planned.item.request();
    store.add_case(planned.identity.case_id, identifier.key_of(request), request);
  }
  std::vector<Entry> entries;
  for (std::size_t i = 0; i < case_indices_.size(); ++i) {
    if (!case_indices_[i]) continue;
    const Case& item = experiment.cases[i];
    const PlannedCase& planned = cases[*case_indices_[i]];
    entries.push_back({item.method->label, planned.identity.case_id, item.problem->label});
    if (planned.has_current_result()) entries.back().run_id = planned.stored->run_id;
  }
  const Document& document = experiment.document;
  ExperimentSources sources = identifier.sources();
  sources.globbed = globbed_;
  store.store_experiment(
      {experiment.id, experiment.title, std::filesystem::absolute(document.path).lexically_normal(),
       document.text, document.grid_digest(), std::move(sources)},
      entries);
  transaction.commit();
}

void select_shard(std::vector<Plan>& plans, std::size_t shard, std::size_t shards) {
  // Handing the cases out in the order of their hashes spreads the costly ones evenly, which the order of a
  // file would not.
  std::map<std::string_view, std::vector<PlannedCase*>> by_id;
  for (Plan& plan : plans) {
    for (PlannedCase& planned : plan.cases) {
      if (planned.selected) by_id[planned.identity.case_id].push_back(&planned);
    }
  }
  std::size_t rank = 0;
  for (const auto& [id, copies] : by_id) {
    for (PlannedCase* planned : copies) planned->selected = rank % shards == shard - 1;
    ++rank;
  }
}

}  // namespace splitlab
