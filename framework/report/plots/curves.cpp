#include "report/plots/curves.hpp"

#include <algorithm>

namespace splitlab::report {
namespace {

std::string key_phrase(const Key& key, const std::string& text) {
  return key.is_name() ? text : key.label() + " = " + text;
}

}  // namespace

PlotCases::PlotCases(const Results& source, const Plot& section, const Styles& styles)
    : results(source), database(source.database), plot(section), styles_(styles), keys_{Key("method")} {
  for (const Key& key : results.varying_keys()) {
    // Only declared values count. A parameter that a method derives anew for each problem would otherwise
    // break its curve into single points.
    if (key != keys_.front()) keys_.push_back(key.as_declared_only());
  }
  const std::vector quantities = {plot.value, Quantity(plot.x.value_or(Key("h"))), Quantity(Key("unknowns"))};
  rows = load_cases(results, keys_, quantities, plot.where);
}

void PlotCases::keep_cases_with(Statement lookup) {
  std::erase_if(rows, [&](const CaseRow& row) { return !lookup.bind(row.run_id).single(); });
  if (!plot.is_default || rows.empty()) return;
  const std::string largest = problem_signature(*std::ranges::max_element(
      rows, {}, [](const CaseRow& row) { return row.measurements[unknowns_index].maximum; }));
  std::erase_if(rows, [&](const CaseRow& row) { return problem_signature(row) != largest; });
}

std::string PlotCases::problem_signature(const CaseRow& row) const {
  std::string problem;
  for (std::size_t key = 0; key < keys_.size(); ++key) {
    if (!keys_[key].describes_method()) problem += row.keys[key] + '\n';
  }
  return problem;
}

bool PlotCases::varies(std::size_t key, const std::string* within_method) const {
  const std::string* first = nullptr;
  for (const CaseRow& row : rows) {
    if (within_method != nullptr && row.keys.front() != *within_method) continue;
    if (first == nullptr) first = &row.keys[key];
    if (row.keys[key] != *first) return true;
  }
  return false;
}

std::string PlotCases::common_keys_text() const {
  Names phrases;
  for (std::size_t key = 1; key < keys_.size() && !rows.empty(); ++key) {
    const std::string& text = rows.front().keys[key];
    if (!keys_[key].describes_method() && !text.empty() && !varies(key, nullptr))
      phrases.push_back(key_phrase(keys_[key], text));
  }
  return join(phrases);
}

std::vector<Curve> PlotCases::all_curves(const Pooling& is_pooled) const {
  // For each method, the indices of the keys that the labels of its curves must show.
  std::map<std::string, std::vector<std::size_t>> label_keys;
  std::map<std::string, std::size_t> index_of, variants;
  std::vector<Curve> curves;
  for (const CaseRow& row : rows) {
    const std::string& method = row.keys.front();
    const auto [keys_of_method, is_new_method] = label_keys.try_emplace(method);
    for (std::size_t key = 1; is_new_method && key < keys_.size(); ++key) {
      if (is_pooled && is_pooled(keys_[key])) continue;
      if (varies(key, keys_[key].describes_method() ? &method : nullptr))
        keys_of_method->second.push_back(key);
    }
    std::string label = method;
    for (const std::size_t key : keys_of_method->second) {
      if (!row.keys[key].empty()) label += ", " + key_phrase(keys_[key], row.keys[key]);
    }
    const auto [index, is_new] = index_of.try_emplace(label, curves.size());
    if (is_new)
      curves.push_back({{.label = label, .style = styles_.at(method), .variant = variants[method]++}});
    curves[index->second].cases.push_back(&row);
  }
  return curves;
}

std::vector<Curve> PlotCases::curves(Figure& figure, const Pooling& is_pooled) const {
  std::vector<Curve> curves = all_curves(is_pooled);
  if (curves.size() > max_curves) {
    figure.notes.push_back(
        fmt::format("The first {} of {} curves; `where` selects others.", max_curves, curves.size()));
    curves.resize(max_curves);
  }
  return curves;
}

}  // namespace splitlab::report
