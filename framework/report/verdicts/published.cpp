#include "report/verdicts/published.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "report/data/statistics.hpp"

namespace splitlab::report {
namespace {

struct Presenting {
  std::string_view wording;
  std::string_view mark;
  Tone tone;
};

const Presenting& presenting(Agreement agreement) {
  static constexpr std::array<Presenting, 7> all = {
      {{"matches", "=", Tone::good},
       {"differs, known", "", Tone::known},
       {"differs, unexplained", "", Tone::known},
       {"differs", "!", Tone::bad},
       {"differs from our recorded value", "!!", Tone::bad},
       {"matches, but is listed as a known difference", "=!", Tone::bad},
       {"no result", "?", Tone::failed}}};
  return all[static_cast<std::size_t>(agreement)];
}

/// The cell as it is to be compared: a ratio is taken within the row, and its baseline is left out.
SqlValue comparable(const Published& block, const Published::Row& row, std::size_t method) {
  const auto base = static_cast<std::size_t>(std::ranges::find(block.methods, block.value.relative_to) -
                                             block.methods.begin());
  const SqlValue& cell = row.cells[method];
  if (!cell || !as_number(*cell) || block.value.relative_to.empty() || base == block.methods.size())
    return cell;
  const double baseline = as_number(row.cells[base].value_or(0.0)).value_or(0);
  return method == base || baseline == 0 ? std::nullopt : SqlValue(*as_number(*cell) / baseline);
}

bool agrees(const Value& cell, const Summary& ours, const CaseGroup& cases, double share, double distance) {
  if (const auto wanted = as_number(cell)) {
    const auto number = ours.number();
    // The slack keeps a difference of exactly the tolerance from being decided by rounding.
    const double allowed = std::max(share * std::abs(*wanted), distance) + 1e-14 * std::abs(*wanted);
    return number && ours.lost == 0 && std::abs(*number - *wanted) <= allowed;
  }
  const auto status = status_named(to_text(cell));
  return std::ranges::all_of(
      cases, [&](const CaseRow* row) { return status ? row->status == status : !row->converged(); });
}

class BlockComparer {
 public:
  BlockComparer(const Results& results, const Published& block) : block_(block), keys_(block.keys) {
    if (!block.methods.empty()) keys_.emplace_back("method");
    const auto naming_keys = std::ssize(keys_);
    for (const auto& known : block.known) {
      for (const auto& filter : known.where.filters) keys_.push_back(filter.key);
    }
    rows_ = load_cases(results, keys_, {&block.value, 1}, block.where);
    for (const CaseRow& row : rows_)
      cells_[Names(row.keys.begin(), row.keys.begin() + naming_keys)].push_back(&row);
  }

  Comparison compare(std::size_t row, std::size_t method, const Value& published) {
    Names name = block_.rows[row].keys;
    if (!block_.methods.empty()) name.push_back(block_.methods[method]);
    const CaseGroup& cases = cells_[name];
    Comparison comparison{&block_, row, method, published, summarise(cases, block_.value, 0)};
    if (cases.empty() || !comparison.ours.is_complete) return comparison;
    const auto recorded = std::ranges::find(block_.ours, block_.rows[row].keys, &Published::Row::keys);
    if (recorded != block_.ours.end()) comparison.recorded = comparable(block_, *recorded, method);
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
  /// A metric, or a value with `failed = true`, asks for no convergence, only for a number.
  bool has_failed_run(const Summary& ours, const CaseGroup& cases) const {
    // A ratio also lacks its number when the baseline has failed.
    const auto gave_nothing = [&](const CaseRow* row) {
      return !row->readings.front().value &&
             (!row->converged() ||
              (!block_.value.relative_to.empty() && !std::ranges::all_of(rows_, &CaseRow::converged)));
    };
    return ours.lost > 0 || std::ranges::any_of(cases, gave_nothing);
  }

  Agreement agreement_of(const Comparison& cell, bool matches, const CaseGroup& cases) const {
    if (cell.has_failed_run) return Agreement::differs;
    if (cell.recorded &&
        !agrees(*cell.recorded, cell.ours, cases, block_.ours_tolerance.value_or(block_.tolerance),
                block_.ours_tolerance ? 0 : block_.absolute_tolerance))
      return Agreement::moved;
    if (cell.known == nullptr) return matches ? Agreement::matches : Agreement::differs;
    if (matches) return block_.value.is_time ? Agreement::matches : Agreement::vanished;
    return cell.known->is_open ? Agreement::unexplained : Agreement::known;
  }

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

std::string_view wording_of(Agreement agreement) { return presenting(agreement).wording; }

bool Comparison::is_unexpected() const {
  if (agreement == Agreement::matches || is_excused()) return false;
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
  for (const Published& block : results.presentation().published) {
    BlockComparer comparer = at_place(block.place, [&] { return BlockComparer(results, block); });
    for (std::size_t row = 0; row < block.rows.size(); ++row) {
      for (std::size_t method = 0; method < block.rows[row].cells.size(); ++method) {
        if (const SqlValue cell = comparable(block, block.rows[row], method)) {
          comparisons.push_back(comparer.compare(row, method, *cell));
        }
      }
    }
  }
  return comparisons;
}

Cell Legend::cell_for(const Comparison& comparison) {
  const Presenting& look = presenting(comparison.agreement);
  find_or_add(sources_, comparison.block->source);
  seen_.insert(comparison.agreement);
  has_times_ = has_times_ || comparison.block->value.is_time;
  std::string mark(look.mark);
  if (comparison.is_excused()) {
    const std::string reason = fmt::format("{}: {}", look.wording, comparison.known->reason);
    mark = fmt::format("[{}]", find_or_add(reasons_, reason) + 1);
  }
  const bool is_noise = look.tone == Tone::bad && !comparison.is_unexpected();
  return {comparison.text_of(comparison.published) + ' ' + mark, is_noise ? Tone::known : look.tone};
}

Names Legend::notes() const {
  if (sources_.empty()) return {};
  Names notes = {"paper: " + join(sources_, "; ")};
  if (has_times_)
    notes.emplace_back("Published times come from another machine, so only their ratios are compared.");
  Names marks;
  for (const Agreement one : seen_) {
    if (!presenting(one).mark.empty())
      marks.push_back(fmt::format("{} {}", presenting(one).mark, wording_of(one)));
  }
  if (!marks.empty()) notes.push_back("Marks: " + join(marks, "; "));
  for (std::size_t i = 0; i < reasons_.size(); ++i) {
    notes.push_back(fmt::format("[{}] {}", i + 1, reasons_[i]));
  }
  return notes;
}

}  // namespace splitlab::report
