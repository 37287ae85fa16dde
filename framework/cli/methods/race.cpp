#include "cli/methods/race.hpp"

#include <algorithm>

#include "protocol/resolve.hpp"
#include "runner/console.hpp"
#include "runner/plugins/precedence.hpp"

namespace splitlab {
namespace {

/// One run of a method can take this many times as long as another, so a candidate within this factor of the
/// leader may still win.
constexpr double timing_noise = 1.3;
/// Medians within this factor of each other are a tie.
constexpr double tie_factor = 1.1;
constexpr std::size_t most_timings = 5;
/// The factor by which the time for each candidate grows from round to round, until there is a leader.
constexpr double cap_growth = 4;

/// The shares of the time aimed at by which each stage should have ended.
constexpr double end_of_candidates = 0.45, end_of_variations = 0.65, end_of_finals = 0.85;
/// What a user's plugin may take beyond the others in its first run.
constexpr double first_call_seconds = 0.3;
/// About how many runs the tuner makes for one parameter.
constexpr double runs_of_tuning = 50;

bool has_users_plugin(Request request, const Catalog& catalog) {
  request.problem = {};
  return !std::ranges::all_of(components_of(request, catalog),
                              [](const Component* used) { return is_bundled(*used); });
}

double time_of(const Entrant& entrant) { return median_seconds(entrant.run.outcome).value_or(INFINITY); }

/// The least and the greatest of an entrant's times.
std::pair<double, double> time_range(const Entrant& entrant) {
  std::pair<double, double> range(INFINITY, 0);
  for (const auto& [setup, solve] : entrant.run.outcome.timings)
    range = {std::min(range.first, setup + solve), std::max(range.second, setup + solve)};
  return range;
}

/// Entrants are ranked by this key. An answer that may be wrong comes after every sound one, however fast.
std::pair<int, double> rank_of(const Entrant& entrant) {
  const Outcome& outcome = entrant.run.outcome;
  if (outcome.status == Status::converged) return {outcome.is_doubtful ? 1 : 0, time_of(entrant)};
  if (entrant.stopped_after > 0) return {2, outcome.residual.value_or(INFINITY)};
  return {outcome.status == Status::unsupported ? 4 : 3, 0};
}

/// The method with the values that the tuner found in place of its ranges, rounded to three digits.
Candidate with_tuned_values(Candidate method, const Outcome& outcome) {
  for (const auto& [kind, part] : method_parts) {
    Choice& choice = method.*part;
    for (const auto& [path, range] : std::exchange(choice.tuned, {})) {
      const auto used = outcome.used(kind).find(path);
      if (used == outcome.used(kind).end()) continue;
      const auto* real = std::get_if<double>(&used->second);
      choice.values[path] =
          real != nullptr ? Value(*parse_number(fmt::format("{:.3g}", *real))) : used->second;
    }
  }
  return method;
}

std::string summary_of(const Entrant& entrant) {
  const Outcome& outcome = entrant.run.outcome;
  if (entrant.stopped_after > 0) return entrant.run.label + ": " + outcome.message;
  if (!entrant.run.is_solved()) return entrant.run.label + ": " + entrant.run.ending();
  return fmt::format("{}: {:.3g} s, {}", entrant.run.label, time_of(entrant),
                     counted(static_cast<std::size_t>(*outcome.iterations), "step"));
}

}  // namespace

Race::Race(Request typed, const Catalog& catalog, RaceOptions options, const Stopwatch& clock)
    : typed_(std::move(typed)),
      catalog_(catalog),
      options_(std::move(options)),
      clock_(clock),
      identifier_(catalog, {}),
      worker_(options_.limits) {}

void Race::run() {
  try {
    const Stopwatch survey_clock;
    const Numbers facts = facts_from(ask(survey_task(typed_, catalog_), {}));
    overhead_ = survey_clock.seconds();
    Names listed;
    for (const auto& [name, value] : facts)
      listed.push_back(fmt::format("{}={:.{}f}", name, value, value == std::round(value) ? 0 : 2));
    show_progress("the system: " + join(listed, " "));
    // A good method takes some hundred nanoseconds for each entry, and less for a matrix that it has seen.
    opening_cap_ =
        0.02 + 4e-7 * facts.at("entries") * (0.3 * facts.at("systems") + 0.7 * facts.at("matrices"));
    const CandidateFile file(options_.file, catalog_, facts, options_.typed_options);
    const std::vector<Candidate> rules = file.rules();
    std::vector<Candidate> methods = file.candidates();
    if (!typed_.solver.name.empty())
      methods.insert(methods.begin(), {typed_.solver, typed_.splitting, typed_.strategy});
    // The rules' first choice is likely to be fast, and an early leader cuts all the others short.
    if (!rules.empty()) methods.insert(methods.begin(), rules.front());
    if (methods.empty()) throw InputError("no candidate suits this problem; add one with --solver");
    run_candidates(methods);
    if (leader() == nullptr) run_candidates(rules);
    // A mistake that all candidates meet, such as a start of the wrong size, is the user's.
    if (std::ranges::all_of(entrants_, [](const Entrant& entrant) { return entrant.run.outcome.bad_input; }))
      throw InputError("{}", entrants_.front().run.outcome.message);
    if (leader() == nullptr) return;
    run_variations(file);
    run_finals();
  } catch (const BudgetSpent&) {
    is_out_of_budget_ = true;
    worker_.end_process();
  }
}

void Race::run_candidates(const std::vector<Candidate>& methods) {
  std::vector<Entrant*> waiting;
  for (const Candidate& method : methods) {
    if (Entrant* entrant = enter(method)) waiting.push_back(entrant);
  }
  for (double cap = opening_cap_; !waiting.empty(); cap *= cap_growth) {
    for (std::size_t k = 0; k < waiting.size(); ++k) {
      Entrant& entrant = *waiting[k];
      const bool had_leader = leader() != nullptr, is_users = has_users_plugin(entrant.run.request, catalog_);
      // The first in the list is the likeliest to win, so it gets the time of the next round at once.
      const double opening = k == 0 ? cap_growth * cap : cap;
      run_once(entrant, (had_leader ? cap_behind_leader(waiting.size() - k) : opening) +
                            (is_users ? first_call_seconds : 0));
      // The first run that takes much memory is often slowed by getting it from the system, and a plugin's
      // first call by an import or a compilation. So these run again at once, if there is time.
      if ((!had_leader || is_users) && entrant.run.is_solved() &&
          time_of(entrant) + overhead_ < time_left(is_users ? end_of_variations : end_of_candidates))
        time_again(entrant);
      show_progress(fmt::format("[{}/{}] {}", k + 1, waiting.size(), summary_of(entrant)));
    }
    // Those that were stopped before there was a leader may not have had its time.
    const double needed = leader() != nullptr ? time_of(*leader()) : INFINITY;
    std::erase_if(waiting, [&](const Entrant* entrant) {
      return entrant->stopped_after == 0 || entrant->stopped_after >= needed;
    });
  }
}

void Race::run_variations(const CandidateFile& file) {
  for (std::size_t k = 0; k < file.variation_count(); ++k) {
    const auto method = file.variation(k, leader()->method);
    if (!method) continue;
    const double cap = timing_noise * time_of(*leader());
    if ((method->is_tuned() ? runs_of_tuning : 1) * cap + overhead_ > time_left(end_of_variations)) continue;
    Entrant* entrant = enter(*method);
    if (entrant == nullptr) continue;
    run_once(*entrant, cap);
    show_progress("[variation] " + summary_of(*entrant));
  }
}

void Race::run_finals() {
  for (std::size_t round = 2; round <= most_timings; ++round) {
    // Now and then a run is disturbed by far more than the usual noise, so the second chance is given widely.
    const double reach = round == 2 ? 2 : timing_noise;
    std::vector<Entrant*> finalists;
    for (Entrant& entrant : entrants_) {
      if (entrant.run.is_solved() && time_range(entrant).first <= reach * time_of(*leader()))
        finalists.push_back(&entrant);
    }
    std::ranges::sort(finalists, {}, [](const Entrant* entrant) { return time_of(*entrant); });
    // If there is no time for all of them, the slowest are left out.
    double cost = 0;
    std::erase_if(finalists, [&](const Entrant* entrant) {
      return (cost += time_of(*entrant) + overhead_) > time_left(end_of_finals);
    });
    if (finalists.empty() || (finalists.size() == 1 && round > 3)) return;
    show_progress(
        fmt::format("[round {}] timing the fastest {} again", round, counted(finalists.size(), "method")));
    for (Entrant* entrant : finalists) time_again(*entrant);
    if (leader() == nullptr) return;
  }
}

Entrant* Race::enter(const Candidate& method) {
  Request request = method.applied_to(typed_);
  if (method.is_tuned()) request.minimise = "seconds";
  // A file of candidates may come from someone else. So, like an experiment file, it may not use the options
  // that write files or run programs.
  request.trusted = options_.file == bundled_candidates();
  SingleCase run(request, method.label(), catalog_, identifier_);
  const auto is_same = [&](const Entrant& other) {
    return other.run.identity.case_id == run.identity.case_id;
  };
  if (std::ranges::any_of(entrants_, is_same)) return nullptr;
  return &entrants_.emplace_back(Entrant{method, std::move(run)});
}

void Race::run_once(Entrant& entrant, double cap) {
  Request request = entrant.run.request;
  request.seconds_to_beat = cap;
  Outcome outcome = ask(request, entrant.run.identity.binaries->isolated);
  if (entrant.method.is_tuned() && outcome.status == Status::converged) {
    // The tuned values are raced as a method of their own, which anyone can repeat.
    entrant.method = with_tuned_values(entrant.method, outcome);
    entrant.run =
        SingleCase(entrant.method.applied_to(typed_), entrant.method.label(), catalog_, identifier_);
    entrant.run.request.trusted = request.trusted;
    return run_once(entrant, cap);
  }
  entrant.stopped_after = outcome.has_lost_race ? cap : 0;
  if (outcome.has_lost_race)
    outcome.cause = outcome.message = fmt::format("stopped after {:.3g} s, when it was behind", cap);
  entrant.run.set_outcome(std::move(outcome), identifier_);
  entrant.has_run = true;
}

void Race::time_again(Entrant& entrant) {
  Outcome again = ask(entrant.run.request, entrant.run.identity.binaries->isolated);
  std::vector<Timing>& timings = entrant.run.outcome.timings;
  if (again.status == Status::converged) {
    // Disturbances only ever add time. So of an even number of runs the slowest is set aside, which makes the
    // median the lower of the two middle times.
    timings.push_back(again.timings.at(0));
    if (const auto set_aside = std::exchange(entrant.slowest_timing, std::nullopt)) {
      timings.push_back(*set_aside);
    } else {
      const auto slowest = std::ranges::max_element(
          timings, {}, [](const Timing& one) { return one.setup_seconds + one.solve_seconds; });
      entrant.slowest_timing = *slowest;
      timings.erase(slowest);
    }
  } else {
    // A method that does not always converge is not recommended.
    entrant.run.set_outcome(std::move(again), identifier_);
  }
}

Outcome Race::ask(const Task& task, const Names& isolated) {
  worker_.start(task, isolated);
  const Worker* const watched = &worker_;
  while (clock_.seconds() < options_.budget_seconds) {
    Worker::wait_for_any({&watched, 1});
    if (auto reply = worker_.answer()) return std::get<Outcome>(*std::move(reply));
  }
  throw BudgetSpent();
}

void Race::show_progress(const std::string& line) const {
  if (!options_.quiet) say(line);
}

const Entrant* Race::leader() const {
  const auto best = std::ranges::min_element(entrants_, {}, rank_of);
  return best != entrants_.end() && best->run.is_solved() ? &*best : nullptr;
}

double Race::time_left(double share) const {
  const double aim = std::min(20 * time_range(*leader()).first + 3, options_.budget_seconds);
  return share * aim - clock_.seconds();
}

double Race::cap_behind_leader(std::size_t waiting) const {
  // Where there is time to spare, slower candidates may finish too, which makes the ranking longer.
  const double best = time_of(*leader()),
               spare = time_left(end_of_candidates) / static_cast<double>(waiting) - overhead_;
  return std::clamp(spare, timing_noise * best, 3 * best + 0.05);
}

std::vector<Entrant> Race::ranking() const {
  std::vector<Entrant> ranked;
  std::ranges::copy_if(entrants_, std::back_inserter(ranked), &Entrant::has_run);
  std::ranges::stable_sort(ranked, {}, rank_of);
  for (std::size_t k = 1; k < ranked.size() && ranked[k].run.is_solved(); ++k) {
    // A single disturbed run of the winner must not make a tie of a method that is far slower.
    const double ratio = time_of(ranked[k]) / time_of(ranked[0]);
    const bool overlaps = time_range(ranked[k]).first <= time_range(ranked[0]).second;
    if (ratio <= tie_factor || (overlaps && ratio <= timing_noise))
      ranked[0].is_tied = ranked[k].is_tied = true;
  }
  return ranked;
}

Names Race::untried() const {
  Names labels;
  for (const Entrant& entrant : entrants_) {
    if (!entrant.has_run) labels.push_back(entrant.run.label);
  }
  return labels;
}

}  // namespace splitlab
