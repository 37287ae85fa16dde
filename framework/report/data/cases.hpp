#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <splitlab/core/status.hpp>

#include "report/data/keys.hpp"
#include "report/data/results.hpp"

// Loads the cases of an experiment from the database, and summarises a quantity over a group of them. Tables,
// plots and verdicts all start from here.
namespace splitlab::report {

/// The value of a quantity, such as the iteration count or a time, in one case.
struct Measurement {
  SqlValue value;
  /// For a time, the range over the repetitions of the run. For any other number, both equal the number.
  double minimum = 0;
  double maximum = 0;

  std::optional<double> number() const { return value ? as_number(*value) : std::nullopt; }
};

/// One case of the experiment, with the keys and quantities that were passed to load_cases.
struct CaseRow {
  std::int64_t position = 0;
  std::int64_t run_id = 0;
  std::int64_t provenance_id = 0;
  /// The status is empty if the case has not been run yet.
  std::optional<Status> status;
  double h = 0;
  /// The value of each requested key, as `key_text` writes it.
  Names keys;
  /// The value of each requested quantity.
  std::vector<Measurement> measurements;
  /// A hash of the name and the parameters of the case's problem.
  std::size_t problem = 0;

  bool converged() const { return status == Status::converged; }
  /// True if the case's value of this quantity may be shown. The counts and times of a failed run may not.
  bool contributes_to(const Quantity& quantity) const {
    return converged() || (status && quantity.shown_if_failed);
  }
};

/// Returns the cases that `where` selects, in the order of the experiment file. A quantity with `relative_to`
/// is divided by the value of that method on the same problem.
std::vector<CaseRow> load_cases(const Results& results, const Keys& keys,
                                std::span<const Quantity> quantities, const Selection& where);

using CaseGroup = std::vector<const CaseRow*>;

/// A quantity over a group of cases, such as those of one table cell. `value` is their median, a fitted order
/// of growth, or a list of their distinct texts. `minimum` and `maximum` span all cases and repetitions.
struct Summary : Measurement {
  std::uint32_t cases = 0;
  /// The number of cases that give no value, because they failed or have not been run.
  std::uint32_t failed_cases = 0;
  /// The status of the first of those cases.
  std::optional<Status> status;
  /// True if every case of the group has been run.
  bool is_complete = true;
  bool is_order = false;
  /// A hash of the cases' positions. It matches a table cell with the published value that is about the same
  /// cases.
  std::uint64_t case_set_hash = 0;

  std::string status_text() const { return status ? std::string(name_of(*status)) : "not run"; }
  /// The text of a table cell: "25 (23..27)", "diverged", "25, 1 of 5 diverged" or "-".
  std::string text(int digits) const;
};

/// Summarises a quantity over the cases. `index` is the position of that quantity in each case's
/// `measurements`.
Summary summarise(std::span<const CaseRow* const> cases, const Quantity& quantity, std::size_t index);

}  // namespace splitlab::report
