// `splitlab check` judges the claims and published values of experiment files against their stored results.
#include <iostream>

#include "cli/changed_files.hpp"
#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "report/verdicts/listing.hpp"

namespace splitlab {
namespace {

int check_main(const Arguments& arguments) {
  const auto format = chosen_format(arguments);
  const std::string shown = arguments.choice("show");
  std::vector<report::ReportSections> experiments;
  for (const auto& file : arguments.operands)
    experiments.push_back(report::read_sections(read_experiment_file(file)));
  Database database(arguments.database(), Database::Access::read);
  std::vector<report::Verdicts> all;
  std::size_t unexpected = 0;
  for (const auto& sections : experiments) {
    const report::Results results(database, sections, changed_files(database, sections));
    if (results.staleness) throw InputError("{}", *results.staleness);
    print_warnings(results.warnings);
    const report::Verdicts& verdicts = all.emplace_back(results);
    unexpected += verdicts.unexpected();
    if (shown == "summary") continue;
    if (&sections != &experiments.front()) std::cout << '\n';
    report::write_verdicts(verdicts, format, std::cout);
  }
  if (shown != "verdicts") {
    for (const auto& paper : report::papers_of(experiments))
      report::write_scorecard(paper, all, shown == "summary", format, std::cout);
  }
  return unexpected == 0 ? exit_done : exit_failed;
}

const Registration check_command(
    {.name = "check",
     .operands = "FILE...",
     .summary = "Judge the claims and published values; exit 1 on anything unexpected",
     .options = {database_option(),
                 format_option({"text", "markdown"}),
                 {"show",
                  "PART",
                  "all (the default), verdicts, or summary: each paper's findings and scorecard",
                  Option::Takes::one,
                  {"all", "verdicts", "summary"}}},
     .run = check_main,
     .example = "splitlab check experiments/krukier/*.toml"});

}  // namespace
}  // namespace splitlab
