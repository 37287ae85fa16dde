#include "experiment/variants.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "base/file_stem.hpp"
#include "experiment/input_files.hpp"
#include "experiment/partner_files.hpp"
#include "protocol/resolve.hpp"

namespace splitlab {
namespace {

constexpr std::array<Kind, 3> method_kinds = {Kind::splitting, Kind::strategy, Kind::solver};

std::string prefix_of(Kind kind) { return kind == Kind::problem ? "" : std::string(name_of(kind)) + "."; }

/// Calls `action(setting, path)` for each parameter of one component, and adds the setting's line to any
/// error.
void for_each_setting(const Settings& settings, Kind kind, const auto& action) {
  const std::string prefix = prefix_of(kind);
  for (const Setting& setting : settings) {
    if (!setting.key.starts_with(prefix) || setting.key == prefix + "name") continue;
    setting.node->located([&] { action(setting, setting.key.substr(prefix.size())); });
  }
}

TuningRange tuning_range(const Setting& setting) {
  const Node& ends = setting.node->at("tune");
  if (ends.items().size() != 2) throw ends.error("write the range to search as tune = [LOW, HIGH]");
  return {ends.items()[0].value(), ends.items()[1].value()};
}

/// Throws if the path does not begin with one of the component's parameters. The message also suggests the
/// block's own keys, such as `label`.
void check_key(const std::string& path, const Component& component) {
  const std::string key = path.substr(0, path.find('.'));
  Names valid = component.kind == Kind::problem ? Names{"label", "zip"} : Names{"zip"};
  for (const auto& parameter : component.description.parameters) {
    if (parameter.name == key || lower_case(parameter.name) == path) return;
    valid.push_back(parameter.name);
  }
  match_name(fmt::format("{} parameter", component.name), key, valid);
}

bool is_letter(char symbol) { return std::isalpha(static_cast<unsigned char>(symbol)) != 0; }

/// Returns the text for the placeholder `{key}`, or nothing if the key names no setting.
std::optional<std::string> placeholder_text(const Settings& settings, const std::string& key) {
  if (const Setting* setting = find_setting(settings, key)) return to_text(setting->value);
  const auto dot = key.rfind('.');
  const Setting* owner = dot == key.npos ? nullptr : find_setting(settings, key.substr(0, dot));
  if (owner != nullptr && key.ends_with(".name")) return to_text(owner->value);
  if (owner != nullptr && key.ends_with(".stem")) return std::string(file_stem(to_text(owner->value)));
  return std::nullopt;
}

/// Whether a brace that follows the text `before` opens a LaTeX group, as in x^{n} or \mathrm{opt}, and so is
/// no placeholder.
bool opens_latex_group(std::string_view before) {
  if (before.ends_with('^') || before.ends_with('}')) return true;
  if (before.ends_with('_')) return before.find('$') != before.npos;
  while (!before.empty() && is_letter(before.back())) before.remove_suffix(1);
  return before.ends_with('\\');
}

/// Warns of an unknown placeholder once for each label, however many combinations share the label.
void warn_of_placeholder(const Node& label, const std::string& key, const Settings& settings,
                         Names& warnings) {
  const std::string opening = fmt::format("{}: the label's {{{}}} is left as it is", label.place(), key);
  if (std::ranges::any_of(warnings, [&](const std::string& given) { return given.starts_with(opening); }))
    return;
  Names keys;
  for (const Setting& setting : settings) keys.push_back(setting.key);
  warnings.push_back(fmt::format("{}: {}", opening, unknown_name("placeholder", key, keys)));
}

/// Returns the block's `label`, or `fallback` if it has none. Placeholders are replaced by the settings that
/// they name, as in "GMRES({solver.restart})" and "{file.stem}". One that names no setting stays as it is,
/// with a warning.
std::string label_of(const Node& block, const Settings& settings, const std::string& fallback,
                     Names& warnings) {
  const Node* given = block.find("label");
  if (given == nullptr) return fallback;
  std::string label = given->text();
  if (label.empty()) throw given->error("the label cannot be empty");
  for (auto open = label.find('{'); open != label.npos; open = label.find('{', open)) {
    const auto close = label.find_first_of("{}", ++open);
    if (close == label.npos || label[close] == '{') continue;
    const std::string key = label.substr(open, close - open);
    if (const auto text = placeholder_text(settings, key)) {
      label.replace(open - 1, key.size() + 2, *text);
      open += text->size() - 1;
    } else if (!key.empty() && is_letter(key[0]) && !opens_latex_group(label.substr(0, open - 1))) {
      warn_of_placeholder(*given, key, settings, warnings);
    }
  }
  return label;
}

/// Like `checked_paths`, but leaves a value with placeholders for later, when all that it may quote is known.
Value checked_unless_quoting(const Parameter& parameter, const Value& value,
                             const std::filesystem::path& folder) {
  return quotes_parameter(parameter, value, folder) ? value : checked_paths(parameter, value, folder);
}

bool may_have_partners(const Settings& settings) {
  return std::ranges::any_of(settings, [](const Setting& setting) {
    const auto* text = std::get_if<std::string>(&setting.value);
    return text != nullptr && text->find('{') != text->npos;
  });
}

/// The setting that has the key of a partner. It is null if the path is a parameter's default.
const Setting* setting_of_partner(const Settings& settings, std::string_view key) {
  return find_setting(settings, key.starts_with("problem.") ? key.substr(key.find('.') + 1) : key);
}

/// Puts the line of the partner's setting, or else of the first setting, in front of a message.
LocatedError partner_error(const Settings& settings, std::string_view key, std::string_view message) {
  const Setting* setting = setting_of_partner(settings, key);
  return (setting != nullptr ? *setting : settings.front()).node->error(message);
}

/// Spells out the partners in `request` and in the settings that it was read from. Returns the message, with
/// its line, for the first that cannot be read; or nothing.
std::string find_partners(const VariantReader& reader, Settings& settings, Request& request) {
  std::vector<Partner> partners;
  try {
    partners = spell_out_partners(request, reader.catalog, reader.folder);
  } catch (const PlaceholderError& error) {
    throw partner_error(settings, error.key, error.what());
  }
  for (const Partner& partner : partners) {
    if (const Setting* setting = setting_of_partner(settings, partner.key))
      settings[setting - settings.data()].value = partner.paths;
  }
  for (const Partner& partner : partners) {
    try {
      partner.check(reader.folder);
    } catch (const InputError& error) {
      return partner_error(settings, partner.key, error.what()).what();
    }
  }
  return "";
}

Choice read_choice(const VariantReader& reader, Kind kind, Settings settings) {
  std::ranges::stable_sort(settings, {}, [](const Setting& setting) { return depth_of(setting.key); });
  const Setting* name = find_setting(settings, prefix_of(kind) + "name");
  if (name == nullptr) return {};
  const Component& component =
      *name->node->located([&] { return &reader.catalog.find(kind, to_text(name->value)); });
  Choice choice{.name = component.name};
  for_each_setting(settings, kind, [&](const Setting& setting, const std::string& key) {
    check_key(key, component);
    const PlacedParameter placed = parameter_at(reader.catalog, kind, choice, key);
    if (setting.is_tuned()) return set_tuned(choice, placed, tuning_range(setting));
    const Parameter& parameter = placed.parameter;
    set_parameter(choice, placed, checked_unless_quoting(parameter, setting.value, reader.folder));
    // Looking a nested component up now reports a misspelt name at its own line.
    component_at(reader.catalog, choice, placed);
    if (kind == Kind::problem && !parameter.is_numeric()) check_formula(parameter, setting.value, component);
  });
  return choice;
}

void read_record(const Node& table, Record& record) {
  table.allow_keys({"history", "spectrum", "radius", "error", "fields"});
  if (const Node* history = table.find("history")) {
    record.history = history->texts();
    for (auto& measure : record.history) measure = lower_case(measure);
    std::ranges::sort(record.history);
    record.history.erase(std::unique(record.history.begin(), record.history.end()), record.history.end());
  }
  for (const auto& [key, flag] :
       {std::pair{"spectrum", &record.spectrum}, std::pair{"radius", &record.radius},
        std::pair{"error", &record.error}, std::pair{"fields", &record.fields}}) {
    if (const Node* given = table.find(key)) *flag = given->flag();
  }
}

void read_run_options(const VariantReader& reader, const Settings& settings, Request& request) {
  const Node* earlier_goal = nullptr;
  for (const Setting& setting : settings) {
    const bool in_stop = setting.key.starts_with("stop.");
    if (in_stop || setting.key.find('.') == std::string::npos) {
      setting.node->located([&] {
        const std::string key = in_stop ? setting.key.substr(setting.key.find('.') + 1) : setting.key;
        if (setting.is_tuned())
          throw InputError("{} cannot be tuned: only a method's numeric parameters can", key);
        const bool is_start = key == "start";
        set_run_option(request, key,
                       is_start ? checked_unless_quoting(start_parameter(), setting.value, reader.folder)
                                : setting.value);
      });
    } else if (const Node* goal = setting.is_tuned() ? setting.node->find("minimise") : nullptr) {
      const std::string before = request.minimise;
      goal->located([&] { set_run_option(request, "minimise", goal->value()); });
      if (earlier_goal != nullptr && request.minimise != before) {
        throw goal->error("parameters that are tuned together must minimise the same thing");
      }
      earlier_goal = goal;
    }
  }
}

/// Reads one combination of a [[problem]]. Its default label is `name` or, if that is empty, the name of the
/// problem.
ProblemVariant read_problem(const VariantReader& reader, const Node& block, Settings settings,
                            const std::string& name) {
  const Catalog& catalog = reader.catalog;
  ProblemVariant variant{.choice = read_choice(reader, Kind::problem, settings)};
  // A bad formula is reported at its own line if it is the only one.
  std::vector<const Node*> formulas;
  for_each_setting(settings, Kind::problem, [&](const Setting& setting, const std::string& key) {
    variant.details += fmt::format(" {}={}", key, to_text(setting.value));
    const Parameter& parameter = parameter_at(catalog, Kind::problem, variant.choice, key).parameter;
    if (setting.node->is_text() && parameter.is_numeric()) formulas.push_back(setting.node);
  });
  (formulas.size() == 1 ? *formulas[0] : block).located([&] { complete_problem(variant.choice, catalog); });
  if (may_have_partners(settings)) {
    Request request;
    request.problem = std::move(variant.choice);
    variant.missing_partner = find_partners(reader, settings, request);
    variant.choice = std::move(request.problem);
  }
  variant.label = label_of(block, settings, name.empty() ? variant.choice.name : name, reader.warnings);
  return variant;
}

std::string globbed_file(const Settings& settings) {
  const auto globbed = std::ranges::find_if(settings, &Setting::is_globbed);
  return globbed == settings.end() ? "" : to_text(globbed->value);
}

}  // namespace

std::vector<ProblemVariant> VariantReader::problems(const Node& block,
                                                    const std::vector<Settings>& combinations) const {
  std::map<std::string, std::set<std::string>> files_by_stem;
  for (const Settings& settings : combinations) {
    const std::string file = globbed_file(settings);
    files_by_stem[std::string(file_stem(file))].insert(file);
  }
  for (const auto& [stem, files] : files_by_stem) {
    if (files.size() > 1)
      warnings.push_back(
          fmt::format("{} files have the stem '{}', so `file.stem` does not tell them apart; their label is "
                      "by default their path",
                      files.size(), stem));
  }
  std::vector<ProblemVariant> variants;
  variants.reserve(combinations.size());
  for (const Settings& settings : combinations) {
    const std::string file = globbed_file(settings), stem(file_stem(file));
    variants.push_back(read_problem(*this, block, settings, files_by_stem[stem].size() > 1 ? file : stem));
  }
  return variants;
}

MethodVariant VariantReader::method(const Node& block, const Settings& settings,
                                    const std::vector<const Node*>& records) const {
  MethodVariant variant;
  Request& request = variant.request;
  for (const Kind kind : method_kinds) request.choice(kind) = read_choice(*this, kind, settings);
  read_run_options(*this, settings, request);
  for (const Node* table : records) {
    if (table != nullptr) read_record(*table, request.record);
  }
  variant.label = label_of(block, settings, default_label(request), warnings);
  for (const Setting& setting : settings) {
    if (setting.varies) variant.details += fmt::format(" {}={}", setting.key, to_text(setting.value));
  }
  block.located([&] { complete_method(request, catalog); });
  return variant;
}

std::shared_ptr<const MethodVariant> VariantReader::with_partners(std::shared_ptr<const MethodVariant> method,
                                                                  const Settings& settings,
                                                                  const ProblemVariant& problem) const {
  if (!may_have_partners(settings)) return method;
  MethodVariant copy = *method;
  Settings spelt_out = settings;
  copy.request.problem = problem.choice;
  if (const std::string missing = find_partners(*this, spelt_out, copy.request); !missing.empty())
    throw LocatedError("{}", missing);
  copy.request.problem = {};
  return std::make_shared<const MethodVariant>(std::move(copy));
}

void VariantReader::check_against_problem(MethodVariant& method, const Settings& settings,
                                          const std::vector<const Node*>& records,
                                          const Component& problem) const {
  Request& request = method.request;
  for (const Kind kind : method_kinds) {
    for_each_setting(settings, kind, [&](const Setting& setting, const std::string& key) {
      const Parameter& parameter = parameter_at(catalog, kind, request.choice(kind), key).parameter;
      if (!setting.is_tuned()) return check_formula(parameter, setting.value, problem);
      const TuningRange range = tuning_range(setting);
      check_formula(parameter, range.lowest, problem);
      check_formula(parameter, range.highest, problem);
    });
  }
  if (const Setting* tolerance = find_setting(settings, "stop.tolerance"))
    tolerance->node->located([&] { check_tolerance(request, problem); });
  if (const Setting* measure = find_setting(settings, "stop.measure")) {
    request.stop.measure =
        measure->node->located([&] { return measure_named(request.stop.measure, problem); });
  }
  const Node* history = nullptr;
  for (const Node* table : records) {
    if (table != nullptr && table->find("history") != nullptr) history = table->find("history");
  }
  if (history == nullptr) return;
  for (auto& measure : request.record.history) {
    measure = history->located([&] { return measure_named(measure, problem); });
  }
}

}  // namespace splitlab
