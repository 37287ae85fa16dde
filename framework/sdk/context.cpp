#include <splitlab/context.hpp>

#include <cxxabi.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include <splitlab/registry.hpp>

namespace splitlab {
namespace {

/// Guards the metrics and warnings of a Run, since nested components may report from several threads.
std::mutex reporting;

void add_once(Names& list, const std::string& item) {
  const std::scoped_lock lock(reporting);
  if (std::ranges::find(list, item) == list.end()) list.push_back(item);
}

}  // namespace

const void* cast_in_host(const void* object, const std::type_info& from, const std::type_info& to) {
  constexpr std::ptrdiff_t no_hint = -1;
  return abi::__dynamic_cast(object, static_cast<const abi::__class_type_info*>(&from),
                             static_cast<const abi::__class_type_info*>(&to), no_hint);
}

Context::Context(const Description& description, Values values, Run& run)
    : description_(&description), values_(std::move(values)), run_(&run) {
  for (const auto& parameter : description.parameters) {
    if (parameter.default_value) values_.try_emplace(parameter.name, *parameter.default_value);
    const auto given = values_.find(parameter.name);
    if (given == values_.end() || !parameter.is_numeric() || parameter.keyword_in(given->second)) continue;
    const auto* text = std::get_if<std::string>(&given->second);
    given->second = parameter.checked(text != nullptr ? Formula(*text, {}, run.constants)() : given->second);
  }
}

bool Context::has(std::string_view name) const { return values_.contains(name); }

void Context::warn_if_undeclared(std::string_view name) const {
  if (std::ranges::count(description_->parameters, name, &Parameter::name) > 0) return;
  add_once(run_->undeclared_parameters, std::string(name));
  add_once(run_->warnings, fmt::format("{} '{}', so no user can set it", undeclared_parameter_warning, name));
}

const Value& Context::value(std::string_view name) const {
  const auto found = values_.find(name);
  if (found != values_.end()) return found->second;
  const Parameter& parameter = description_->parameter(name);
  throw InputError("the parameter {} is needed: {}", parameter.name, parameter.help);
}

double Context::real(std::string_view name) const { return as_number(value(name)).value(); }

std::int64_t Context::integer(std::string_view name) const { return std::get<std::int64_t>(value(name)); }

bool Context::flag(std::string_view name) const { return std::get<bool>(value(name)); }

std::string Context::text(std::string_view name) const { return to_text(value(name)); }

Formula Context::formula(std::string_view name) const {
  return {text(name), description_->parameter(name).names, run_->constants};
}

double Context::real_or(std::string_view name, double derived) {
  warn_if_undeclared(name);
  if (has(name)) return real(name);
  use(name, derived);
  return derived;
}

void Context::use(std::string_view name, const Value& value) {
  if (std::isfinite(as_number(value).value_or(0))) values_.insert_or_assign(std::string(name), value);
}

void Context::report(const std::string& metric, double value) {
  const std::scoped_lock lock(reporting);
  if (reports_ && std::isfinite(value)) run_->metrics[prefix_ + metric] = value;
}

void Context::warn(const std::string& message) { add_once(run_->warnings, message); }

std::shared_ptr<Context> Context::nested(std::string_view name) {
  const Parameter& parameter = description_->parameter(name);
  const auto kind = parameter.nested_kind();
  if (!kind) throw std::logic_error("the parameter " + parameter.name + " is not declared as a component");
  const std::string inside = parameter.name + '.';
  if (std::ranges::count(prefix_, '.') >= deepest_nesting) {
    throw InputError("{}{} is nested deeper than the limit of {}", prefix_, parameter.name, deepest_nesting);
  }
  Values values;
  for (const auto& [key, value] : values_) {
    if (key.starts_with(inside)) values[key.substr(inside.size())] = value;
  }
  const Description& description = run_->registry->find(*kind, text(parameter.name)).description;
  const auto child = std::make_shared<Context>(description, std::move(values), *run_);
  child->prefix_ = prefix_ + inside;
  child->reports_ = children_.try_emplace(parameter.name, child).second && reports_;
  return child;
}

bool Context::has_nested_values(const std::string& name) const {
  const auto next = values_.lower_bound(name + '.');
  return next != values_.end() && next->first.starts_with(name + '.');
}

Values Context::used() const {
  Values all = values_;
  for (const auto& [name, child] : children_) {
    const std::string inside = name + '.';
    std::erase_if(all, [&](const auto& entry) { return entry.first.starts_with(inside); });
    all[inside + "name"] = all.extract(name).mapped();
    for (const auto& [key, value] : child->used()) all[inside + key] = value;
  }
  return all;
}

}  // namespace splitlab
