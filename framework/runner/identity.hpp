#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"
#include "runner/plugins/binaries.hpp"
#include "store/result_store.hpp"

namespace splitlab {

/// A case reruns when either is new.
struct Identity {
  /// What was asked: the request, with the content of its files in place of their paths.
  std::string case_id;
  /// What computes it: the worker, the case's plugins and the libraries that they load.
  std::string fingerprint;
  std::shared_ptr<const Binaries> binaries;
};

/// Identifies the cases of one experiment, hashing each file once. Requests have their paths as written.
class Identifier {
 public:
  /// `folder` is what those paths are relative to.
  Identifier(const Catalog& catalog, std::filesystem::path folder);

  /// The text that `case_id` hashes.
  std::string key_of(const Request& request);
  Identity identify(const Request& request);

  /// The request as a worker needs it: with its libraries, and paths that hold from the current directory.
  Request for_worker(const Request& request) const;
  /// Completes the parameters of a worker's `outcome` from `request`, and restores the paths as written.
  void restore_parameters(Outcome& outcome, const Request& request) const;

  /// This build, this machine and the files hashed so far.
  Provenance provenance() const;

 private:
  Request anchored(const Request& request) const;

  const Catalog& catalog_;
  std::filesystem::path folder_;
  /// Path to hash.
  Values inputs_;
  /// By the plugin libraries.
  std::map<Names, std::shared_ptr<const Binaries>> binaries_;
};

}  // namespace splitlab
