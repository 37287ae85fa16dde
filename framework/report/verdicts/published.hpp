#pragma once

#include <set>
#include <string>
#include <vector>

#include "report/data/cases.hpp"
#include "report/data/presentation.hpp"
#include "report/tables/sheet.hpp"

namespace splitlab::report {

/// Moved: our number is no longer the one that `ours` records.
enum class Agreement { matches, known, unexplained, differs, moved, vanished, no_result };

std::string_view wording_of(Agreement agreement);

/// A published cell beside ours.
struct Comparison {
  const Published* block = nullptr;
  std::size_t row = 0;
  std::size_t method = 0;
  /// A number, already divided if the value is a ratio, or a status.
  Value published;
  Summary ours;
  Agreement agreement = Agreement::no_result;
  /// The known difference that covers the cell, if any.
  const Published::Known* known = nullptr;
  /// What `ours` records for the cell, if anything.
  SqlValue recorded;
  /// A run that should have given the number failed.
  bool has_failed_run = false;

  /// Timing noise never fails a check.
  bool is_unexpected() const;
  bool is_excused() const { return agreement == Agreement::known || agreement == Agreement::unexplained; }
  /// A published or recorded number.
  std::string text_of(const Value& cell) const;
  /// "field = 1, peclet = 1000, PTKM"
  std::string cell_name() const;
};

/// Every published cell of the experiment, in the order of the file.
std::vector<Comparison> compare_with_published(const Results& results);

/// Marks the published cells of one table, and explains the marks under it.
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
