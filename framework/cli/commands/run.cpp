// `splitlab run` computes the missing cases of experiment files, here or on Slurm, and prints their tables.
#include <algorithm>
#include <iostream>
#include <set>

#include "cli/command.hpp"
#include "cli/installation.hpp"
#include "protocol/parameter_tree.hpp"
#include "report/tables/tables.hpp"
#include "runner/compute.hpp"
#include "runner/console.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/slurm/cluster.hpp"
#include "runner/slurm/job.hpp"
#include "store/json.hpp"

namespace splitlab {
namespace {

constexpr int most_jobs = 1024, default_tasks = 100;

/// Parses the I/N of --shard, and selects that part of the cases.
void apply_shard(std::vector<Plan>& plans, const std::string& text) {
  const auto slash = text.find('/');
  const auto part = [&](const std::string& digits) -> std::size_t {
    constexpr std::size_t most_digits = 9;
    const bool valid = !digits.empty() && digits.size() <= most_digits &&
                       digits.find_first_not_of("0123456789") == digits.npos;
    return valid ? std::stoul(digits) : 0;
  };
  const std::size_t shard = part(text.substr(0, slash)),
                    shards = slash == text.npos ? 0 : part(text.substr(slash + 1));
  if (shard < 1 || shard > shards)
    throw InputError("--shard takes I/N with I from 1 to N, such as 2/8, not '{}'", text);
  select_shard(plans, shard, shards);
}

/// Reads an experiment's tables, claims and plots, and checks that the methods and parameters which they
/// mention exist.
report::ReportSections checked_sections(const Experiment& experiment, const Catalog& catalog) {
  std::set<std::string> labels;
  std::set<std::string> parameters;
  std::set<const Choice*> seen;
  for (const Case& item : experiment.cases) {
    labels.insert(item.method->label);
    for (const Kind kind : all_kinds) {
      const Choice& choice = kind == Kind::problem ? item.problem->choice : item.method->request.choice(kind);
      if (seen.insert(&choice).second) parameters.merge(parameter_keys(catalog, kind, choice));
    }
  }
  report::ReportSections sections = report::read_sections(experiment.document);
  report::check_sections(sections, {labels.begin(), labels.end()}, {parameters.begin(), parameters.end()});
  return sections;
}

void print_rows(Database& database, const std::string& experiment) {
  constexpr auto sql =
      "SELECT * FROM results WHERE experiment = ? AND position IS NOT NULL ORDER BY position";
  std::cout << json_of(database.prepare(sql, experiment).all(), ",") << '\n' << std::flush;
}

/// One invocation of `splitlab run`. The constructor reads and checks every file, before the database is
/// touched.
class RunCommand {
 public:
  explicit RunCommand(const Arguments& arguments)
      : arguments_(arguments),
        options_{.jobs = static_cast<int>(arguments.integer("jobs", 1, 1, most_jobs)),
                 .quiet = arguments.has("quiet"),
                 .command_line = arguments.command_line} {
    std::vector<Document> documents;
    for (const auto& file : arguments.operands) add_document(documents, read_experiment_file(file));
    catalog_ = arguments.catalog();
    for (Document& document : documents) {
      plans_.emplace_back(read_experiment(std::move(document), catalog_), catalog_);
      sections_.push_back(checked_sections(plans_.back().experiment, catalog_));
    }
    if (arguments.has("only")) apply_only();
    if (arguments.has("shard")) apply_shard(plans_, arguments.text("shard"));
  }

  int dry_run() {
    const bool exists = std::filesystem::exists(arguments_.database());
    Database database(exists ? arguments_.database() : ":memory:",
                      exists ? Database::Access::read : Database::Access::write);
    ResultStore store(database);
    for (Plan& plan : plans_) {
      plan.look_up(store);
      const auto cases = claim_missing_cases(plan);
      for (const PlannedCase* planned : cases)
        fmt::print("{}: {} [{}]\n", plan.experiment.id, planned->item.title(), planned->reason());
      std::fflush(stdout);
      say(fmt::format("{}: {} of {} would run", plan.experiment.id, cases.size(),
                      counted(plan.cases.size(), "case")));
    }
    return exit_done;
  }

  int run() {
    Database database(arguments_.database(), Database::Access::write);
    ResultStore store(database);
    catch_interrupts();
    try {
      arguments_.has("slurm") ? run_on_slurm(store) : run_here(store);
    } catch (const Interrupted& interruption) {
      say("splitlab: interrupted; every finished case is stored. To resume, run:\n  " +
          arguments_.command_line);
      if (arguments_.has("force")) say("(--force starts over; without it the earlier results stand)");
      if (const auto advice = how_to_collect(database.file()); !advice.empty()) say(advice);
      return interruption.exit_code;
    }
    return exit_code_;
  }

