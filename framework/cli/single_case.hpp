#pragma once

#include "cli/command.hpp"
#include "runner/identity.hpp"
#include "runner/processes/worker.hpp"

// What `solve` and `recommend` share: a case that is typed on the command line, and its result as a row.
namespace splitlab {

/// Declares the options that say when a run stops, where it starts and what it may take.
std::vector<Option> run_options();

/// The request that the component options and `run_options` make, without defaults and unchecked.
Request typed_request(const Arguments& arguments, const Catalog& catalog);
Limits typed_limits(const Arguments& arguments);
/// Those of the options `start` and `rebuild` that the user has given.
Names typed_series_options(const Arguments& arguments);

/// A request that has been completed and checked, with its outcome once it has run.
struct SingleCase {
  /// Throws InputError for a mistake in the request.
  SingleCase(const Request& typed, std::string name, const Catalog& catalog, Identifier& identifier);

  /// Keeps what a worker has answered, with the paths as they were typed.
  void set_outcome(Outcome answered, const Identifier& identifier);
  /// Whether the run converged to an answer that the host has no reason to doubt.
  bool is_solved() const { return outcome.status == Status::converged && !outcome.is_doubtful; }
  /// The outcome's message without the host's advice on other methods.
  const std::string& cause() const { return outcome.cause.empty() ? outcome.message : outcome.cause; }
  /// The status, followed by that cause.
  std::string ending() const;

  /// The row of the view `results` that `run` would store, with the column `metrics`, and `systems` for a
  /// series.
  Rows row() const;

  std::string label;
  Request request;
  Identity identity;
  Outcome outcome;
};

void add_column(Rows& row, const std::string& name, SqlValue value);
/// A row as a JSON object, in which the columns that hold JSON are objects and lists, not text.
std::string json_of_case(const Rows& row);

}  // namespace splitlab
