// The accessors of Node, which document.hpp declares.

#include <splitlab/core/description.hpp>

#include "experiment/document.hpp"

namespace splitlab {

const std::vector<Node>& Node::members() const {
  if (!is_table()) throw error(fmt::format("{} must be a table of keys and values", key));
  return children;
}

const Node* Node::find(std::string_view name) const {
  const std::string wanted = lower_case(name);
  for (const Node& member : members()) {
    if (lower_case(member.key) == wanted) return &member;
  }
  return nullptr;
}

const Node& Node::at(std::string_view name) const {
  if (const Node* member = find(name)) return *member;
  throw error(fmt::format("{} needs the key '{}'", key, name));
}

void Node::allow_keys(const Names& valid) const {
  for (const Node& member : members()) member.located([&] { return match_name("key", member.key, valid); });
}

std::span<const Node> Node::items() const {
  return is_list() ? std::span<const Node>(children) : std::span<const Node>(this, 1);
}

std::span<const Node> Node::items(std::string_view name) const {
  const Node* member = find(name);
  return member != nullptr ? member->items() : std::span<const Node>();
}

const Value& Node::value() const {
  if (is_scalar()) return scalar;
  throw error(fmt::format("{} must be a single value, not a {}", key, is_list() ? "list" : "table"));
}

std::string Node::text() const { return to_text(value()); }

Names Node::texts() const {
  Names result;
  for (const Node& item : items()) result.push_back(item.text());
  return result;
}

bool Node::flag() const {
  return located([&] { return std::get<bool>(param::flag(key, "").checked(value())); });
}

double Node::number() const {
  return located([&] { return std::get<double>(param::real(key, "").checked(value())); });
}

std::int64_t Node::integer(std::int64_t lowest, std::int64_t highest) const {
  const auto parameter =
      param::integer(key, "").at_least(static_cast<double>(lowest)).at_most(static_cast<double>(highest));
  return located([&] { return std::get<std::int64_t>(parameter.checked(value())); });
}

std::string Node::choice(const Names& valid) const {
  return located([&] { return match_name("value of " + key, text(), valid); });
}

std::string Node::text_or(std::string_view name, const std::string& fallback) const {
  const Node* member = find(name);
  return member != nullptr ? member->text() : fallback;
}

std::string Node::place() const { return fmt::format("{}:{}", file ? *file : "", line); }

LocatedError Node::error(std::string_view message) const { return LocatedError("{}: {}", place(), message); }

}  // namespace splitlab