 private:
  /// Adds a file unless it was given before. Two different files must not have the same id.
  static void add_document(std::vector<Document>& documents, Document document) {
    const auto other = std::ranges::find(documents, document.id(), &Document::id);
    if (other == documents.end()) return documents.push_back(std::move(document));
    if (std::filesystem::equivalent(other->path, document.path)) return;
    throw InputError("{} and {} both have the id '{}'; give each its own `id`", other->path.string(),
                     document.path.string(), document.id());
  }

  static std::string running_job_notice(const Database& database) {
    const std::string advice = how_to_collect(database.file());
    return advice.empty() ? "a Slurm job that was submitted elsewhere is computing cases of this database"
                          : advice;
  }

  void apply_only() {
    bool any = false;
    for (Plan& plan : plans_) {
      plan.select_titles(arguments_.all("only"));
      any = any || std::ranges::any_of(plan.cases, &PlannedCase::selected);
    }
    if (any) return;
    throw InputError("--only '{}' matches no case; their titles are like '{}'", join(arguments_.all("only")),
                     plans_.front().cases.front().item.title());
  }

  /// Returns the selected cases that need computing, and claims them. A case that an earlier file or a Slurm
  /// job has claimed is left out.
  std::vector<PlannedCase*> claim_missing_cases(Plan& plan) {
    std::vector<PlannedCase*> missing;
    for (PlannedCase& planned : plan.cases) {
      const bool wanted = planned.selected && (arguments_.has("force") || planned.needs_computing());
      if (wanted && claimed_.insert(planned.identity.case_id).second) missing.push_back(&planned);
    }
    return missing;
  }

  void run_here(ResultStore& store) {
    try {
      const Uncollected left = collect_ended_tasks(store.database());
      for (const auto& message : left.warnings) warn(message);
      if (!left.queued_cases.empty()) warn(running_job_notice(store.database()));
    } catch (const InputError& error) {
      warn(fmt::format("cannot collect this database's Slurm jobs: {}", error.what()));
    }
    for (std::size_t i = 0; i < plans_.size(); ++i) {
      plans_[i].store_experiment(store);
      const auto missing = claim_missing_cases(plans_[i]);
      if (compute(plans_[i], missing, store, options_)) exit_code_ = exit_bad_input;
      report_outcome(i, missing, store);
    }
  }

  void run_on_slurm(ResultStore& store) {
    SlurmOptions slurm = slurm_options();
    Database& database = store.database();
    Uncollected left = collect_ended_tasks(database);
    for (const auto& message : left.warnings) warn(message);
    claimed_ = std::move(left.queued_cases);
    std::vector<std::vector<PlannedCase*>> missing;
    std::vector<const Plan*> needed;
    Names case_ids;
    for (Plan& plan : plans_) {
      plan.store_experiment(store);
      for (const PlannedCase* planned : missing.emplace_back(claim_missing_cases(plan))) {
        case_ids.push_back(planned->identity.case_id);
        slurm.threads = std::max(slurm.threads, planned->item.method->request.threads);
      }
      if (!missing.back().empty()) needed.push_back(&plan);
    }
    if (!case_ids.empty()) {
      const SlurmJob job = SlurmJob::submit(database.file(), needed, case_ids, slurm);
      say(fmt::format("submitted {} as Slurm job {}, in {}", counted(case_ids.size(), "case"), job.id(),
                      counted(job.task_count(), "task")));
    }
    if (arguments_.has("detach") && !claimed_.empty()) return say(running_job_notice(database));
    wait_for_tasks(database.file(), options_.quiet);
    collect_ended_tasks(database);
    for (std::size_t i = 0; i < plans_.size(); ++i) {
      plans_[i].store_experiment(store);
      report_outcome(i, missing[i], store);
    }
  }

  SlurmOptions slurm_options() const {
    SlurmOptions slurm{.tasks = static_cast<std::size_t>(arguments_.integer("tasks", default_tasks, 1)),
                       .throttle = static_cast<std::size_t>(arguments_.integer("throttle", 0, 1)),
                       .jobs = options_.jobs,
                       .plugin_folders = arguments_.all("plugin-path"),
                       .command_line = options_.command_line};
    for (const auto& [ours, theirs] :
         {std::pair{"partition", "partition"}, {"time", "time"}, {"memory", "mem"}}) {
      if (arguments_.has(ours))
        slurm.sbatch_options.push_back(fmt::format("--{}={}", theirs, arguments_.text(ours)));
    }
    for (const auto& option : arguments_.all("sbatch")) slurm.sbatch_options.push_back(option);
    return slurm;
  }

