#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "protocol/messages.hpp"
#include "store/database.hpp"

namespace splitlab {

/// Where a batch of results came from.
struct Provenance {
  std::string command;
  std::string version;
  std::string git_commit;
  BuildReport build;
  std::string cpu;
  std::string host;
  int jobs = 1;
  /// Path to hash.
  Values plugins;
  Values inputs;
  std::string experiment;
  std::string experiment_text;
};

/// The files on which an experiment's results rest, apart from its own.
struct ExperimentSources {
  /// From the path of each data file, as the experiment writes it, to its hash.
  Values inputs;
  /// The files that its globs match.
  Names globbed;
  /// From the path of each file of code to its hash.
  Values plugins;
  /// Those that this code gives the cases.
  Names fingerprints;
};

struct ExperimentFile {
  std::string id;
  std::string title;
  std::string path;
  std::string text;
  std::string grid_digest;
  ExperimentSources sources;
};

/// A case's place in an experiment.
struct Entry {
  std::string method;
  std::string case_id;
  std::string problem_label;
  /// Its result from today's binaries, if it has one.
  std::optional<std::int64_t> run_id;
};

struct StoredRun {
  std::int64_t run_id = 0;
  /// Computed by the binaries that were asked about.
  bool is_current = false;
  Status status = Status::error;
};

/// Writes the tables. The caller makes the transactions.
class ResultStore {
 public:
  explicit ResultStore(Database& database);

  Database& database() const { return database_; }

  /// The case's latest result with this fingerprint, or else its latest.
  std::optional<StoredRun> latest(const std::string& case_id, const std::string& fingerprint);

  /// `key` is the text that `case_id` hashes. A known case is left as it is.
  void add_case(const std::string& case_id, const std::string& key, const Request& declared);

  /// Makes `entries`, in their order, the experiment's cases. An entry without a result keeps the one that it
  /// had, under its former label too. Writes only what has changed.
  void declare(const ExperimentFile& file, const std::vector<Entry>& entries);

  /// Each returns the new row's id.
  std::int64_t add_provenance(const Provenance& provenance);
  std::int64_t add_run(const std::string& case_id, const std::string& fingerprint, std::int64_t provenance_id,
                       const Outcome& outcome);

  /// Makes a run the result that stands for an entry.
  void link(const std::string& experiment, const std::string& method, const std::string& case_id,
            std::int64_t run_id);

 private:
  void add_observations(std::int64_t run_id, const Outcome& outcome);

  Database& database_;
  Statement latest_, add_case_, add_run_, link_;
  Statement add_timing_, add_point_, add_trial_, add_metric_, add_eigenvalue_, add_sample_;
};

}  // namespace splitlab
