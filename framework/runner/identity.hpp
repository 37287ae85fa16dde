#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "protocol/catalog.hpp"
#include "protocol/request.hpp"
#include "runner/plugins/binaries.hpp"
#include "store/result_store.hpp"

namespace splitlab {

/// A case reruns when its id or its fingerprint is new.
struct Identity {
  /// What was asked: the request, with the content of its files in place of their paths.
  std::string case_id;
  /// What computes it: the worker, the case's plugins and the libraries that they load.
  std::string fingerprint;
  std::shared_ptr<const Binaries> binaries;
  /// The data files that the case reads, by the paths that the worker is given.
  Names inputs;

  /// One of the inputs that no longer has the content for which `case_id` stands; empty if there is none.
  std::string changed_input() const;
  /// An input or a file of code that may have differed from its hash when the worker read it.
  /// Only if it is empty may `outcome` be stored under this identity.
  std::string file_changed_during(const Outcome& outcome) const;
};

/// Identifies the cases of one experiment, hashing each file once. Requests have their paths as written.
class Identifier {
 public:
  /// `folder` is what those paths are relative to.
  Identifier(const Catalog& catalog, std::filesystem::path folder);

  /// The text that `case_id` hashes. The files whose content is in it are added to `files`.
  std::string key_of(const Request& request, Names* files = nullptr);
  Identity identify(const Request& request);

  /// The request as a worker needs it: with its libraries, and paths that hold from the current directory.
  Request for_worker(const Request& request) const;
  /// Completes the parameters of a worker's `outcome` from `request`, and restores the paths as written.
  void restore_parameters(Outcome& outcome, const Request& request) const;

  /// The files hashed so far, and the fingerprints made from them.
  ExperimentSources sources() const;
  /// This build, this machine and the files hashed so far.
  Provenance provenance() const;
  /// The components of the cases so far that are bundled, but whose names a user's plugin could have had.
  const std::set<const Component*>& unreserved_components() const { return unreserved_; }

 private:
  struct Input {
    std::string hash;
    Names parts;
  };

  const Input& input_at(const std::string& path);
  Request anchored(const Request& request) const;

  const Catalog& catalog_;
  std::filesystem::path folder_;
  /// By the path as written.
  std::map<std::string, Input> inputs_;
  /// By the plugin libraries, and by whether files are read.
  std::map<std::pair<Names, bool>, std::shared_ptr<const Binaries>> binaries_;
  std::set<const Component*> unreserved_;
};

}  // namespace splitlab
