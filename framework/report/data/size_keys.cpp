#include "report/data/size_keys.hpp"

#include <algorithm>
#include <set>

namespace splitlab::report {
namespace {

/// One problem of the experiment, and the size that its runs reported.
struct SizedProblem {
  /// The values of the parameters that the experiment varies.
  Names values;
  std::int64_t unknowns = 0;
  /// The grid step; 0 for a problem without a grid.
  double h = 0;
};
using SizedProblems = std::vector<SizedProblem>;

/// The number of different values that a parameter has among the problems.
std::size_t count_values(const SizedProblems& problems, std::size_t parameter) {
  std::set<std::string> values;
  for (const SizedProblem& problem : problems) values.insert(problem.values[parameter]);
  return values.size();
}

/// True if the parameter's values and the problems' sizes correspond one to one. On a grid, h must change
/// with the size too, which tells a refinement from a change of dimension or domain. Without a grid, the
/// parameter must be a number with which the count of unknowns steadily rises or steadily falls.
bool determines_size(SizedProblems problems, std::size_t parameter) {
  std::ranges::sort(problems, {}, &SizedProblem::unknowns);
  std::set<bool> directions;
  std::size_t sizes = 1;
  for (std::size_t i = 1; i < problems.size(); ++i) {
    const SizedProblem &smaller = problems[i - 1], &larger = problems[i];
    if (smaller.unknowns == larger.unknowns) continue;
    ++sizes;
    const auto from = parse_number(smaller.values[parameter]), to = parse_number(larger.values[parameter]);
    if (larger.h > 0 ? larger.h == smaller.h : !from || !to) return false;
    if (larger.h == 0) directions.insert(*from < *to);
  }
  return directions.size() <= 1 && sizes == count_values(problems, parameter);
}

/// Applies determines_size to each family of problems that differ in this parameter alone. If there is no
/// such family, because the parameter always changes together with another, it is applied to all the
/// problems.
bool is_size_parameter(const SizedProblems& problems, std::size_t parameter) {
  std::map<Names, SizedProblems> families;
  for (const SizedProblem& problem : problems) {
    Names others = problem.values;
    others[parameter].clear();
    families[others].push_back(problem);
  }
  std::erase_if(families, [&](const auto& family) { return count_values(family.second, parameter) < 2; });
  if (families.empty()) return count_values(problems, parameter) > 1 && determines_size(problems, parameter);
  return std::ranges::all_of(families,
                             [&](const auto& family) { return determines_size(family.second, parameter); });
}

/// Returns the indices of the parameters that set the size of these problems, which all have the same name.
/// Returns none if a parameter with one of the usual names varies among them.
std::vector<std::size_t> size_parameters(const SizedProblems& problems, const Keys& parameters) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].is_grid_size() && count_values(problems, i) > 1) return {};
    if (is_size_parameter(problems, i)) found.push_back(i);
  }
  // Without h, a second parameter such as the dimension looks like a size too. We take the parameter with the
  // most values, or in a tie the one with the highest value, and any others that change together with it.
  const auto rank = [&](std::size_t parameter) {
    double highest = 0;
    for (const SizedProblem& problem : problems)
      highest = std::max(highest, parse_number(problem.values[parameter]).value_or(0));
    return std::pair(count_values(problems, parameter), highest);
  };
  if (found.size() > 1 && problems.front().h == 0) {
    const std::size_t best = std::ranges::max(found, {}, rank);
    const auto varies_with_best = [&](std::size_t other) {
      std::set<std::pair<std::string, std::string>> pairs;
      for (const SizedProblem& problem : problems) pairs.emplace(problem.values[best], problem.values[other]);
      return pairs.size() == count_values(problems, best);
    };
    std::erase_if(found, [&](std::size_t other) { return !varies_with_best(other); });
  }
  return found;
}

}  // namespace

SizeKeys::SizeKeys(const Results& results) {
  Keys parameters;
  std::string columns = "problem, unknowns, h";
  for (const Key& key : results.varying_keys()) {
    if (!key.is_parameter() || key.describes_method() || key.name() == "problem.seed") continue;
    parameters.push_back(key);
    columns += ", " + key.declared_sql();
  }
  if (std::ranges::all_of(parameters, &Key::is_grid_size)) return;
  std::map<std::string, SizedProblems> by_name;
  for (auto row =
           results.database.prepare("SELECT DISTINCT " + columns + " FROM declared WHERE unknowns > 0");
       row.step();) {
    SizedProblem problem{.unknowns = row.integer(1), .h = row.real(2)};
    for (int i = 0; i < std::ssize(parameters); ++i) problem.values.push_back(key_text(row.value(3 + i)));
    by_name[row.text(0)].push_back(std::move(problem));
  }
  for (const auto& [name, problems] : by_name) {
    for (const std::size_t index : size_parameters(problems, parameters)) found_.push_back(parameters[index]);
  }
}

bool SizeKeys::contains(const Key& key) const {
  return key.is_grid_size() || std::ranges::count(found_, key) > 0;
}

}  // namespace splitlab::report
