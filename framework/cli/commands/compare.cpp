// `splitlab compare` lists the differences between the results of two databases.
#include "report/tables/compare.hpp"

#include <iostream>

#include "cli/command.hpp"

namespace splitlab {
namespace {

int compare_main(const Arguments& arguments) {
  constexpr double default_slowdown = 0.1;
  const auto format = chosen_format(arguments);
  const double slowdown = arguments.number("slowdown", default_slowdown);
  Database before(arguments.operands[0], Database::Access::read),
      after(arguments.operands[1], Database::Access::read);
  const auto [sheet, regressions] = report::compare_databases(before, after, slowdown);
  if (sheet.rows.empty() && format != report::Format::csv) {
    std::cout << join(sheet.notes, "\n") << '\n';
  } else {
    report::write_sheet(sheet, format, std::cout);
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
