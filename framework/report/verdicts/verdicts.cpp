#include "report/verdicts/verdicts.hpp"

#include <fmt/ranges.h>
#include <sqlite3.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

namespace splitlab::report {
namespace {

using Outcome = ClaimVerdict::Outcome;

/// While this object lives, SQL sees only the given cases of the experiment. It shadows the view `results`
/// with a temporary one, which `current`, `steps` and `eigenvalues` then read.
class ScopedCaseFilter {
 public:
  ScopedCaseFilter(const Results& results, const CaseGroup& cases) : database_(results.database) {
    if (std::ssize(cases) == results.cases) return;
    std::vector<std::int64_t> positions;
    for (const CaseRow* row : cases) positions.push_back(row->position);
    database_.execute(
        fmt::format("CREATE TEMP VIEW results AS SELECT * FROM main.results WHERE experiment <> '{}' OR "
                    "+position IN ({})",
                    boost::replace_all_copy(results.sections.id, "'", "''"), fmt::join(positions, ",")));
  }
  ~ScopedCaseFilter() {
    sqlite3_exec(database_.handle(), "DROP VIEW IF EXISTS temp.results", nullptr, nullptr, nullptr);
  }
  ScopedCaseFilter(const ScopedCaseFilter&) = delete;
  ScopedCaseFilter& operator=(const ScopedCaseFilter&) = delete;

