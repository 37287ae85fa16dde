#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <splitlab/core/status.hpp>

#include "report/data/keys.hpp"
#include "report/data/results.hpp"

namespace splitlab::report {

/// A quantity in one case.
struct Reading {
  SqlValue value;
  /// Over the repetitions, for a time; otherwise the number itself.
  double least = 0;
  double most = 0;

  std::optional<double> number() const { return value ? as_number(*value) : std::nullopt; }
};

/// A case, with the keys and quantities that were asked for.
struct CaseRow {
  std::int64_t position = 0;
  std::int64_t run_id = 0;
  std::int64_t provenance_id = 0;
  /// Nothing until it has run.
  std::optional<Status> status;
  double h = 0;
  Names keys;
  std::vector<Reading> readings;
  /// A hash of its problem's name and parameters.
  std::size_t problem = 0;

  bool converged() const { return status == Status::converged; }
  bool counts_for(const Quantity& quantity) const {
    return converged() || (status && quantity.shown_if_failed);
  }
};

/// The selected cases, in the order of the file.
std::vector<CaseRow> load_cases(const Results& results, const Keys& keys,
                                std::span<const Quantity> quantities, const Selection& where);

using CaseGroup = std::vector<const CaseRow*>;

/// A quantity over the cases of one cell.
struct Summary : Reading {
  std::uint32_t cases = 0;
  /// Cases that give no value because they failed or have not run, and the status of the first.
  std::uint32_t lost = 0;
  std::optional<Status> status;
  bool is_complete = true;
  bool is_order = false;
  /// Equal for the same set of cases.
  std::uint64_t identity = 0;

  std::string status_text() const { return status ? std::string(name_of(*status)) : "not run"; }
  /// "25 (23..27)", "diverged", "25, 1 of 5 diverged" or "-".
  std::string text(int digits) const;
};

/// `reading` is the quantity's index in each row.
Summary summarise(std::span<const CaseRow* const> cases, const Quantity& quantity, std::size_t reading);

}  // namespace splitlab::report
