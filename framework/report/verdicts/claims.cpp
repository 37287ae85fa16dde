#include "report/verdicts/claims.hpp"

#include <sqlite3.h>

#include <algorithm>
#include <map>
#include <set>

#include <fmt/ranges.h>

#include "report/tables/escape.hpp"

namespace splitlab::report {
namespace {

using Outcome = ClaimVerdict::Outcome;

/// Reads a condition's rows, each one instance of the claim.
class Condition {
 public:
  Condition(Database& database, const Claim& claim)
      : rows_(database.prepare_guarded(claim.condition)), columns_(rows_.columns()) {
    for (int i = 0; i < std::ssize(columns_); ++i) {
      if (lower_case(columns_[i]) == "holds") holds_ = i;
      if (lower_case(columns_[i]) == "margin") margin_ = i;
    }
    if (!holds_ && !margin_) throw InputError("the condition has no column named `margin` or `holds`");
  }

  std::pair<Outcome, std::string> decide() {
    std::size_t count = 0, failures = 0;
    std::string counterexample, tightest;
    std::optional<double> least;
    for (; rows_.step(); ++count) {
      if (!row_holds() && failures++ == 0) counterexample = row_text();
      const auto margin = margin_ ? number_in(*margin_) : std::nullopt;
      if (count == 0 || (margin && (!least || *margin < *least))) {
        least = margin;
        tightest = row_text();
      }
    }
    if (count == 0) throw InputError("the condition selects no rows");
    if (failures > 0 && counterexample.empty())
      return {Outcome::refuted, fmt::format("fails in {} of {}", failures, rows_word(count))};
    if (failures > 0) {
      return {Outcome::refuted, fmt::format("fails in {} of {}; first counterexample: {}", failures,
                                            rows_word(count), counterexample)};
    }
    if (tightest.empty()) return {Outcome::holds, rows_word(count)};
    return {Outcome::holds,
            fmt::format("{}; {}: {}", rows_word(count), least ? "tightest" : "first", tightest)};
  }

 private:
  static std::string rows_word(std::size_t count) {
    return fmt::format("{} row{}", count, count == 1 ? "" : "s");
  }

  std::optional<double> number_in(int column) const { return as_number(rows_.value(column).value_or("")); }

  bool row_holds() const {
    const int deciding = holds_ ? *holds_ : *margin_;
    const auto number = number_in(deciding);
    if (!number) throw InputError("`{}` is not a number in the row {}", columns_[deciding], row_text());
    return holds_ ? *number != 0 : *number >= 0;
  }

  std::string row_text() const {
    Names parts;
    for (int i = 0; i < std::ssize(columns_); ++i) {
      const SqlValue value = rows_.value(i);
      if (i == holds_ && number_in(i)) continue;
      const auto* real = value ? std::get_if<double>(&*value) : nullptr;
      parts.push_back(columns_[i] + " = " +
                      (real != nullptr ? fmt::format("{:.6g}", *real) : to_text(value.value_or("NULL"))));
    }
    return join(parts);
  }

  Statement rows_;
  Names columns_;
  std::optional<int> holds_;
  std::optional<int> margin_;
};

/// Takes all but some of the experiment's cases out of `results`, and so out of the views that read it.
class ShownCases {
 public:
  ShownCases(const Results& results, const CaseGroup& cases) : database_(results.database()) {
    if (std::ssize(cases) == results.cases()) return;
    std::vector<std::int64_t> positions;
    for (const CaseRow* row : cases) positions.push_back(row->position);
    database_.execute(
        fmt::format("CREATE TEMP VIEW results AS SELECT * FROM main.results WHERE experiment <> '{}' OR "
                    "+position IN ({})",
                    replace_all(results.presentation().id, "'", "''"), fmt::join(positions, ",")));
  }
  ~ShownCases() {
    sqlite3_exec(database_.handle(), "DROP VIEW IF EXISTS temp.results", nullptr, nullptr, nullptr);
  }
  ShownCases(const ShownCases&) = delete;
  ShownCases& operator=(const ShownCases&) = delete;