 private:
  Database& database_;
};

std::optional<double> number_at(const Statement& row, int column) {
  return as_number(row.value(column).value_or(""));
}

/// The row as "name = value, ...". The column `holds` is left out if it is a number, since the verdict says
/// it.
std::string evidence_row(const Statement& row, std::optional<int> holds) {
  Names parts = row.columns();
  for (int i = 0; i < std::ssize(parts); ++i) {
    const Value value = row.value(i).value_or("NULL");
    const auto* real = std::get_if<double>(&value);
    parts[i] += " = " + (real != nullptr ? fmt::format("{:.6g}", *real) : to_text(value));
  }
  if (holds && number_at(row, *holds)) parts.erase(parts.begin() + *holds);
  return join(parts);
}

/// Runs the claim's condition on these cases. Each row that it selects is one instance of the claim, and is
/// decided by its column `holds`, or else by the sign of its column `margin`.
ClaimVerdict evaluate(const Results& results, const Claim& claim, const CaseGroup& cases) {
  const ScopedCaseFilter filter(results, cases);
  Statement row = results.database.prepare_read_only(claim.condition);
  const Names columns = row.columns();
  std::optional<int> holds, margin;
  for (int i = 0; i < std::ssize(columns); ++i) {
    if (lower_case(columns[i]) == "holds") holds = i;
    if (lower_case(columns[i]) == "margin") margin = i;
  }
  if (!holds && !margin) throw InputError("the condition has no column named `margin` or `holds`");
  const int deciding = holds ? *holds : *margin;

  std::size_t count = 0, failures = 0;
  std::string counterexample, tightest;
  std::optional<double> least_margin;
  for (; row.step(); ++count) {
    const auto number = number_at(row, deciding);
    if (!number)
      throw InputError("`{}` is not a number in the row {}", columns[deciding], evidence_row(row, holds));
    const bool row_holds = holds ? *number != 0 : *number >= 0;
    if (!row_holds && failures++ == 0) counterexample = evidence_row(row, holds);
    const auto row_margin = margin ? number_at(row, *margin) : std::nullopt;
    if (count == 0 || (row_margin && (!least_margin || *row_margin < *least_margin))) {
      least_margin = row_margin;
      tightest = evidence_row(row, holds);
    }
  }
  if (count == 0) throw InputError("the condition selects no rows");
  std::string evidence = fmt::format("{} row{}", count, count == 1 ? "" : "s");
  if (failures > 0) {
    if (!counterexample.empty()) evidence += "; first counterexample: " + counterexample;
    return {&claim, Outcome::refuted, fmt::format("fails in {} of {}", failures, evidence)};
  }
  if (!tightest.empty()) evidence += (least_margin ? "; tightest: " : "; first: ") + tightest;
  return {&claim, Outcome::holds, evidence};
}

/// A hash of the rows that the condition selects when it sees only these cases. The order of the rows does
/// not matter.
std::size_t hash_of_answer(const Results& results, const Claim& claim, const CaseGroup& cases) {
  const ScopedCaseFilter filter(results, cases);
  try {
    std::size_t hash = 0;
    auto rows = results.database.prepare_read_only(claim.condition);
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

/// Fills in the verdict's two lists of unfinished runs. A condition is arbitrary SQL, so the runs that it
/// reads are found by experiment. It depends on a set of runs if hiding them changes its answer, or if they
/// alone give another answer than no runs at all.
void find_unfinished(const Results& results, const CaseGroup& cases, ClaimVerdict& verdict) {
  std::map<Status, std::set<std::string>> methods_by_status;
  for (const CaseRow* row : cases) {
    if (row->status && !row->converged()) methods_by_status[*row->status].insert(row->keys.front());
  }
  if (methods_by_status.empty()) return;
  const Claim& claim = *verdict.claim;
  const std::size_t answer_with_all = hash_of_answer(results, claim, cases),
                    answer_with_none = hash_of_answer(results, claim, {});
  const auto depends_on = [&](const auto& is_among) {
    CaseGroup these, others;
    for (const CaseRow* row : cases) (is_among(*row) ? these : others).push_back(row);
    return hash_of_answer(results, claim, these) != answer_with_none ||
           hash_of_answer(results, claim, others) != answer_with_all;
  };
  for (const auto& ending : methods_by_status) {
    if (depends_on([&](const CaseRow& row) { return row.status == ending.first; })) {
      verdict.unfinished.emplace_back(name_of(ending.first));
    } else if (claim.endings.empty() &&
               depends_on([&](const CaseRow& row) { return ending.second.contains(row.keys.front()); })) {
      verdict.unfinished_without_rows.emplace_back(name_of(ending.first));
    }
  }
}

/// Counts some of the cases by status, as in "3 of 8 cases (max_iterations: 2; diverged: 1)".
std::string endings_text(const CaseGroup& some, std::size_t all) {
  std::map<std::optional<Status>, std::size_t> counts;
  for (const CaseRow* row : some) ++counts[row->status];
  Names parts;
  for (const auto& [status, count] : counts)
    parts.push_back(fmt::format("{}: {}", status ? name_of(*status) : "not run", count));
  return fmt::format("{} of {} cases ({})", some.size(), all, join(parts, "; "));
}

/// Returns a message if some cases ended with a status that the claim's `endings` do not list; otherwise
/// nothing.
std::string endings_violation(const Claim& claim, const CaseGroup& cases) {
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

/// Judges one claim. `cases` must be all the cases of the experiment, loaded with `method` as their first
/// key. A mistake in the claim is not thrown, but gives the outcome `error`.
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
    if (std::string reason = endings_violation(claim, group); !reason.empty())
      return {&claim, Outcome::inconclusive, std::move(reason)};
    ClaimVerdict verdict = evaluate(results, claim, group);
    find_unfinished(results, group, verdict);
    return verdict;
  } catch (const InputError& error) {
    return {&claim, Outcome::error, claim.place + ": " + error.what()};
  }
}

}  // namespace

std::string ClaimVerdict::wording() const {
  if (outcome == Outcome::error) return "ERROR";
  if (outcome == Outcome::inconclusive) return "INCONCLUSIVE";
  if (outcome == Outcome::holds) return is_unexpected() ? "HOLDS, but expected to be refuted" : "holds";
  return is_unexpected() ? "REFUTED, but expected to hold" : "refuted, as expected";
}

std::string ClaimVerdict::caveat() const {
  if (unfinished.empty() && unfinished_without_rows.empty()) return "";
  if (unfinished.empty())
    return fmt::format("may lack evidence: unfinished runs ({}) of the methods that it reads gave it no row",
                       join(unfinished_without_rows));
  return fmt::format("rests on unfinished runs ({}){}", join(unfinished),
                     claim->endings.empty() ? "" : ", as its `endings` allow");
}

Verdicts::Verdicts(const Results& results)
    : sections(&results.sections),
      cases(results.cases),
      missing(results.missing),
      is_of_earlier_build(results.is_of_earlier_build),
      published(compare_with_published(results)) {
  if (sections->claims.empty()) return;
  const std::vector<CaseRow> rows = load_cases(results, {Key("method")}, {}, {});
  for (const Claim& claim : sections->claims) claims.push_back(judge(results, claim, rows));
  CaseGroup failed;
  for (const CaseRow& row : rows) {
    if (row.status && !row.converged()) failed.push_back(&row);
  }
  if (!failed.empty()) unfinished = endings_text(failed, rows.size());
}

std::size_t Verdicts::unexpected() const {
  return std::ranges::count_if(claims, &ClaimVerdict::is_unexpected) +
         std::ranges::count_if(published, &Comparison::is_unexpected) + (missing > 0 ? 1 : 0);
}

}  // namespace splitlab::report
