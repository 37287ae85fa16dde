// `splitlab export` writes a problem's matrix and right-hand side to files.
#include <splitlab/core/errors.hpp>
#include "cli/command.hpp"
#include "cli/output_files.hpp"
#include "experiment/input_files.hpp"
#include "protocol/resolve.hpp"
#include "runner/console.hpp"
#include "runner/processes/worker.hpp"

namespace splitlab {
namespace {

int export_problem(const Arguments& arguments) {
  arguments.required("problem");
  ExportTask task{.matrix_file = output_file(arguments, "matrix"), .rhs_file = output_file(arguments, "rhs")};
  if (task.matrix_file == task.rhs_file || is_same_file(task.matrix_file, task.rhs_file)) {
    throw InputError("{}", task.rhs_file.empty() ? "give --matrix FILE, --rhs FILE or both"
                                                 : "--matrix and --rhs name the same file");
  }
  const Catalog catalog = arguments.catalog();
  Request& request = task.request;
  request.problem = component_choice(arguments, catalog, Kind::problem);
  complete_problem(request.problem, catalog);
  request = with_libraries(checked_paths(request, catalog, {}), catalog);
  request.trusted = true;
  for (const auto& file : {task.matrix_file, task.rhs_file})
    refuse_to_replace(file, inputs_of(request, catalog));
  const auto outcome = std::get<Outcome>(Worker().ask(task));
  for (const auto& warning : outcome.warnings) warn(warning);
  if (outcome.status == Status::converged) return exit_done;
  say("splitlab: " + outcome.message);
  return outcome.bad_input || outcome.status == Status::unsupported ? exit_bad_input : exit_failed;
}

const Registration export_command(
    {.name = "export",
     .summary = "Write a problem's matrix and right-hand side as Matrix Market files",
     .options = {component_option(Kind::problem, "the problem (required)"),
                 {"matrix", "FILE", "write A here, as coordinate general"},
                 {"rhs", "FILE", "write f here, as an array"}},
     .run = export_problem,
     .example = "splitlab export --problem poisson cells=64 --matrix A.mtx --rhs f.mtx"});

}  // namespace
}  // namespace splitlab
