#include "store/result_store.hpp"

#include <fmt/chrono.h>

#include <algorithm>
#include <ctime>
#include <random>
#include <set>

#include "store/json.hpp"

namespace splitlab {
namespace {

/// The present time as ISO 8601 text in UTC, to the microsecond. Such texts sort in the order of time.
std::string timestamp() {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  return fmt::format("{:%FT%T}.{:06}Z", fmt::gmtime(now.tv_sec), now.tv_nsec / 1000);
}

/// Returns an id that is unique across databases, by which merging recognises a row that it already has. It
/// begins with the time, so that new rows go to the end of the index.
std::string new_uid() {
  static std::random_device source;
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return fmt::format("{:016x}{:08x}{:08x}", now.count(), source(), source());
}

struct StoredEntry {
  SqlValue problem_label, position, run_id;
  bool operator==(const StoredEntry&) const = default;
};

/// The entries of one experiment, indexed by `case_id` and method label.
using StoredEntries = std::map<std::pair<std::string, std::string>, StoredEntry>;

StoredEntries stored_entries(Database& database, const std::string& experiment) {
  StoredEntries entries;
  auto row = database.prepare(
      "SELECT case_id, method, problem_label, position, run_id FROM entries WHERE experiment = ?",
      experiment);
  while (row.step()) entries[{row.text(0), row.text(1)}] = {row.value(2), row.value(3), row.value(4)};
  return entries;
}

/// The run that the case had under any method label, or NULL.
SqlValue previous_run_id(const StoredEntries& entries, const std::string& case_id) {
  for (auto entry = entries.lower_bound({case_id, ""});
       entry != entries.end() && entry->first.first == case_id; ++entry) {
    if (entry->second.run_id) return entry->second.run_id;
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> median_time(std::vector<Timing> timings, double Timing::* seconds) {
  if (timings.empty()) return std::nullopt;
  std::ranges::sort(timings, {}, seconds);
  return (timings[timings.size() / 2].*seconds + timings[(timings.size() - 1) / 2].*seconds) / 2;
}

std::optional<double> median_seconds(const Outcome& outcome) {
  if (outcome.timings.empty()) return std::nullopt;
  return *median_time(outcome.timings, &Timing::setup_seconds) +
         *median_time(outcome.timings, &Timing::solve_seconds);
}

ResultStore::ResultStore(Database& database)
    : database_(database),
      latest_(database.prepare(
          "SELECT run_id, fingerprint = ?2 AS is_current, status, provenance_id FROM runs WHERE case_id = ?1 "
          "ORDER BY is_current DESC, finished_at DESC, run_id DESC LIMIT 1")),
      add_case_(database.prepare(
          "INSERT OR IGNORE INTO cases VALUES (?, ?, ?, ?, ?, nullif(?, ''), ?, ?, ?, ?, ?, ?, ?)")),
      add_run_(database.prepare(
          "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, "
          "?, ?, ?, ?) RETURNING run_id")),
      set_entry_run_(database.prepare(
          "UPDATE entries SET run_id = ? WHERE experiment = ? AND method = ? AND case_id = ?")),
      add_timing_(database.prepare("INSERT INTO timings VALUES (?, ?, ?, ?)")),
      // With OR IGNORE, a point that a plugin reports twice, or as NaN, is skipped, and the result is still
      // stored.
      add_point_(database.prepare("INSERT OR IGNORE INTO history VALUES (?, ?, ?, ?, ?)")),
      add_trial_(database.prepare("INSERT INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?)")),
      add_metric_(database.prepare("INSERT OR IGNORE INTO metrics VALUES (?, ?, ?)")),
      add_eigenvalue_(database.prepare("INSERT OR IGNORE INTO spectrum VALUES (?, ?, ?, ?)")),
      add_sample_(database.prepare("INSERT OR IGNORE INTO fields VALUES (?, ?, ?, ?, ?)")),
      add_system_(database.prepare("INSERT INTO systems VALUES (?, ?, ?, ?, ?, ?, ?)")) {}

std::optional<StoredRun> ResultStore::latest(const std::string& case_id, const std::string& fingerprint) {
  if (!latest_.bind(case_id, fingerprint).step()) return std::nullopt;
  const StoredRun run{latest_.integer(0), latest_.integer(1) != 0,
                      status_named(latest_.text(2)).value_or(Status::error), latest_.integer(3)};
  // Rewind the statement, so that it does not keep a read transaction open.
  latest_.bind();
  return run;
}

void ResultStore::add_case(const std::string& case_id, const std::string& key, const Request& declared) {
  add_case_.run(case_id, declared.problem.name, json_of(declared.problem), declared.splitting.name,
                json_of(declared.splitting), declared.strategy.name, json_of(declared.strategy),
                declared.solver.name, json_of(declared.solver), declared.stop.measure,
                declared.stop.tolerance, std::int64_t{declared.threads}, key);
}

void ResultStore::store_experiment(const ExperimentFile& file, const std::vector<Entry>& entries) {
  const ExperimentSources& sources = file.sources;
  const bool has_new_sources =
      database_
          .prepare(
              "INSERT INTO sources VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE "
              "SET (inputs, globbed, plugins, fingerprints) = (?2, ?3, ?4, ?5) "
              "WHERE (inputs, globbed, plugins, fingerprints) != (?2, ?3, ?4, ?5) RETURNING 1",
              file.id, json_of(sources.inputs), json_list_of(sources.globbed), json_of(sources.plugins),
              json_list_of(sources.fingerprints))
          .single()
          .has_value();
  database_
      .prepare(
          "INSERT INTO experiments VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO UPDATE "
          "SET (title, path, text, grid_digest, updated_at) = (?2, ?3, ?4, ?5, ?6) "
          "WHERE (path, text) != (?3, ?4) OR ?7")
      .run(file.id, file.title, file.path, file.text, file.grid_digest, timestamp(), has_new_sources);
  const StoredEntries before = stored_entries(database_, file.id);
  StoredEntries after;
  std::set<std::string_view> declared_cases;
  std::int64_t position = 0;
  for (const Entry& entry : entries) {
    const SqlValue run_id = entry.run_id ? SqlValue(*entry.run_id) : previous_run_id(before, entry.case_id);
    after[{entry.case_id, entry.method}] = {entry.problem_label, position++, run_id};
    declared_cases.insert(entry.case_id);
  }
  auto remove = database_.prepare("DELETE FROM entries WHERE experiment = ? AND method = ? AND case_id = ?");
  for (const auto& [key, entry] : before) {
    if (after.contains(key)) continue;
    if (entry.run_id && !declared_cases.contains(key.first)) {
      after[key] = {entry.problem_label, std::nullopt, entry.run_id};
    } else {
      remove.run(file.id, key.second, key.first);
    }
  }
  auto write = database_.prepare("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?)");
  for (const auto& [key, entry] : after) {
    const auto old = before.find(key);
    if (old != before.end() && old->second == entry) continue;
    write.run(file.id, key.second, key.first, entry.problem_label, entry.position, entry.run_id);
  }
}

std::int64_t ResultStore::add_provenance(const Provenance& provenance) {
  const BuildReport& build = provenance.build;
  auto insert = database_.prepare(
      "INSERT INTO provenance VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING "
      "provenance_id",
      new_uid(), timestamp(), provenance.command, provenance.version, provenance.git_commit, build.compiler,
      build.flags, build.blas, provenance.cpu, provenance.host, std::int64_t{provenance.jobs},
      json_of(provenance.plugins), json_of(provenance.inputs), provenance.experiment,
      provenance.experiment_text);
  return std::get<std::int64_t>(*insert.single());
}

std::int64_t ResultStore::add_run(const std::string& case_id, const std::string& fingerprint,
                                  std::int64_t provenance_id, const Outcome& outcome) {
  const auto setup = median_time(outcome.timings, &Timing::setup_seconds);
  const auto solve = median_time(outcome.timings, &Timing::solve_seconds);
  const auto used = [&](Kind kind) { return json_tree_of(outcome.used(kind)); };
  add_run_.bind(new_uid(), case_id, fingerprint, provenance_id, timestamp(),
                std::string(name_of(outcome.status)), outcome.message, used(Kind::problem),
                used(Kind::splitting), used(Kind::strategy), used(Kind::solver), outcome.iterations,
                outcome.cycles, outcome.residual, outcome.error, setup, solve, median_seconds(outcome),
                outcome.unknowns, outcome.h, outcome.peak_memory_bytes, outcome.products, outcome.solves,
                outcome.tolerance, outcome.method_memory_bytes);
  const auto run_id = std::get<std::int64_t>(*add_run_.single());
  add_observations(run_id, outcome);
  return run_id;
}

void ResultStore::add_observations(std::int64_t run_id, const Outcome& outcome) {
  std::int64_t repetition = 0, trial_number = 0, position = 0, system_number = 0;
  for (const Timing& timing : outcome.timings) {
    add_timing_.run(run_id, ++repetition, timing.setup_seconds, timing.solve_seconds);
  }
  for (const History& history : outcome.histories) {
    for (const auto& point : history.points)
      add_point_.run(run_id, history.measure, point.step, point.value, point.bound);
  }
  for (const Trial& trial : outcome.trials) {
    add_trial_.run(run_id, ++trial_number, json_of(trial.values), std::string(name_of(trial.status)),
                   trial.pruned, trial.iterations, trial.seconds, trial.residual);
  }
  for (const SystemOutcome& system : outcome.systems) {
    add_system_.run(run_id, ++system_number, std::string(name_of(system.status)), system.iterations,
                    system.residual, system.seconds, system.message);
  }
  for (const auto& [name, value] : outcome.metrics) add_metric_.run(run_id, name, value);
  for (const auto& eigenvalue : outcome.spectrum) {
    add_eigenvalue_.run(run_id, ++position, eigenvalue.real(), eigenvalue.imag());
  }
  for (const Field& field : outcome.fields) {
    for (std::size_t i = 0; i < std::min(field.values.size(), field.x.size() * field.y.size()); ++i) {
      add_sample_.run(run_id, field.name, field.y[i / field.x.size()], field.x[i % field.x.size()],
                      field.values[i]);
    }
  }
}

void ResultStore::set_entry_run(const std::string& experiment, const std::string& method,
                                const std::string& case_id, std::int64_t run_id) {
  set_entry_run_.run(run_id, experiment, method, case_id);
}

}  // namespace splitlab
