#include "runner/identity.hpp"

#include <algorithm>

#include "base/file_parts.hpp"
#include "base/file_stamp.hpp"
#include "base/hash.hpp"
#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/precedence.hpp"
#include "runner/remembered_files.hpp"
#include "store/json.hpp"

namespace splitlab {

std::string Identity::changed_input() const {
  const auto changed = std::ranges::find_if_not(inputs, is_unchanged);
  return changed == inputs.end() ? "" : *changed;
}

std::string Identity::file_changed_during(const Outcome& outcome) const {
  // A case that crashed, failed or hit a limit is tried again by the next run anyway.
  if (is_accident(outcome.status)) return "";
  for (const auto& file : inputs) {
    // If a plugin read the file by itself, there is no hash of what it read. The file's stamp then tells
    // whether anything has written to it.
    const auto read = outcome.files_read.find(file);
    const bool is_same = read != outcome.files_read.end() ? read->second == Value(remembered_hash(file))
                                                          : was_unchanged_at(file, stamp_of(file));
    if (!is_same) return file;
  }
  for (const auto& [file, hash] : binaries->hashes) {
    if (!was_loaded_as_remembered(file, outcome)) return file;
  }
  return "";
}

const Identifier::Input& Identifier::input_at(const std::string& path) {
  if (const auto known = inputs_.find(path); known != inputs_.end()) return known->second;
  const Names parts = parts_of(folder_ / path);
  return inputs_.try_emplace(path, Input{remembered_input_hash(parts), parts}).first->second;
}

const Identifier::ComponentFacts& Identifier::facts_of(const Request& request) {
  const auto [entry, is_new] = facts_.try_emplace(components_of(request, catalog_));
  auto& [components, facts] = *entry;
  if (!is_new) return facts;
  facts.libraries = with_libraries(request, catalog_).libraries;
  // A bundled component whose name is not reserved is marked in the key. A user's component of that name may
  // have results under the unmarked key, and they belong to another method.
  std::set<std::string> bundled;
  for (const Component* component : components) {
    if (!is_bundled_unreserved(*component)) continue;
    bundled.insert(fmt::format("{} {}", name_of(component->kind), component->name));
    unreserved_.insert(component);
  }
  if (!bundled.empty())
    facts.key_member = "\"bundled\":" + json_list_of({bundled.begin(), bundled.end()}) + ",";
  return facts;
}

std::string Identifier::key_of(const Request& request, const ComponentFacts& facts, Names* files) {
  std::string key = json_of(with_paths(request, catalog_, [&](const std::string& path) {
    const auto& [hash, parts] = input_at(path);
    if (files != nullptr) files->insert(files->end(), parts.begin(), parts.end());
    return "file:" + hash;
  }));
  return key.insert(1, facts.key_member);
}

Identity Identifier::identify(const Request& request) {
  Names files;
  const ComponentFacts& facts = facts_of(request);
  const std::string key = key_of(request, facts, &files);
  auto& binaries = binaries_[{facts.libraries, !files.empty()}];
  if (!binaries) binaries = std::make_shared<const Binaries>(facts.libraries, !files.empty(), catalog_);
  return {hash_of("splitlab case 1\n" + key), binaries->fingerprint, binaries, std::move(files)};
}

Request Identifier::with_folder_in_paths(const Request& request) const {
  return with_paths(request, catalog_, [&](const std::string& path) { return (folder_ / path).string(); });
}

Request Identifier::for_worker(const Request& request) const {
  return with_libraries(with_folder_in_paths(request), catalog_);
}

void Identifier::restore_parameters(Outcome& outcome, const Request& request) const {
  const Request sent = with_folder_in_paths(request);
  for (const Kind kind : all_kinds) {
    Values& used = outcome.parameters[static_cast<std::size_t>(kind)];
    for (const auto& [name, written] : request.choice(kind).values) {
      if (!used.contains(name) || written != sent.choice(kind).values.at(name)) used[name] = written;
    }
  }
}

ExperimentSources Identifier::sources() const {
  ExperimentSources sources;
  for (const auto& [path, input] : inputs_) sources.inputs[path] = input.hash;
  for (const auto& [key, binaries] : binaries_) {
    sources.plugins.insert(binaries->hashes.begin(), binaries->hashes.end());
    sources.fingerprints.push_back(binaries->fingerprint);
  }
  return sources;
}

Provenance Identifier::provenance() const {
  Values inputs;
  for (const auto& [path, input] : inputs_) inputs[folder_ / path] = input.hash;
  return {.version = version(),
          .git_commit = git_commit(),
          .build = binaries_.begin()->second->build,
          .cpu = cpu_model(),
          .host = host_name(),
          .plugins = sources().plugins,
          .inputs = inputs};
}

}  // namespace splitlab
