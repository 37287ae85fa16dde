#include "protocol/series_summary.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace splitlab {
namespace {

/// A clause that lists the failed systems, or "" if there are fewer than two.
std::string list_of_failures(const std::vector<SystemOutcome>& systems) {
  constexpr std::size_t most_listed = 8;
  Names numbers;
  for (std::size_t k = 0; k < systems.size(); ++k) {
    if (systems[k].status != Status::converged) numbers.push_back(std::to_string(k + 1));
  }
  const std::size_t failed = numbers.size();
  if (failed < 2) return "";
  numbers.resize(std::min(failed, most_listed));
  return fmt::format("; {} systems failed: {}{}", failed, join(numbers), failed > most_listed ? ", ..." : "");
}

}  // namespace

void summarise_series(Outcome& outcome, std::size_t count) {
  const std::vector<SystemOutcome>& systems = outcome.systems;
  outcome.iterations.reset();
  outcome.residual = 0;
  for (const SystemOutcome& system : systems) {
    if (system.iterations) outcome.iterations = outcome.iterations.value_or(0) + *system.iterations;
    // If one system has no residual, the worst is unknown.
    outcome.residual =
        outcome.residual && system.residual ? std::max(outcome.residual, system.residual) : std::nullopt;
  }

  // Status lists its values from the mildest to the gravest. Of equal systems the first is named, and one
  // with a message comes before one without.
  const auto worst = std::ranges::max_element(systems, {}, [](const SystemOutcome& system) {
    return std::pair(system.status, !system.message.empty());
  });
  outcome.status = worst->status;
  outcome.message.clear();
  if (worst->status == Status::converged && worst->message.empty()) return;
  outcome.message = fmt::format("system {} of {}: {}{}", worst - systems.begin() + 1, count,
                                worst->message.empty() ? name_of(worst->status) : worst->message,
                                list_of_failures(systems));
  if (systems.size() + 1 == count) outcome.message += fmt::format("; system {} was not tried", count);
  if (systems.size() + 1 < count)
    outcome.message += fmt::format("; systems {} to {} were not tried", systems.size() + 1, count);
}

}  // namespace splitlab