  /// Says how many of an experiment's cases were computed, stored or failed, and prints its tables.
  void report_outcome(std::size_t index, const std::vector<PlannedCase*>& attempted, ResultStore& store) {
    const Plan& plan = plans_[index];
    const auto computed =
        static_cast<std::size_t>(std::ranges::count_if(attempted, &PlannedCase::has_current_result));
    std::size_t selected = 0, accidents = 0, lost = 0;
    for (const PlannedCase& planned : plan.cases) {
      if (!planned.selected) continue;
      ++selected;
      if (planned.needs_computing()) ++(planned.has_current_result() ? accidents : lost);
    }
    std::string line = fmt::format("{}: {}, {} computed, {} already stored", plan.experiment.id,
                                   counted(selected, "case"), computed, selected - computed - lost);
    if (accidents > 0) line += fmt::format("; {} crashed, failed or hit a limit", accidents);
    if (lost > 0) line += fmt::format("; {} not finished by Slurm", lost);
    if (accidents + lost > 0) exit_code_ = std::max(exit_code_, exit_failed);
    if (accidents + lost > 0 || !options_.quiet)
      say(line + (accidents + lost > 0 ? "; the next run retries them" : ""));
    if (arguments_.has("shard") || selected == 0) return;
    // The cases that --only leaves out keep their results, whatever has been rebuilt since.
    const auto is_outdated = [](const PlannedCase& planned) {
      return planned.stored && !planned.stored->is_current;
    };
    if (std::ranges::any_of(plan.cases, is_outdated))
      warn(plan.experiment.id + ": the cases that were not computed now have results of an earlier build");
    if (arguments_.has("json")) return print_rows(store.database(), plan.experiment.id);
    if (has_printed_tables_) std::cout << '\n';
    has_printed_tables_ = true;
    const report::Results results(store.database(), sections_[index]);
    report::write_tables(report::tables_of(results, report::Format::text), report::Format::text, std::cout);
    std::cout.flush();
  }

  const Arguments& arguments_;
  ComputeOptions options_;
  Catalog catalog_;
  std::vector<Plan> plans_;
  std::vector<report::ReportSections> sections_;
  /// The ids of the cases that this command, or a Slurm job, has set out to compute.
  std::set<std::string> claimed_;
  int exit_code_ = exit_done;
  bool has_printed_tables_ = false;
};

int run_experiments(const Arguments& arguments) {
  for (const char* option : {"detach", "tasks", "throttle", "partition", "time", "memory", "sbatch"}) {
    if (arguments.has(option) && !arguments.has("slurm")) throw InputError("--{} goes with --slurm", option);
  }
  RunCommand command(arguments);
  return arguments.has("dry-run") ? command.dry_run() : command.run();
}

const Registration run_command(
    {.name = "run",
     .operands = "FILE...",
     .summary = "Compute the missing cases of experiment files and print their tables",
     .options = {database_option(),
                 {"jobs", "N", "cases at once (default: 1, which times them best)"},
                 {"only", "TEXT", "only the cases whose title contains TEXT; repeatable",
                  Option::Takes::repeated},
                 {"force", "", "compute stored cases again; the earlier results are kept"},
                 {"dry-run", "", "list what would run, and why"},
                 {"quiet", "", "show no progress"},
                 {"json", "", "in place of its tables, print each file's results as a line of JSON"},
                 {"shard", "I/N", "only part I, from 1, of N parts of the cases"},
                 {"slurm", "", "compute on Slurm, as a job array"},
                 {"detach", "", "Slurm: submit and return; `splitlab collect` fetches the results"},
                 {"tasks", "N", "Slurm: at most N tasks (default: 100)"},
                 {"throttle", "N", "Slurm: at most N tasks running at once"},
                 {"partition", "NAME", "Slurm: the partition"},
                 {"time", "TIME", "Slurm: each task's time limit, such as 2:00:00"},
                 {"memory", "SIZE", "Slurm: each task's memory, such as 8G"},
                 {"sbatch", "OPTION", "Slurm: an option for sbatch, as in --sbatch=--exclusive; repeatable",
                  Option::Takes::repeated}},
     .run = run_experiments,
     .example = "splitlab run experiments/krukier/table1.toml"});

}  // namespace
}  // namespace splitlab
