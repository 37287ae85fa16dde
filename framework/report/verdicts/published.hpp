#pragma once

#include <set>
#include <string>
#include <vector>

#include "report/data/cases.hpp"
#include "report/data/sections.hpp"
#include "report/tables/text_table.hpp"

// Compares our results with the numbers in the [[published]] sections.
namespace splitlab::report {

/// How our result compares with a published value.
enum class Agreement {
  matches,
  /// It differs, and the file lists the difference with its cause.
  known,
  /// It differs, and the file lists the difference as one whose cause is not known.
  unexplained,
  /// It differs, and the file does not list the difference, or a run has failed.
  differs,
  /// Our number is no longer the one that the file records under `ours`.
  differs_from_recorded,
  /// It matches, although the file lists it as a known difference.
  matches_though_known,
  /// The experiment has no such case, or has not run it.
  no_result,
};

/// The verdict in words, such as "differs, known".
std::string_view wording_of(Agreement agreement);

/// One published value, our result for the same cases, and the verdict.
struct Comparison {
  /// The section that has the value, and the indices of its row and its method there.
  const Published* block = nullptr;
  std::size_t row = 0;
  std::size_t method = 0;
  /// The published number, already divided by its baseline if the quantity is a ratio, or the name of a
  /// status.
  Value published;
  Summary ours;
  Agreement agreement = Agreement::no_result;
  /// The known difference that covers the cell, if any.
  const Published::Known* known = nullptr;
  /// Our own number for this cell as the file records it under `ours`, if it does.
  SqlValue recorded;
  /// True if the cell does not match because a run that should have given the number failed.
  bool has_failed_run = false;

  /// True if the cell fails the check. Times are noisy, so a time fails only if its run failed or is missing.
  bool is_unexpected() const;
  bool is_known_difference() const {
    return agreement == Agreement::known || agreement == Agreement::unexplained;
  }
  /// Formats a published or recorded value for display.
  std::string text_of(const Value& cell) const;
  /// Names the cell by its keys and method, as in "field = 1, peclet = 1000, PTKM".
  std::string cell_name() const;
};

/// Compares every published value of the experiment, in the order of the file.
std::vector<Comparison> compare_with_published(const Results& results);

/// Formats the published values of one table. Call cell_for() for each, which adds a mark such as "=" or
/// "[1]". Then notes() gives the lines that explain the marks that were used.
class Legend {
 public:
  Cell cell_for(const Comparison& comparison);
  Names notes() const;

 private:
  Names sources_;
  Names reasons_;
  std::set<Agreement> seen_;
  bool has_times_ = false;
};

}  // namespace splitlab::report
