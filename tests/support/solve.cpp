#include "support/solve.hpp"

#include <algorithm>
#include <sstream>

#include "host/loading/loader.hpp"
#include "host/run_case.hpp"
#include "protocol/resolve.hpp"
#include "support/environment.hpp"

namespace splitlab::test {

const Catalog& bundled_catalog() {
  static const Catalog catalog = [] {
    Names libraries;
    for (const auto& file : std::filesystem::directory_iterator(build_dir() / "lib/splitlab/plugins")) {
      if (file.path().extension() == ".so") libraries.push_back(file.path());
    }
    std::ranges::sort(libraries);
    Catalog all;
    for (const auto& library : libraries) all.add(inspect_library(library).components);
    return all;
  }();
  return catalog;
}

Request request_for(const Case& asked, const Catalog& catalog) {
  Request request;
  const std::array<const std::string*, 4> texts = {&asked.problem, &asked.splitting, &asked.strategy,
                                                   &asked.solver};
  for (const Kind kind : all_kinds) {
    std::istringstream text(*texts[static_cast<std::size_t>(kind)]);
    Names words;
    for (std::string word; text >> word;) words.push_back(word);
    if (!words.empty()) request.choice(kind) = parse_choice(catalog, kind, words);
  }
  request.stop = asked.stop;
  request.start = asked.start;
  request.record = asked.record;
  request.threads = asked.threads;
  resolve(request, catalog);
  return request;
}

Result solve(const Case& asked, const Catalog& catalog) {
  std::vector<std::complex<double>> answer;
  Result result{run_case(request_for(asked, catalog), {.answer = &answer})};
  result.ended = name_of(result.status);
  for (const auto& entry : answer) {
    result.y.push_back(entry.real());
    result.y_imaginary.push_back(entry.imag());
  }
  return result;
}

const std::vector<History::Point>& Result::history(const std::string& measure) const {
  const auto found = std::ranges::find(histories, measure, &History::measure);
  if (found == histories.end())
    throw std::out_of_range("no history of " + measure + "; " + ended + ": " + message);
  return found->points;
}

History::Point Result::at(const std::string& measure, std::int64_t step) const {
  const auto& points = history(measure);
  const auto found = std::ranges::find(points, step, &History::Point::step);
  if (found == points.end()) throw std::out_of_range("no step " + std::to_string(step) + " in " + measure);
  return *found;
}

double Result::parameter(Kind kind, const std::string& name) const {
  return as_number(used(kind).at(name)).value();
}

}  // namespace splitlab::test
