#pragma once

#include <optional>
#include <string>

#include "report/data/keys.hpp"
#include "report/data/sections.hpp"
#include "store/database.hpp"

namespace splitlab::report {

/// How an experiment's files have changed since it was last run. Each text is part of a warning, and is empty
/// if there is nothing to report.
struct ChangedFiles {
  /// Names the input files that have changed. The stored results then belong to other cases than the file now
  /// declares.
  std::string inputs;
  /// Names the input files that were not found, and so could not be compared.
  std::string missing_inputs;
  /// Says how splitlab or the plugins differ from the code that computed the results.
  std::string code;
  /// True if that code has been changed in place; false if this is merely another installation of splitlab.
  bool is_rebuilt = false;
};

/// The stored results of one experiment. Tables, plots and verdicts all read the database through it.
///
/// The constructor creates the temporary views `current`, `steps`, `eigenvalues` and `declared` for this
/// experiment. `declared` is like `current`, but includes the cases that have no result yet. The views belong
/// to the connection, so only the latest Results of a Database may be used.
class Results {
 public:
  /// Throws InputError if the experiment has never been run.
  Results(Database& source, const ReportSections& file_sections, const ChangedFiles& changed = {});

  /// The keys that tell this experiment's cases apart: first the problem's, then the stopping rule's, then
  /// the method's. Among the parameters of one component, the one that varies most slowly through the file
  /// comes first.
  const Keys& varying_keys() const;

  Database& database;
  const ReportSections& sections;

  /// The number of cases that the experiment declared when it was last run.
  std::int64_t cases = 0;
  /// The number of those cases that have no result.
  std::int64_t missing = 0;
  /// A message, if the file and its inputs now declare other cases than they did at the last run.
  std::optional<std::string> staleness;
  /// The message of `staleness`, and every other reason why `run` might give different results today.
  Names warnings;
  /// True if a plugin or splitlab has been rebuilt since the results were computed.
  bool is_of_earlier_build;

 private:
  /// Throws if the sections refer to a method or a parameter that no stored case has.
  void check_names() const;

  mutable std::optional<Keys> varying_keys_;
};

/// Checks the sections before `run` computes anything. Throws InputError for SQL that does not compile, and
/// for a method or a parameter that is not among those given. `parameters` are keys such as
/// `splitting.omega`.
void check_sections(const ReportSections& sections, const Names& methods, const Names& parameters);

/// Calls `action`. If it throws an InputError that names no file and line, `place` is put in front of the
/// message.
decltype(auto) with_location(const std::string& place, const auto& action) {
  try {
    return action();
  } catch (const LocatedError&) {
    throw;
  } catch (const InputError& cause) {
    throw LocatedError("{}: {}", place, cause.what());
  }
}

}  // namespace splitlab::report
