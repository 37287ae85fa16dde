#include <iostream>

#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "cli/report_options.hpp"
#include "report/html/page.hpp"

namespace splitlab {
namespace {

int report_main(const Arguments& arguments) {
  const std::string output = arguments.required("output");
  std::vector<report::Presentation> presentations;
  for (const auto& file : arguments.operands)
    presentations.push_back(report::read_presentation(read_experiment_file(file)));
  Database database(arguments.database(), Database::Access::read);
  if (presentations.empty()) presentations = report::stored_presentations(database);
  const report::Page page = report::page_of(database, presentations);
  for (const auto& warning : page.warnings) std::cerr << "warning: " << warning << '\n';
  save_output(arguments, output, page.html);
  return exit_done;
}

const Registration report_command({.name = "report",
                                   .operands = "[FILE...]",
                                   .summary = "Write verdicts, tables, plots and provenance as one HTML file",
                                   .options = {database_option(),
                                               {"output", "FILE.html", "where to write the page"}},
                                   .run = report_main,
                                   .example = "splitlab report --output results/report.html"});

}  // namespace
}  // namespace splitlab
