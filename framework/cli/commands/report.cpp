// `splitlab report` writes the stored results of experiments as one HTML page.

#include "cli/changed_files.hpp"
#include "cli/installation.hpp"
#include "cli/output_files.hpp"
#include "report/html/page.hpp"

namespace splitlab {
namespace {

int report_main(const Arguments& arguments) {
  const std::string output = arguments.required("output");
  std::vector<report::ReportSections> experiments;
  std::vector<Document> documents;
  for (const auto& file : arguments.operands)
    experiments.push_back(report::read_sections(documents.emplace_back(read_experiment_file(file))));
  Database database(arguments.database(), Database::Access::read);
  refuse_to_replace(output, inputs_of(documents, database));
  if (experiments.empty()) experiments = report::stored_experiments(database);
  const report::Page page = report::page_of(database, experiments, changed_files);
  print_warnings(page.warnings);
  save_output(output, page.html);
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
