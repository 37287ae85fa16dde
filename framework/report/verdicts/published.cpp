#include "report/verdicts/published.hpp"

#include <algorithm>
#include <cmath>

#include "report/data/statistics.hpp"

namespace splitlab::report {
namespace {

/// How one kind of Agreement is shown. A known difference has no mark here, since it gets the number of its
/// reason.
struct AgreementFormat {
  std::string_view wording;
  std::string_view mark;
  CellStyle style;
};

const AgreementFormat& format_of(Agreement agreement) {
  // This array is indexed by Agreement.
  static constexpr std::array<AgreementFormat, 7> all = {
      {{"matches", "=", CellStyle::good},
       {"differs, known", "", CellStyle::known},
       {"differs, unexplained", "", CellStyle::known},
       {"differs", "!", CellStyle::bad},
       {"differs from our recorded value", "!!", CellStyle::bad},
       {"matches, but is listed as a known difference", "=!", CellStyle::bad},
       {"no result", "?", CellStyle::failed}}};
  return all[static_cast<std::size_t>(agreement)];
}

/// Returns a row's cell in the form in which it is compared. If the quantity is relative to one of the
/// section's methods, the cell is divided by that method's, and the baseline's own cell is not compared.
SqlValue value_to_compare(const Published& block, const Published::Row& row, std::size_t method) {
  const auto base = static_cast<std::size_t>(std::ranges::find(block.methods, block.value.relative_to) -
                                             block.methods.begin());
  const SqlValue& cell = row.cells[method];
  if (!cell || !as_number(*cell) || block.value.relative_to.empty() || base == block.methods.size())
    return cell;
  const double baseline = as_number(row.cells[base].value_or(0.0)).value_or(0);
  return method == base || baseline == 0 ? std::nullopt : SqlValue(*as_number(*cell) / baseline);
}

/// True if our result agrees with a cell. A number must be met within either tolerance, and a status by every
/// case.
bool agrees(const Value& cell, const Summary& ours, const CaseGroup& cases, double relative_tolerance,
            double absolute_tolerance) {
  if (const auto wanted = as_number(cell)) {
    const auto number = ours.number();
    // The term 1e-14 ensures that rounding cannot fail a difference of exactly the tolerance.
    const double allowed =
        std::max(relative_tolerance * std::abs(*wanted), absolute_tolerance) + 1e-14 * std::abs(*wanted);
    return number && ours.failed_cases == 0 && std::abs(*number - *wanted) <= allowed;
  }
  const auto status = status_named(to_text(cell));
  return std::ranges::all_of(
      cases, [&](const CaseRow* row) { return status ? row->status == status : !row->converged(); });
}

/// Loads the cases of one [[published]] section, groups them by cell, and compares one cell at a time.
class BlockComparer {
 public:
  BlockComparer(const Results& results, const Published& block) : block_(block), keys_(block.keys) {
    if (!block.methods.empty()) keys_.emplace_back("method");
    const auto cell_key_count = std::ssize(keys_);
    for (const auto& known : block.known) {
      for (const auto& filter : known.where.filters) keys_.push_back(filter.key);
    }
    rows_ = load_cases(results, keys_, {&block.value, 1}, block.where);
    for (const CaseRow& row : rows_)
      cells_[Names(row.keys.begin(), row.keys.begin() + cell_key_count)].push_back(&row);
  }

  Comparison compare(std::size_t row, std::size_t method, const Value& published) {
    Names name = block_.rows[row].keys;
    if (!block_.methods.empty()) name.push_back(block_.methods[method]);
    const CaseGroup& cases = cells_[name];
    Comparison comparison{&block_, row, method, published, summarise(cases, block_.value, 0)};
    if (cases.empty() || !comparison.ours.is_complete) return comparison;
    const auto recorded = std::ranges::find(block_.ours, block_.rows[row].keys, &Published::Row::keys);
    if (recorded != block_.ours.end()) comparison.recorded = value_to_compare(block_, *recorded, method);
    const auto known =
        std::ranges::find_if(block_.known, [&](const auto& one) { return covers(one, cases); });
    if (known != block_.known.end()) comparison.known = &*known;
    const bool matches =
        agrees(published, comparison.ours, cases, block_.tolerance, block_.absolute_tolerance);
    comparison.has_failed_run = !matches && has_failed_run(comparison.ours, cases);
    comparison.agreement = agreement_of(comparison, matches, cases);
    return comparison;
  }

