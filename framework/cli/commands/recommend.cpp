// `splitlab recommend` races the methods that suit one problem, and prints their ranking.
#include "base/draft_file.hpp"
#include "cli/methods/study.hpp"
#include "cli/output_files.hpp"
#include "experiment/input_files.hpp"
#include "runner/console.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/processes/shell.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

constexpr double default_budget_seconds = 600;

/// The command that solves the user's problem by this method.
std::string solve_command_for(const Candidate& method, const Arguments& arguments) {
  Names words = {"splitlab", "solve", "--problem"};
  std::ranges::copy(arguments.all("problem"), std::back_inserter(words));
  std::ranges::copy(method.arguments(), std::back_inserter(words));
  std::vector<Option> shared = run_options();
  shared.push_back({.name = "plugin-path"});
  for (const Option& option : shared) {
    for (const auto& value : arguments.all(option.name))
      words.insert(words.end(), {"--" + option.name, value});
  }
  return shell_line(words);
}

/// The table of the entrants that solved the system, and under it a line for each of the others.
std::string ranking_text(const std::vector<Entrant>& ranking) {
  std::vector<Names> solved = {
      {"rank", "method", "seconds", "set-up", "runs", "steps", "memory", "residual"}};
  std::vector<Names> others;
  for (const Entrant& entrant : ranking) {
    const Outcome& outcome = entrant.run.outcome;
    if (!entrant.run.is_solved()) {
      others.push_back(
          {entrant.run.label, entrant.stopped_after > 0 ? outcome.message : entrant.run.ending()});
      continue;
    }
    const auto& memory = outcome.method_memory_bytes;
    solved.push_back({entrant.is_tied ? "1 (tie)" : std::to_string(solved.size()), entrant.run.label,
                      fmt::format("{:.3g}", *median_seconds(outcome)),
                      fmt::format("{:.3g}", *median_time(outcome.timings, &Timing::setup_seconds)),
                      std::to_string(outcome.timings.size() + (entrant.slowest_timing ? 1 : 0)),
                      std::to_string(*outcome.iterations),
                      memory ? fmt::format("{:.1f} MB", static_cast<double>(*memory) / (1 << 20)) : "",
                      fmt::format("{:.1e}", *outcome.residual)});
  }
  const std::string table = solved.size() > 1 ? aligned_columns(solved) : "";
  return others.empty()
             ? table
             : table + (table.empty() ? "" : "\n") + "Not ranked:\n" + aligned_columns(others, "  ");
}

std::string ranking_json(const std::vector<Entrant>& ranking) {
  Names objects;
  for (const Entrant& entrant : ranking) {
    Rows row = entrant.run.row();
    add_column(row, "arguments", json_list_of(entrant.method.arguments()));
    add_column(row, "tied", entrant.is_tied);
    objects.push_back(json_of_case(row));
  }
  return "[" + join(objects, ",\n") + "]\n";
}

/// Prints the ranking and what it lacks, and returns whether there is a winner.
bool print_results(const Race& race, const std::vector<Entrant>& ranking, const Arguments& arguments) {
  const bool has_winner = !ranking.empty() && ranking.front().run.is_solved();
  if (!ranking.empty()) {
    for (const auto& warning : ranking.front().run.outcome.warnings) warn(warning);
  }
  if (has_winner && ranking.front().run.outcome.iterations == 0)
    warn(
        "the start already solves the system, as it does if f is zero, so only the set-ups were compared; "
        "give `rhs`");
  if (const Names untried = race.untried(); race.is_out_of_budget() || !untried.empty()) {
    warn(fmt::format("the race was {} after {:.3g} s{}{}",
                     race.is_out_of_budget() ? "ended by its --budget" : "interrupted", race.seconds(),
                     untried.empty() ? "" : "; not tried: ", join(untried, "; ")));
  }
  if (arguments.has("json")) {
    fmt::print("{}", ranking_json(ranking));
  } else {
    fmt::print("{}", ranking_text(ranking));
    if (has_winner)
      fmt::print("\nThe fastest:\n  {}\n", solve_command_for(ranking.front().method, arguments));
  }
  std::fflush(stdout);
  return has_winner;
}

int recommend(const Arguments& arguments) {
  arguments.required("problem");
  if (!arguments.has("solver") && (arguments.has("splitting") || arguments.has("strategy")))
    throw InputError("--splitting and --strategy go with --solver, to enter a method of your own");
  const RaceOptions options{
      .file = arguments.text("candidates", bundled_candidates()),
      .typed_options = typed_series_options(arguments),
      .budget_seconds = std::get<double>(
          param::real("--budget", "")
              .above(0)
              .checked(arguments.has("budget") ? Value(arguments.text("budget")) : default_budget_seconds)),
      .limits = typed_limits(arguments),
      .quiet = arguments.has("quiet")};
  const Stopwatch clock;
  const std::string output = output_file(arguments, "output");
  const Catalog catalog = arguments.catalog();
  const Request typed = typed_request(arguments, catalog);
  Names inputs = inputs_of(checked_paths(typed, catalog, {}), catalog);
  inputs.insert(inputs.end(), {options.file, typed.start});
  for (const Component& component : catalog.components) inputs.push_back(component.library);
  refuse_to_replace(output, inputs);

  Race race(typed, catalog, options, clock);
  std::optional<int> interruption;
  catch_interrupts();
  try {
    race.run();
  } catch (const Interrupted& signal) {
    interruption = signal.exit_code;
  } catch (const Failure& failure) {
    say(fmt::format("splitlab: the problem could not be examined: {}", failure.what()));
  }
  const std::vector<Entrant> ranking = race.ranking();
  const bool has_winner = print_results(race, ranking, arguments);
  if (has_winner && !output.empty())
    write_whole_file(output, study_text(ranking, typed, options.limits, catalog, output));
  if (interruption) say("splitlab: interrupted");
  if (!has_winner)
    say(fmt::format("splitlab: no candidate solved the system{}",
                    output.empty() ? "" : ", so " + output + " was not written"));
  return interruption.value_or(has_winner ? exit_done : exit_failed);
}

std::vector<Option> recommend_options() {
  std::vector<Option> options = {
      component_option(Kind::problem, "the problem (required)"),
      {"budget", "SECONDS",
       fmt::format("end the race after this long (default: {})", default_budget_seconds)},
      {"output", "FILE", "write an experiment file that repeats the comparison"},
      {"json", "", "print the ranking as a JSON list"},
      {"quiet", "", "show no progress"},
      {"candidates", "FILE", "race the methods of this file in place of the bundled ones"},
      component_option(Kind::solver, "also race this solver"),
      component_option(Kind::splitting, "its splitting"),
      component_option(Kind::strategy, "its strategy")};
  std::ranges::copy(run_options(), std::back_inserter(options));
  return options;
}

const Registration recommend_command(
    {.name = "recommend",
     .summary = "Find the fastest method for one problem by racing the candidates",
     .options = recommend_options(),
     .run = recommend,
     .example = "splitlab recommend --problem matrix file=A.npz rhs=b.npy --output study.toml"});

}  // namespace
}  // namespace splitlab