 private:
  Database& database_;
};

/// A hash of what the condition selects when it sees these cases alone.
std::size_t answer_from(const Results& results, const Claim& claim, const CaseGroup& cases) {
  const ShownCases shown(results, cases);
  try {
    std::size_t hash = 0;
    auto rows = results.database().prepare_guarded(claim.condition);
    const auto columns = std::ssize(rows.columns());
    while (rows.step()) {
      std::string text;
      for (int i = 0; i < columns; ++i) text += rows.text(i) + '\n';
      hash += std::hash<std::string>()(text);
    }
    return hash;
  } catch (const InputError& error) {
    return std::hash<std::string>()(error.what());
  }
}

/// A condition is any SQL, so the runs that it reads are found by trial: it reads some if taking them away
/// changes its answer, or if they alone give it one.
void find_unfinished(const Results& results, const CaseGroup& cases, ClaimVerdict& verdict) {
  std::map<Status, std::set<std::string>> methods_by_status;
  for (const CaseRow* row : cases) {
    if (row->status && !row->converged()) methods_by_status[*row->status].insert(row->keys.front());
  }
  if (methods_by_status.empty()) return;
  const Claim& claim = *verdict.claim;
  const std::size_t from_all = answer_from(results, claim, cases),
                    from_none = answer_from(results, claim, {});
  const auto reads = [&](const auto& is_among) {
    CaseGroup these, others;
    for (const CaseRow* row : cases) (is_among(*row) ? these : others).push_back(row);
    return answer_from(results, claim, these) != from_none || answer_from(results, claim, others) != from_all;
  };
  for (const auto& ending : methods_by_status) {
    if (reads([&](const CaseRow& row) { return row.status == ending.first; })) {
      verdict.unfinished.emplace_back(name_of(ending.first));
    } else if (claim.endings.empty() &&
               reads([&](const CaseRow& row) { return ending.second.contains(row.keys.front()); })) {
      verdict.unread.emplace_back(name_of(ending.first));
    }
  }
}

/// Why the claim cannot be judged on these cases; empty if it can.
std::string wrong_endings(const Claim& claim, const CaseGroup& cases) {
  if (claim.endings.empty()) return "";
  CaseGroup wrong = cases;
  std::erase_if(wrong,
                [&](const CaseRow* row) { return std::ranges::count(claim.endings, row->status) > 0; });
  if (wrong.empty()) return "";
  Names expected;
  for (const Status status : claim.endings) expected.emplace_back(name_of(status));
  return fmt::format("{}{} did not end as {}",
                     std::ranges::all_of(wrong, &CaseRow::converged) ? "" : "rests on unfinished runs: ",
                     endings_text(wrong, cases.size()), join(expected, " or "));
}

ClaimVerdict judge_on(const Results& results, const Claim& claim, const CaseGroup& cases) {
  if (std::string reason = wrong_endings(claim, cases); !reason.empty())
    return {&claim, Outcome::inconclusive, std::move(reason)};
  ClaimVerdict verdict{&claim};
  {
    const ShownCases shown(results, cases);
    std::tie(verdict.outcome, verdict.evidence) = Condition(results.database(), claim).decide();
  }
  find_unfinished(results, cases, verdict);
  return verdict;
}

}  // namespace

std::string ClaimVerdict::wording() const {
  if (outcome == Outcome::error) return "ERROR";
  if (outcome == Outcome::inconclusive) return "INCONCLUSIVE";
  if (outcome == Outcome::holds) return is_unexpected() ? "HOLDS, but expected to be refuted" : "holds";
  return is_unexpected() ? "REFUTED, but expected to hold" : "refuted, as expected";
}

std::string ClaimVerdict::caveat() const {
  if (unfinished.empty() && unread.empty()) return "";
  if (unfinished.empty())
    return fmt::format("may lack evidence: unfinished runs ({}) of the methods that it reads gave it no row",
                       join(unread));
  return fmt::format("rests on unfinished runs ({}){}", join(unfinished),
                     claim->endings.empty() ? "" : ", as its `endings` allow");
}

ClaimVerdict judge(const Results& results, const Claim& claim, std::span<const CaseRow> cases) {
  try {
    std::vector<CaseRow> selected;
    if (!claim.where.sql.empty() || !claim.where.filters.empty()) {
      selected = load_cases(results, {Key("method")}, {}, claim.where);
      if (selected.empty()) throw InputError("`where` selects no case");
      cases = selected;
    }
    CaseGroup group;
    for (const CaseRow& row : cases) group.push_back(&row);
    return judge_on(results, claim, group);
  } catch (const InputError& error) {
    return {&claim, Outcome::error, claim.place + ": " + error.what()};
  }
}

std::string endings_text(const CaseGroup& some, std::size_t all) {
  std::map<std::optional<Status>, std::size_t> counts;
  for (const CaseRow* row : some) ++counts[row->status];
  Names parts;
  for (const auto& [status, count] : counts)
    parts.push_back(fmt::format("{}: {}", status ? name_of(*status) : "not run", count));
  return fmt::format("{} of {} cases ({})", some.size(), all, join(parts, "; "));
}

}  // namespace splitlab::report
