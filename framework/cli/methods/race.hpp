#pragma once

#include <deque>

#include "cli/methods/candidates.hpp"
#include "cli/single_case.hpp"

namespace splitlab {

/// A candidate in a race.
struct Entrant {
  Candidate method;
  SingleCase run;
  bool has_run = false;
  /// The slowest run, while it is left out of the outcome's timings because their number would be even.
  std::optional<Timing> slowest_timing;
  /// If it was stopped because it could no longer win, or not yet, the seconds that it was given; else 0.
  double stopped_after = 0;
  /// Whether it is one of several that the measurements cannot tell from the winner.
  bool is_tied = false;
};

struct RaceOptions {
  /// The file of candidates.
  std::filesystem::path file;
  /// Those of `start` and `rebuild` that the user has set.
  Names typed_options;
  /// The wall time that the whole race may take.
  double budget_seconds = INFINITY;
  /// The limits of each run.
  Limits limits;
  bool quiet = false;
};

/// Finds the fastest method for one problem by running the candidates, one at a time.
///
/// 1. Each candidate runs once, and is stopped when it has taken clearly longer than the leader. Until
///    there is a leader, all get a short time, which grows from round to round.
/// 2. The file's variations are applied to the leader, one after another, and kept if they take the lead.
/// 3. The entrants close to the leader are timed again, in turns, and ranked by their medians.
///
/// The last two stages end early to keep the race within 20 times the winner's time plus 3 seconds.
class Race {
 public:
  /// If `typed` names a solver, that method enters the race too. The budget is measured by `clock`.
  Race(Request typed, const Catalog& catalog, RaceOptions options, const Stopwatch& clock);

  /// Runs the race until it is over or the budget is spent. Throws Interrupted, after which the results so
  /// far can still be read, and InputError.
  void run();

  /// The entrants that solved the system, fastest first; then those that were stopped, and those that failed.
  std::vector<Entrant> ranking() const;
  /// The labels of the candidates that the budget or an interruption left without a run.
  Names untried() const;
  bool is_out_of_budget() const { return is_out_of_budget_; }
  double seconds() const { return clock_.seconds(); }

 private:
  struct BudgetSpent {};

  void run_candidates(const std::vector<Candidate>& methods);
  void run_variations(const CandidateFile& file);
  void run_finals();

  /// Adds an entrant that has not run yet, or returns null if the same method is there already.
  Entrant* enter(const Candidate& method);
  /// Runs an entrant, and stops it after `cap` seconds of set-up and solve.
  void run_once(Entrant& entrant, double cap);
  void time_again(Entrant& entrant);
  /// Waits for a worker's answer. Throws BudgetSpent.
  Outcome ask(const Task& task, const Names& isolated);
  void show_progress(const std::string& line) const;

  const Entrant* leader() const;
  /// The seconds left until this share of the time that the race aims at has passed. There must be a leader.
  double time_left(double share) const;
  /// How long the next of `waiting` candidates may run, now that there is a leader.
  double cap_behind_leader(std::size_t waiting) const;

  Request typed_;
  const Catalog& catalog_;
  RaceOptions options_;
  Stopwatch clock_;
  Identifier identifier_;
  Worker worker_;
  std::deque<Entrant> entrants_;
  /// The time that candidates get while there is no leader.
  double opening_cap_ = 0;
  /// What each run costs beside its method: starting a worker, and building the problem.
  double overhead_ = 0;
  bool is_out_of_budget_ = false;
};

}  // namespace splitlab
