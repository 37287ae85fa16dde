#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "protocol/messages.hpp"
#include "store/database.hpp"

// Writes experiments, cases and results into the database. docs/database.md describes the tables.
namespace splitlab {

/// The command, build, machine and files that produced a batch of results.
struct Provenance {
  std::string command;
  std::string version;
  std::string git_commit;
  BuildReport build;
  std::string cpu;
  std::string host;
  int jobs = 1;
  /// These two map the path of each file of code, and of each input file, to its hash.
  Values plugins;
  Values inputs;
  std::string experiment;
  std::string experiment_text;
};

/// The files on which an experiment's results depend, other than the experiment file itself.
struct ExperimentSources {
  /// Maps the path of each data file, as the experiment writes it, to its hash.
  Values inputs;
  /// The files that the experiment's globs match.
  Names globbed;
  /// Maps the path of each file of code to its hash.
  Values plugins;
  /// The fingerprints that the experiment's cases have with this code.
  Names fingerprints;
};

/// An experiment, as it is stored in the tables `experiments` and `sources`.
struct ExperimentFile {
  std::string id;
  std::string title;
  std::string path;
  std::string text;
  std::string grid_digest;
  ExperimentSources sources;
};

/// One case as an experiment lists it, with its labels there. Several experiments may list the same case.
struct Entry {
  std::string method;
  std::string case_id;
  std::string problem_label;
  /// The case's result from the present build of splitlab and its plugins, if it has one.
  std::optional<std::int64_t> run_id;
};

/// What ResultStore::latest finds out about a stored result.
struct StoredRun {
  std::int64_t run_id = 0;
  /// True if the run has the fingerprint that was asked for, and so was computed by the same code.
  bool is_current = false;
  Status status = Status::error;
  std::int64_t provenance_id = 0;
};

/// The median of the set-up times or of the solve times; nothing if there are none.
std::optional<double> median_time(std::vector<Timing> timings, double Timing::* seconds);
/// The column `seconds`: the sum of those two medians.
std::optional<double> median_seconds(const Outcome& outcome);

/// Writes the tables of the database. It starts no transaction, so the caller must.
///
/// Before an experiment is run, the caller asks latest() which cases have a result, and calls add_case() for
/// the cases and store_experiment() for the experiment. It calls add_provenance() before it stores the first
/// new result, and then add_run() and set_entry_run() for each result.
class ResultStore {
 public:
  explicit ResultStore(Database& database);

  Database& database() const { return database_; }

  /// Returns the case's latest result with this fingerprint. If there is none, returns its latest result of
  /// any.
  std::optional<StoredRun> latest(const std::string& case_id, const std::string& fingerprint);

  /// Adds a case, unless it is stored already. `key` is the text whose hash is `case_id`.
  void add_case(const std::string& case_id, const std::string& key, const Request& declared);

  /// Stores the experiment, with `entries` as its cases in their order. An entry that has no `run_id` keeps
  /// the result that its case had before, even under another method label. A case that the file has dropped
  /// keeps its entry, without a position, if it has a result. Only rows that have changed are written.
  void store_experiment(const ExperimentFile& file, const std::vector<Entry>& entries);

  /// These two return the id of the new row.
  std::int64_t add_provenance(const Provenance& provenance);
  std::int64_t add_run(const std::string& case_id, const std::string& fingerprint, std::int64_t provenance_id,
                       const Outcome& outcome);

  /// Makes a run the result of one entry of an experiment, which the view `results` then shows.
  void set_entry_run(const std::string& experiment, const std::string& method, const std::string& case_id,
                     std::int64_t run_id);

 private:
  void add_observations(std::int64_t run_id, const Outcome& outcome);

  Database& database_;
  Statement latest_, add_case_, add_run_, set_entry_run_;
  Statement add_timing_, add_point_, add_trial_, add_metric_, add_eigenvalue_, add_sample_, add_system_;
};

}  // namespace splitlab