 private:
  /// True if a run has failed to give its number. A metric, or a value with `failed = true`, may come from a
  /// run that did not converge, so that run counts as failed only if the number is absent.
  bool has_failed_run(const Summary& ours, const CaseGroup& cases) const {
    // A ratio also lacks its number when the baseline has failed.
    const auto lacks_number = [&](const CaseRow* row) {
      return !row->measurements.front().value &&
             (!row->converged() ||
              (!block_.value.relative_to.empty() && !std::ranges::all_of(rows_, &CaseRow::converged)));
    };
    return ours.failed_cases > 0 || std::ranges::any_of(cases, lacks_number);
  }

  Agreement agreement_of(const Comparison& cell, bool matches, const CaseGroup& cases) const {
    if (cell.has_failed_run) return Agreement::differs;
    if (cell.recorded &&
        !agrees(*cell.recorded, cell.ours, cases, block_.ours_tolerance.value_or(block_.tolerance),
                block_.ours_tolerance ? 0 : block_.absolute_tolerance))
      return Agreement::differs_from_recorded;
    if (cell.known == nullptr) return matches ? Agreement::matches : Agreement::differs;
    if (matches) return block_.value.is_time ? Agreement::matches : Agreement::matches_though_known;
    return cell.known->is_open ? Agreement::unexplained : Agreement::known;
  }

  /// True if every case of the cell passes all the filters of the known difference.
  bool covers(const Published::Known& known, const CaseGroup& cases) const {
    return std::ranges::all_of(known.where.filters, [&](const Selection::Filter& filter) {
      const auto key = static_cast<std::size_t>(std::ranges::find(keys_, filter.key) - keys_.begin());
      return std::ranges::all_of(
          cases, [&](const CaseRow* row) { return std::ranges::count(filter.any_of, row->keys[key]) > 0; });
    });
  }

  const Published& block_;
  Keys keys_;
  std::vector<CaseRow> rows_;
  std::map<Names, CaseGroup> cells_;
};

}  // namespace

std::string_view wording_of(Agreement agreement) { return format_of(agreement).wording; }

bool Comparison::is_unexpected() const {
  if (agreement == Agreement::matches || is_known_difference()) return false;
  return agreement == Agreement::no_result || has_failed_run || !block->value.is_time;
}

std::string Comparison::text_of(const Value& cell) const {
  const auto number = as_number(cell);
  return number && !block->value.relative_to.empty() ? rounded(*number, block->value.digits) : key_text(cell);
}

std::string Comparison::cell_name() const {
  Names parts;
  for (std::size_t i = 0; i < block->keys.size(); ++i) {
    parts.push_back(block->keys[i].label() + " = " + block->rows[row].keys[i]);
  }
  if (!block->methods.empty()) parts.push_back(block->methods[method]);
  return parts.empty() ? block->value.label : join(parts);
}

std::vector<Comparison> compare_with_published(const Results& results) {
  std::vector<Comparison> comparisons;
  for (const Published& block : results.sections.published) {
    BlockComparer comparer = with_location(block.place, [&] { return BlockComparer(results, block); });
    for (std::size_t row = 0; row < block.rows.size(); ++row) {
      for (std::size_t method = 0; method < block.rows[row].cells.size(); ++method) {
        if (const SqlValue cell = value_to_compare(block, block.rows[row], method)) {
          comparisons.push_back(comparer.compare(row, method, *cell));
        }
      }
    }
  }
  return comparisons;
}

Cell Legend::cell_for(const Comparison& comparison) {
  const AgreementFormat& format = format_of(comparison.agreement);
  find_or_add(sources_, comparison.block->source);
  seen_.insert(comparison.agreement);
  has_times_ = has_times_ || comparison.block->value.is_time;
  std::string mark(format.mark);
  if (comparison.is_known_difference()) {
    const std::string reason = fmt::format("{}: {}", format.wording, comparison.known->reason);
    mark = fmt::format("[{}]", find_or_add(reasons_, reason) + 1);
  }
  const bool is_timing_noise = format.style == CellStyle::bad && !comparison.is_unexpected();
  return {comparison.text_of(comparison.published) + ' ' + mark,
          is_timing_noise ? CellStyle::known : format.style};
}

Names Legend::notes() const {
  if (sources_.empty()) return {};
  Names notes = {"paper: " + join(sources_, "; ")};
  if (has_times_)
    notes.emplace_back("Published times come from another machine, so only their ratios are compared.");
  Names marks;
  for (const Agreement one : seen_) {
    if (!format_of(one).mark.empty())
      marks.push_back(fmt::format("{} {}", format_of(one).mark, wording_of(one)));
  }
  if (!marks.empty()) notes.push_back("Marks: " + join(marks, "; "));
  for (std::size_t i = 0; i < reasons_.size(); ++i) {
    notes.push_back(fmt::format("[{}] {}", i + 1, reasons_[i]));
  }
  return notes;
}

}  // namespace splitlab::report
