// `splitlab table` prints an experiment's tables from the stored results.
#include <iostream>

#include "cli/changed_files.hpp"
#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "report/tables/tables.hpp"

namespace splitlab {
namespace {

int table_main(const Arguments& arguments) {
  const auto format = chosen_format(arguments);
  const auto sections = report::read_sections(read_experiment_file(arguments.operands.front()));
  Database database(arguments.database(), Database::Access::read);
  const report::Results results(database, sections, changed_files(database, sections));
  print_warnings(results.warnings);
  const auto tables = report::tables_of(results, format);
  if (arguments.has("number")) {
    report::write_table(tables[arguments.integer("number", 1, 1, std::ssize(tables)) - 1], format, std::cout);
  } else {
    report::write_tables(tables, format, std::cout);
  }
  return exit_done;
}

const Registration table_command(
    {.name = "table",
     .operands = "FILE",
     .summary = "Print an experiment's tables from the stored results",
     .options = {database_option(),
                 format_option({"text", "markdown", "latex", "csv", "json"}),
                 {"number", "N", "print the Nth table alone"}},
     .run = table_main,
     .example = "splitlab table experiments/krukier/table1.toml --format latex"});

}  // namespace
}  // namespace splitlab
