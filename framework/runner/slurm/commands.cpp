#include "runner/slurm/commands.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <charconv>
#include <cstdlib>

#include <splitlab/core/errors.hpp>

#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab::slurm {
namespace {

bool program_was_found(const ShellOutput& answer) {
  constexpr int not_found = 127;
  return !WIFEXITED(answer.status) || WEXITSTATUS(answer.status) != not_found;
}

void require_success(const ShellOutput& answer, std::string_view program) {
  if (!program_was_found(answer))
    throw InputError("Slurm's {} is not on the PATH; run this on the cluster's login node", program);
  if (answer.status != 0) throw InputError("Slurm's {} failed", program);
}

/// Runs a Slurm command without the user's defaults in the environment. Those could hide live tasks or lead
/// to another cluster, and the tasks would then seem to have ended.
ShellOutput ask_without_defaults(const std::string& line) {
  Names unset = {"unset", "SLURM_CLUSTERS"};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view setting = *variable;
    if (setting.starts_with("SQUEUE_")) unset.emplace_back(setting.substr(0, setting.find('=')));
  }
  return run_in_shell(shell_line(unset) + "; " + line);
}

/// Asks squeue for one field of each task of the job with this name.
ShellOutput ask_queue(const std::string& name, const std::string& cluster, const char* field) {
  Names command = {"squeue",  "--all",          "--noheader",
                   "--array", "--name=" + name, std::string("--format=") + field};
  if (!cluster.empty()) command.push_back("--clusters=" + cluster);
  ShellOutput answer = ask_without_defaults(shell_line(command));
  std::erase_if(answer.lines, [](const std::string& line) { return line.starts_with("CLUSTER:"); });
  return answer;
}

std::optional<std::size_t> parse_count(std::string_view text) {
  std::size_t count = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), count);
  return failure == std::errc() && end == text.data() + text.size() ? std::optional(count) : std::nullopt;
}

/// If the word at `at` is this option, in any of sbatch's spellings, returns its value. Advances `at` if the
/// value is a word of its own.
std::optional<std::string> option_value(const Names& words, std::size_t& at, const std::string& name,
                                        char letter) {
  const std::string &word = words[at], short_name = {'-', letter};
  if ((word == name || word == short_name) && at + 1 < words.size()) return words[++at];
  if (word.starts_with(name + "=")) return word.substr(name.size() + 1);
  if (word.starts_with(short_name)) return word.substr(short_name.size());
  return std::nullopt;
}

/// Whether the word is sbatch's --quiet. That option is dropped: it would only keep sbatch from printing the
/// job's id.
bool asks_for_quiet(const std::string& word) {
  return word == "-Q" || (word.starts_with("--qu") && std::string_view("--quiet").starts_with(word));
}

/// Returns the value that the user's options or environment give to sbatch's --clusters.
std::string clusters_asked_for(const Names& options) {
  std::string clusters;
  for (const char* variable : {"SLURM_CLUSTERS", "SBATCH_CLUSTERS"}) {
    if (const char* value = std::getenv(variable)) clusters = value;
  }
  for (std::size_t at = 0; at < options.size(); ++at)
    clusters = option_value(options, at, "--clusters", 'M').value_or(clusters);
  return clusters;
}

Names sbatch_command(const Submission& job) {
  // A later option overrides an earlier one. So the user can change these first two, but none of those at the
  // end, on which collecting relies.
  Names command = {"sbatch", "--ntasks=1", fmt::format("--cpus-per-task={}", job.cpus_per_task)};
  std::size_t throttle = job.throttle;
  for (std::size_t at = 0; at < job.options.size(); ++at) {
    const std::string& word = job.options[at];
    if (const auto array = option_value(job.options, at, "--array", 'a')) {
      if (const auto mark = array->find('%'); mark != array->npos && throttle == 0)
        throttle = parse_count(array->substr(mark + 1)).value_or(0);
      warn(fmt::format("sbatch's --array={} is replaced by 1-{}{}; --tasks and --throttle set these", *array,
                       job.tasks, throttle > 0 ? fmt::format("%{}", throttle) : ""));
    } else if (option_value(job.options, at, "--output", 'o') ||
               option_value(job.options, at, "--job-name", 'J')) {
      warn(fmt::format("sbatch's {} is ignored: splitlab finds a job and its logs by their names", word));
    } else if (!asks_for_quiet(word)) {
      command.push_back(word);
    }
  }
  command.insert(command.end(),
                 {"--parsable", "--job-name=" + job.name,
                  fmt::format("--array=1-{}{}", job.tasks, throttle > 0 ? fmt::format("%{}", throttle) : ""),
                  "--output=" + job.log, job.script});
  return command;
}

/// Reads the job's id from the last line that has the form "ID" or "ID;CLUSTER". A site's wrapper around
/// sbatch may print other lines.
std::optional<JobId> parse_job_id(const ShellOutput& answer) {
  std::optional<JobId> id;
  for (const auto& line : answer.lines) {
    const std::string word = line.substr(line.find_last_of(" \t") + 1);
    const auto mark = word.find(';');
    if (!parse_count(word.substr(0, mark)) || (id && word != line)) continue;
    id = {word.substr(0, mark), mark == word.npos ? "" : word.substr(mark + 1)};
  }
  return id;
}

Site find_site() {
  Site site;
  for (const auto& line : ask_without_defaults("scontrol show config 2>/dev/null").lines) {
    const std::string key = line.substr(0, line.find_first_of(" =")), value = line.substr(line.find('=') + 1);
    if (key == "ClusterName" || key == "SlurmctldHost[0]" || key == "StateSaveLocation")
      site.controller += value;
    if (key == "PrivateData") site.shows_all_jobs = value.find("jobs") == value.npos;
  }
  site.client = host_name() + " " + join(run_in_shell("command -v squeue; echo \"$SLURM_CONF\"").lines, " ");
  return site;
}

}  // namespace

JobId submit(const Submission& submission) {
  const ShellOutput answer = run_in_shell(shell_line(sbatch_command(submission)));
  if (const auto id = parse_job_id(answer); id && answer.status == 0) return *id;
  // The job can be queued although sbatch says nothing, or gives up waiting for a busy controller.
  if (program_was_found(answer)) {
    const std::string clusters = clusters_asked_for(submission.options);
    if (const auto id = parse_job_id(ask_queue(submission.name, clusters, "%F")))
      return {id->number, clusters};
  }
  require_success(answer, "sbatch");
  throw InputError("sbatch did not submit the job");
}

std::set<std::size_t> queued_tasks(const std::string& name, const std::string& cluster, std::size_t tasks) {
  const ShellOutput answer = ask_queue(name, cluster, "%K");
  require_success(answer, "squeue");
  std::set<std::size_t> queued;
  for (const auto& line : answer.lines) {
    // A line that is not the number of a single task may stand for any of them, so all are taken to be
    // queued.
    const auto named = parse_count(line);
    for (std::size_t task = named.value_or(1); task <= named.value_or(tasks); ++task) queued.insert(task);
  }
  return queued;
}

const Site& Site::here() {
  static const Site site = find_site();
  return site;
}

bool Site::is_same_as(const Site& other) const {
  return controller.empty() || other.controller.empty() ? client == other.client
                                                        : controller == other.controller;
}

}  // namespace splitlab::slurm
