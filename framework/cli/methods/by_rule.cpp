#include "cli/methods/by_rule.hpp"

#include <algorithm>

#include "base/draft_file.hpp"
#include "cli/output_files.hpp"
#include "runner/console.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab {
namespace {

/// A key by which the least of the failed attempts is the one that came nearest to an answer.
auto distance_from_answer(const RuleAttempt& attempt) {
  const Outcome& outcome = attempt.run.outcome;
  return std::tuple(outcome.status != Status::converged,
                    -std::ranges::count(outcome.systems, Status::converged, &SystemOutcome::status),
                    outcome.residual.value_or(INFINITY), outcome.status == Status::unsupported);
}

/// A large residual rules this out, whatever the method says: on a singular matrix a huge iterate can hide
/// all progress in its own rounding errors.
bool is_limited_by_rounding(const RuleAttempt& attempt) {
  const Outcome& outcome = attempt.run.outcome;
  return outcome.reason == FailureReason::rounding_errors && outcome.residual.value_or(1) < 1e-4;
}

class RuleSolver {
 public:
  RuleSolver(const Request& typed, const Arguments& arguments, const Catalog& catalog)
      : typed_(typed),
        arguments_(arguments),
        catalog_(catalog),
        identifier_(catalog, {}),
        worker_(typed_limits(arguments)) {}

  RuleSolution solve() {
    // A file is simply written again by the next attempt, but a stream must get only one answer.
    const bool writes_to_stream = !typed_.output.empty() && is_stream(typed_.output);
    std::vector<RuleAttempt> attempts;
    for (const Candidate& method : suitable_rules()) {
      const Request request = method.applied_to(typed_);
      RuleAttempt attempt{method, SingleCase(request, default_label(request), catalog_, identifier_)};
      refuse_to_replace(typed_.output, inputs_of(attempt.run.request, catalog_));
      say(fmt::format("{} `{}`, because {}", attempts.empty() ? "using" : "trying next",
                      shell_line(method.arguments()), method.reason));
      run(attempt, writes_to_stream);
      if (attempt.run.is_solved()) return {std::move(attempt), std::move(attempts)};
      say(fmt::format("{} {}: {}", attempt.run.label,
                      attempt.run.outcome.status == Status::converged ? "is in doubt" : "failed",
                      attempt.run.ending()));
      attempts.push_back(std::move(attempt));
      // If rounding errors have stopped two methods, the tolerance is out of reach for the others too.
      if (std::ranges::count_if(attempts, is_limited_by_rounding) == 2) break;
    }

    const auto nearest = std::ranges::min_element(attempts, {}, distance_from_answer);
    say(fmt::format("no method has succeeded; the result is that of {}, which came nearest",
                    nearest->method.label()));
    if (!typed_.output.empty() && (writes_to_stream || nearest + 1 != attempts.end())) run(*nearest, false);
    RuleAttempt chosen = std::move(*nearest);
    attempts.erase(nearest);
    return {std::move(chosen), std::move(attempts)};
  }

 private:
  std::vector<Candidate> suitable_rules() {
    const auto survey = std::get<Outcome>(worker_.ask(survey_task(typed_, catalog_)));
    if (survey.status != Status::converged && !survey.bad_input) {
      // The run will most likely end as the survey did, but it gives the caller a result with that status.
      return {{.solver = {.name = "direct"},
               .reason = fmt::format("the problem could not be examined ({})", survey.message)}};
    }
    const CandidateFile file(bundled_candidates(), catalog_, facts_from(survey),
                             typed_series_options(arguments_));
    std::vector<Candidate> rules = file.rules(typed_.splitting);
    if (rules.empty()) throw InputError("no rule suits this problem; name a method with --solver");
    return rules;
  }

  void run(RuleAttempt& attempt, bool withholds_failed_output) {
    // A run that converges within the rule's patience is the same as one without it, and keeps that case_id.
    Request request = attempt.run.request;
    if (attempt.method.patience > 0 && !arguments_.has("max-iterations"))
      request.stop.max_iterations = attempt.method.patience;
    request.withholds_failed_output = withholds_failed_output;
    attempt.run.set_outcome(std::get<Outcome>(worker_.ask(request)), identifier_);
    worker_.end_process();
    if (attempt.run.outcome.bad_input) throw InputError("{}", attempt.run.outcome.message);
  }

  const Request& typed_;
  const Arguments& arguments_;
  const Catalog& catalog_;
  Identifier identifier_;
  Worker worker_;
};

}  // namespace

RuleSolution solve_by_rule(const Request& typed, const Arguments& arguments, const Catalog& catalog) {
  return RuleSolver(typed, arguments, catalog).solve();
}

}  // namespace splitlab
