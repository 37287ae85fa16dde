#pragma once

#include <optional>
#include <string>

#include "report/data/keys.hpp"
#include "report/data/presentation.hpp"
#include "store/database.hpp"

namespace splitlab::report {

/// What has happened to an experiment's files since it was last run. Each text is empty if nothing has.
struct ChangedFiles {
  /// The inputs that are different now. The results are then those of other cases than the file declares.
  std::string inputs;
  /// The inputs that could not be compared, because they are not here.
  std::string unchecked;
  /// How the code differs from that which computed the results.
  std::string code;
  /// That code has itself been changed; otherwise this is only another installation of splitlab.
  bool is_rebuilt = false;
};

/// One experiment's stored results. It points the connection's views `current`, `steps`, `eigenvalues` and
/// `declared` (`current` with the cases that have no result yet) at that experiment, so use one at a time.
class Results {
 public:
  /// Throws InputError if the experiment has never been run.
  Results(Database& database, const Presentation& presentation, const ChangedFiles& changed = {});

  Database& database() const { return database_; }
  const Presentation& presentation() const { return presentation_; }

  std::int64_t cases() const { return cases_; }
  /// Cases without a result.
  std::int64_t missing() const { return missing_; }
  /// Set if the file, with its inputs, declares other cases than it did when it was last run.
  const std::optional<std::string>& staleness() const { return staleness_; }
  /// The staleness, and every other reason to doubt that `run` would give these results today.
  const Names& warnings() const { return warnings_; }
  /// Whether a plugin or splitlab has been rebuilt since.
  bool is_of_earlier_build() const { return is_of_earlier_build_; }

  /// The keys that tell this experiment's cases apart, slowest first: the problem's, then the method's.
  const Keys& varying_keys() const;

 private:
  void check_names() const;

  Database& database_;
  const Presentation& presentation_;
  std::int64_t cases_ = 0;
  std::int64_t missing_ = 0;
  std::optional<std::string> staleness_;
  Names warnings_;
  bool is_of_earlier_build_;
  mutable std::optional<Keys> varying_keys_;
};

/// For `run`, before anything is computed: refuses SQL that does not compile, and a mention of a method or a
/// parameter that is not among those given. `parameters` are keys such as `splitting.omega`.
void check_presentation(const Presentation& presentation, const Names& methods, const Names& parameters);

/// Calls `action`, and puts `place` in front of any InputError that has none.
template <class Action>
decltype(auto) at_place(const std::string& place, Action action) {
  try {
    return action();
  } catch (const LocatedError&) {
    throw;
  } catch (const InputError& cause) {
    throw LocatedError("{}: {}", place, cause.what());
  }
}

}  // namespace splitlab::report
