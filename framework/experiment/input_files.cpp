#include "experiment/input_files.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "base/mapped_file.hpp"
#include "experiment/partner_files.hpp"
#include "protocol/parameter_tree.hpp"

namespace splitlab {
namespace {

/// Replaces the value of each file parameter, and the start, by `change(parameter, value)`.
Request with_each_value(Request request, const Catalog& catalog, const auto& change) {
  for (const Kind kind : all_kinds) {
    Choice& choice = request.choice(kind);
    for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
      const Parameter& parameter = placed.parameter;
      if (parameter.type != Parameter::Type::file && parameter.type != Parameter::Type::files) return;
      const auto given = choice.values.find(placed.path);
      if (given != choice.values.end()) given->second = change(parameter, given->second);
    });
  }
  request.start = to_text(change(start_parameter(), request.start));
  return request;
}

}  // namespace

const Parameter& start_parameter() {
  static const Parameter start =
      param::file("start", "the first iterate", {"zero", "ones", "random", "previous", "projected"});
  return start;
}

Value with_paths(const Parameter& parameter, const Value& value, const PathMap& map) {
  if (parameter.type == Parameter::Type::files) {
    Names paths = split_list(to_text(value));
    for (auto& path : paths) path = map(path);
    return join(paths, ",");
  }
  if (parameter.type != Parameter::Type::file) return value;
  const std::string text = to_text(value);
  for (const auto& keyword : parameter.names) {
    if (lower_case(keyword) == lower_case(text)) return keyword;
  }
  return text.empty() && value == parameter.default_value ? text : map(text);
}

Request with_paths(Request request, const Catalog& catalog, const PathMap& map) {
  return with_each_value(std::move(request), catalog, [&](const Parameter& parameter, const Value& value) {
    return with_paths(parameter, value, map);
  });
}

Value checked_paths(const Parameter& parameter, const Value& value, const std::filesystem::path& folder) {
  // Earlier releases took these two words for paths, so a file of that name goes on being read.
  if (std::error_code absent; &parameter == &start_parameter() &&
                              is_series_start(lower_case(to_text(value))) &&
                              std::filesystem::is_regular_file(folder / to_text(value), absent))
    return "./" + to_text(value);
  return with_paths(parameter, value, [&](std::string path) {
    if (path.empty()) throw InputError("{} is empty; it must name a file", parameter.name);
    std::error_code unreachable;
    // An experiment file that was written on Windows has backslashes in its paths.
    if (!std::filesystem::exists(folder / path, unreachable)) std::ranges::replace(path, '\\', '/');
    try {
      const MappedFile readable(folder / path);
    } catch (const InputError& error) {
      if (parameter.names.empty() || path.find_first_of("./") != path.npos) throw;
      throw InputError("{}, or a file; {}", unknown_name(parameter.name, path, parameter.names),
                       error.what());
    }
    return path;
  });
}

Request checked_paths(Request request, const Catalog& catalog, const std::filesystem::path& folder) {
  const std::vector<Partner> partners = spell_out_partners(request, catalog, folder);
  // A missing file is reported before its partner, which is then probably missing too.
  Request checked =
      with_each_value(std::move(request), catalog, [&](const Parameter& parameter, const Value& value) {
        const auto is_this = [&](const Partner& partner) { return partner.paths == value; };
        return std::ranges::any_of(partners, is_this) ? value : checked_paths(parameter, value, folder);
      });
  for (const Partner& partner : partners) partner.check(folder);
  return checked;
}

}  // namespace splitlab
