// `splitlab merge` adds the results of other databases to one.
#include "store/merge.hpp"

#include "cli/output_files.hpp"
#include "runner/console.hpp"

namespace splitlab {
namespace {

int merge_databases(const Arguments& arguments) {
  // A bad source is refused before the target is created or changed.
  for (const auto& file : arguments.operands) Database(file, Database::Access::read).check_integrity();
  Database target(arguments.database(), Database::Access::write);
  for (const auto& file : arguments.operands) {
    // Opening the target a second time would release this process's locks on it.
    if (is_same_file(file, target.file())) {
      say(file + ": 0 new results");
      continue;
    }
    Database source(file, Database::Access::read);
    say(fmt::format("{}: {}", file, counted(merge_into(target, source, Merging::everything), "new result")));
  }
  return exit_done;
}

const Registration merge_command({.name = "merge",
                                  .operands = "DB...",
                                  .summary = "Add the results of other databases to one",
                                  .options = {database_option()},
                                  .run = merge_databases,
                                  .example = "splitlab merge shard-*.db --db results/results.db"});

}  // namespace
}  // namespace splitlab
