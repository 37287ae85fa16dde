#include "store/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace splitlab {
namespace {

using Json = nlohmann::json;

std::string serialised(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json json_value(const Value& value) {
  return std::visit([](const auto& held) { return Json(held); }, value);
}

Json json_object(const Values& values) {
  Json object = Json::object();
  for (const auto& [name, value] : values) object[name] = json_value(value);
  return object;
}

/// A component's parameters as one flat object, whose keys are paths such as `smoother.omega`.
Json json_parameters(const Choice& choice) {
  Json object = json_object(choice.values);
  for (const auto& [name, range] : choice.tuned) {
    object[name]["tune"] = Json::array({json_value(range.lowest), json_value(range.highest)});
  }
  return object;
}

/// Turns such a flat object into a tree. A nested component that has parameters becomes an object, which
/// holds them and the component's `name`.
Json as_tree(const Json& flat) {
  Json tree = Json::object();
  std::map<std::string, Json> nested;
  for (const auto& [path, value] : flat.items()) {
    const auto dot = path.find('.');
    const std::string head = path.substr(0, dot);
    if (dot != path.npos && (flat.contains(head) || flat.contains(head + ".name"))) {
      nested[head][path.substr(dot + 1)] = value;
    } else {
      tree[path] = value;
    }
  }
  for (auto& [head, inside] : nested) {
    if (flat.contains(head)) inside["name"] = flat[head];
    tree[head] = as_tree(inside);
  }
  return tree;
}

}  // namespace

std::string json_of(const Values& values) { return serialised(json_object(values)); }

std::string json_of(const Numbers& numbers) { return json_of(Values(numbers.begin(), numbers.end())); }

std::string json_list_of(const Names& texts) { return serialised(Json(texts)); }

std::string json_of(const Choice& choice) { return serialised(as_tree(json_parameters(choice))); }

std::string json_tree_of(const Values& parameters) { return serialised(as_tree(json_object(parameters))); }

std::string json_of(const Request& request) {
  Json object;
  for (const Kind kind : all_kinds) {
    const std::string name(name_of(kind));
    object[name] = request.choice(kind).name;
    Json& parameters = object[name + "_params"] = json_parameters(request.choice(kind));
    for (const auto& path : request.choice(kind).unkeyed) parameters.erase(path);
  }
  object["tolerance"] = request.stop.tolerance;
  if (!request.tolerance_formula.empty()) object["tolerance"] = request.tolerance_formula;
  object["measure"] = request.stop.measure;
  object["max_iterations"] = request.stop.max_iterations;
  object["residual_factor"] = request.stop.residual_factor;
  object["norm"] = request.stop.norm;
  object["start"] = request.start;
  if (request.rebuild != 1) object["rebuild"] = request.rebuild;
  object["threads"] = request.threads;
  object["repetitions"] = request.repetitions;
  object["minimise"] = request.minimise;
  // Only the options that are switched on are written, so that adding a new one changes no existing
  // `case_id`.
  Json& record = object["record"] = Json::object();
  for (const auto& measure : request.record.history) record["history"].push_back(measure);
  if (request.record.spectrum) record["spectrum"] = true;
  if (request.record.radius) record["radius"] = true;
  if (request.record.error) record["error"] = true;
  if (request.record.fields) record["fields"] = true;
  return serialised(object);
}

std::string json_of(const std::vector<History>& histories) {
  Json object = Json::object();
  for (const auto& [measure, points] : histories) {
    for (const auto& [step, value, bound] : points)
      object[measure].push_back(Json::array({step, value, bound ? Json(*bound) : Json()}));
  }
  return serialised(object);
}

std::string json_of_row(const Names& columns, const std::vector<SqlValue>& row, const Names& nested) {
  Names members;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::string text = "null";
    if (row[i])
      text = std::ranges::count(nested, columns[i]) > 0 ? to_text(*row[i]) : serialised(json_value(*row[i]));
    members.push_back(serialised(columns[i]) + ":" + text);
  }
  return "{" + join(members, ",") + "}";
}

std::string json_of(const Rows& result, std::string_view separator) {
  Names objects;
  for (const auto& row : result.rows) objects.push_back(json_of_row(result.columns, row));
  return "[" + join(objects, separator) + "]";
}

}  // namespace splitlab
