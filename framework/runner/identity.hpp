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

// Gives each case the two hashes under which its result is stored.
namespace splitlab {

/// Identifies a case and the code that computes it. A case is computed again when its id or its fingerprint
/// is new.
struct Identity {
  /// The hash of what was asked: the request, with the content of its files in place of their paths.
  std::string case_id;
  /// The hash of the code: the worker, the case's plugins and the libraries that they load.
  std::string fingerprint;
  std::shared_ptr<const Binaries> binaries;
  /// The data files that the case reads, by the paths that the worker is given.
  Names inputs;

  /// Returns an input whose content has changed since `case_id` was made, or "" if there is none.
  std::string changed_input() const;
  /// Returns an input or a file of code that may have differed from its hash when the worker read it.
  /// `outcome` may be stored under this identity only if the result is "".
  std::string file_changed_during(const Outcome& outcome) const;
};

/// Identifies the cases of one experiment, hashing each file once. The requests that it is given have their
/// paths as the experiment file writes them.
class Identifier {
 public:
  /// `folder` is the folder that those paths are relative to.
  Identifier(const Catalog& catalog, std::filesystem::path folder)
      : catalog_(catalog), folder_(std::move(folder)) {}

  /// Returns the JSON text whose hash is the `case_id`.
  std::string key_of(const Request& request) { return key_of(request, facts_of(request), nullptr); }
  Identity identify(const Request& request);

  /// Returns the request as a worker needs it: with its libraries, and with paths that are valid from the
  /// current directory.
  Request for_worker(const Request& request) const;
  /// Completes the parameters of a worker's `outcome` from `request`, and restores the paths as written.
  void restore_parameters(Outcome& outcome, const Request& request) const;

  /// Returns the files hashed so far, and the fingerprints made from them.
  ExperimentSources sources() const;
  /// Describes this build, this machine and the files hashed so far. At least one case must have been
  /// identified.
  Provenance provenance() const;
  /// The components of the cases so far that are bundled, but whose names a user's plugin could have had.
  const std::set<const Component*>& unreserved_components() const { return unreserved_; }

 private:
  struct Input {
    std::string hash;
    Names parts;
  };

  /// What follows from a case's set of components alone. Many cases share one set, so it is worked out once.
  struct ComponentFacts {
    Names libraries;
    /// The member `bundled` of the key, with its comma; empty if the key has none.
    std::string key_member;
  };
  const ComponentFacts& facts_of(const Request& request);
  /// Also adds the data files that the key covers to `files`, unless that is null.
  std::string key_of(const Request& request, const ComponentFacts& facts, Names* files);
  const Input& input_at(const std::string& path);
  /// Returns the request with `folder_` in front of each relative path.
  Request with_folder_in_paths(const Request& request) const;

  const Catalog& catalog_;
  std::filesystem::path folder_;
  /// The data files, by their paths as written.
  std::map<std::string, Input> inputs_;
  /// The code of the cases, by their plugin libraries and by whether they read files.
  std::map<std::pair<Names, bool>, std::shared_ptr<const Binaries>> binaries_;
  std::map<std::set<const Component*>, ComponentFacts> facts_;
  std::set<const Component*> unreserved_;
};

}  // namespace splitlab
