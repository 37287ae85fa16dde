// `splitlab compare` lists the differences between the results of two databases.
#include <algorithm>
#include <iostream>

#include "cli/command.hpp"
#include "report/data/cases.hpp"

namespace splitlab {
namespace {

using report::Cell;

struct Differences {
  /// A table with a row for each change, regressions first. Its notes count the cases that were compared.
  report::TextTable table;
  std::size_t regressions = 0;
};

struct ComparedRun {
  std::string experiment;
  std::string method;
  std::string problem;
  std::int64_t position = 0;
  Status status = Status::error;
  std::int64_t iterations = 0;
  report::Summary seconds;
  std::int64_t repetitions = 0;
  std::string cpu;
};

/// The latest result of each case, by `case_id`. A result that an experiment still declares is preferred.
std::map<std::string, ComparedRun> latest_runs(Database& database) {
  std::map<std::string, ComparedRun> runs;
  auto row = database.prepare(R"(
      SELECT case_id, r.experiment, method, problem_label, position, status, iterations, seconds,
             coalesce(fastest, seconds), coalesce(slowest, seconds), repetitions, cpu
      FROM results r JOIN provenance USING (provenance_id)
      LEFT JOIN (SELECT run_id, min(setup_seconds + solve_seconds) AS fastest,
                        max(setup_seconds + solve_seconds) AS slowest, count(*) AS repetitions
                 FROM timings GROUP BY run_id) USING (run_id)
      ORDER BY position IS NOT NULL, run_id)");
  while (row.step()) {
    runs[row.text(0)] = {row.text(1),
                         row.text(2),
                         row.text(3),
                         row.integer(4),
                         status_named(row.text(5)).value_or(Status::error),
                         row.integer(6),
                         report::Summary{{row.value(7), row.real(8), row.real(9)}},
                         row.integer(10),
                         row.text(11)};
  }
  return runs;
}

struct Change {
  std::string what;
  std::string before;
  std::string after;
  bool is_regression = false;
};

bool is_slower(const ComparedRun& slow, const ComparedRun& fast, double slowdown) {
  // A time that was measured once has no spread to judge by, so it must at least double to count as slower.
  const bool has_spread = slow.repetitions > 1 && fast.repetitions > 1;
  const double relative_gap = has_spread ? slowdown : std::max(slowdown, 1.0);
  const double min_gap_seconds = has_spread ? 0.005 : 0.05;
  return slow.seconds.minimum - fast.seconds.maximum >
         std::max(relative_gap * fast.seconds.maximum, min_gap_seconds);
}

std::vector<Change> changes_between(const ComparedRun& before, const ComparedRun& after, double slowdown) {
  if (before.status != after.status) {
    const bool is_worse =
        before.status == Status::converged || (is_accident(after.status) && !is_accident(before.status));
    return {{"status", std::string(name_of(before.status)), std::string(name_of(after.status)), is_worse}};
  }
  std::vector<Change> changes;
  const bool converged = after.status == Status::converged;
  if (before.iterations != after.iterations && !is_accident(after.status)) {
    changes.push_back({"iterations", std::to_string(before.iterations), std::to_string(after.iterations),
                       converged && after.iterations > before.iterations});
  }
  if (converged && before.cpu == after.cpu &&
      (is_slower(after, before, slowdown) || is_slower(before, after, slowdown))) {
    changes.push_back({"seconds", before.seconds.text(3), after.seconds.text(3),
                       after.seconds.minimum > before.seconds.maximum});
  }
  return changes;
}

/// Compares the latest results of the cases that have the same `case_id` in both databases. A time counts as
/// changed if the gap between the ranges of its repetitions exceeds the fraction `slowdown` of the faster
/// time. Throws InputError if the databases have no case in common.
Differences compare_databases(Database& before, Database& after, double slowdown) {
  const auto old_runs = latest_runs(before), new_runs = latest_runs(after);
  constexpr std::size_t id_digits = 12;
  // The rows are sorted with the regressions first, then by experiment and by the case's place in it.
  std::multimap<std::tuple<bool, std::string, std::int64_t>, std::vector<Cell>> rows;
  Differences differences;
  std::size_t common = 0, other_cpu = 0;
  for (const auto& [case_id, run] : new_runs) {
    const auto old_run = old_runs.find(case_id);
    if (old_run == old_runs.end()) continue;
    ++common;
    if (old_run->second.cpu != run.cpu) ++other_cpu;
    for (const Change& change : changes_between(old_run->second, run, slowdown)) {
      if (change.is_regression) ++differences.regressions;
      std::vector<Cell> row = {{change.is_regression ? "REGRESSION" : "changed"},
                               {run.experiment},
                               {run.method},
                               {run.problem},
                               {case_id.substr(0, id_digits)},
                               {change.what},
                               {change.before},
                               {change.after}};
      rows.emplace(std::tuple(!change.is_regression, run.experiment, run.position), std::move(row));
    }
  }
  if (common == 0)
    throw InputError("{} and {} have no case in common", before.file().string(), after.file().string());

  report::TextTable& table = differences.table;
  table.headings = {{"verdict"}, {"experiment"}, {"method"}, {"problem"},
                    {"case_id"}, {"what"},       {"old"},    {"new"}};
  table.label_columns = table.headings.size() - 2;
  for (auto& [order, row] : rows) table.rows.push_back(std::move(row));
  table.notes = {fmt::format("Cases compared: {}; changes: {}; regressions: {}.", common, rows.size(),
                             differences.regressions)};
  if (common < std::max(old_runs.size(), new_runs.size())) {
    table.notes.push_back(fmt::format("Cases only in the old database: {}; only in the new: {}.",
                                      old_runs.size() - common, new_runs.size() - common));
  }
  if (other_cpu > 0)
    table.notes.push_back(
        fmt::format("Cases timed on different CPUs, whose times are not compared: {}.", other_cpu));
  return differences;
}

int compare_main(const Arguments& arguments) {
  constexpr double default_slowdown = 0.1;
  const auto format = chosen_format(arguments);
  const double slowdown = arguments.number("slowdown", default_slowdown);
  Database before(arguments.operands[0], Database::Access::read),
      after(arguments.operands[1], Database::Access::read);
  const auto [table, regressions] = compare_databases(before, after, slowdown);
  if (table.rows.empty() && format != report::Format::csv) {
    std::cout << join(table.notes, "\n") << '\n';
  } else {
    report::write_table(table, format, std::cout);
  }
  return regressions == 0 ? exit_done : exit_failed;
}

const Registration compare_command(
    {.name = "compare",
     .operands = "OLD.db NEW.db",
     .summary = "List changed statuses, counts and times; exit 1 on a regression",
     .options = {{"slowdown", "SHARE", "how far beyond the measured spread a time may move (0.1)"},
                 format_option({"text", "markdown", "csv"})},
     .run = compare_main,
     .example = "splitlab compare before.db results/results.db"});

}  // namespace
}  // namespace splitlab
