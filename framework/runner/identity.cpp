#include "runner/identity.hpp"

#include "base/hash.hpp"
#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "runner/machine.hpp"
#include "runner/version.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

std::string remembered_hash(Values& hashes, const std::string& file) {
  auto found = hashes.find(file);
  if (found == hashes.end()) found = hashes.emplace(file, hash_of_file(file)).first;
  return std::get<std::string>(found->second);
}

}  // namespace

Identifier::Identifier(const Catalog& catalog, std::filesystem::path folder)
    : catalog_(catalog), folder_(std::move(folder)) {}

std::string Identifier::key_of(const Request& request) {
  return json_of(with_paths(request, catalog_, [&](const std::string& path) {
    return "file:" + remembered_hash(inputs_, folder_ / path);
  }));
}

Identity Identifier::identify(const Request& request) {
  const Names libraries = libraries_for(request, catalog_);
  auto& binaries = binaries_[libraries];
  if (!binaries) binaries = std::make_shared<const Binaries>(libraries, catalog_);
  return {hash_of("splitlab case 1\n" + key_of(request)), binaries->fingerprint, binaries};
}

Request Identifier::anchored(const Request& request) const {
  return with_paths(request, catalog_, [&](const std::string& path) { return (folder_ / path).string(); });
}

Request Identifier::for_worker(const Request& request) const {
  Request complete = anchored(request);
  complete.libraries = libraries_for(request, catalog_);
  return complete;
}

void Identifier::restore_parameters(Outcome& outcome, const Request& request) const {
  const Request sent = anchored(request);
  for (const Kind kind : all_kinds) {
    Values& used = outcome.parameters[static_cast<std::size_t>(kind)];
    for (const auto& [name, written] : request.choice(kind).values) {
      if (!used.contains(name) || written != sent.choice(kind).values.at(name)) used[name] = written;
    }
  }
}

Provenance Identifier::provenance() const {
  Values hashes;
  for (const auto& [libraries, binaries] : binaries_)
    hashes.insert(binaries->hashes.begin(), binaries->hashes.end());
  return {.version = version(),
          .git_commit = git_commit(),
          .build = worker_build(),
          .cpu = cpu_model(),
          .host = host_name(),
          .plugins = hashes,
          .inputs = inputs_};
}

}  // namespace splitlab
