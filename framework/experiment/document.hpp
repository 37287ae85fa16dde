#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <splitlab/core/errors.hpp>
#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

namespace splitlab {

/// An InputError whose message already begins with a file and a line.
class LocatedError : public InputError {
 public:
  using InputError::InputError;
};

/// A table, a list or a scalar of a TOML file, with its file and line for messages. Keys match in any letter
/// case. An accessor that is called on a node of the wrong type throws a LocatedError.
struct Node {
  enum class Type { table, list, scalar };

  Type type = Type::table;
  /// The key as the user wrote it. The elements of a list have the list's key.
  std::string key;
  std::shared_ptr<const std::string> file;
  std::size_t line = 1;
  Value scalar;
  /// A table's members or a list's elements, in the order of the file.
  std::vector<Node> children;

  bool is_table() const { return type == Type::table; }
  bool is_list() const { return type == Type::list; }
  bool is_scalar() const { return type == Type::scalar; }
  bool is_text() const { return is_scalar() && std::holds_alternative<std::string>(scalar); }

  /// A table's members.
  const std::vector<Node>& members() const;
  /// A table's member, or null.
  const Node* find(std::string_view name) const;
  const Node& at(std::string_view name) const;
  /// Throws if this table has a key that is not among `valid`, and suggests the nearest one.
  void allow_keys(const Names& valid) const;

  /// A list's elements; anything else counts as a list of itself.
  std::span<const Node> items() const;
  /// The items of a table's member; none if it is absent.
  std::span<const Node> items(std::string_view name) const;

  const Value& value() const;
  /// Any scalar, as text.
  std::string text() const;
  /// The text of each item.
  Names texts() const;
  bool flag() const;
  double number() const;
  /// Returns a whole number within the bounds. It may be written as 32.0 or 1e5.
  std::int64_t integer(std::int64_t lowest = 0,
                       std::int64_t highest = std::numeric_limits<std::int64_t>::max()) const;
  /// The member of `valid` that this text spells.
  std::string choice(const Names& valid) const;
  /// The text of a table's member, or `fallback`.
  std::string text_or(std::string_view name, const std::string& fallback) const;

  /// Returns "FILE:LINE".
  std::string place() const;
  LocatedError error(std::string_view message) const;

  /// Calls `action`, adding this place to any InputError that has none.
  decltype(auto) located(const auto& action) const {
    try {
      return action();
    } catch (const LocatedError&) {
      throw;
    } catch (const InputError& cause) {
      throw error(cause.what());
    }
  }
};

/// An experiment file, parsed but not yet interpreted.
struct Document {
  static constexpr std::size_t most_bytes = std::size_t{4} << 20;

  std::filesystem::path path;
  /// The file's text, as valid UTF-8 with Unix line ends, however it was saved.
  std::string text;
  Node root;

  /// The `id` key, or else the file's name without `.toml`.
  std::string id() const;
  /// A hash of the part that declares cases: layout, comments, titles, limits, tables, claims, published
  /// values and plots do not change it.
  std::string grid_digest() const;
};

/// Reads and parses a file. Throws InputError for bad syntax and for an unknown top-level key.
Document read_document(const std::filesystem::path& file);
/// The same for a TOML file that is no experiment, and may have any keys.
Document read_toml(const std::filesystem::path& file);
/// Parses text that was stored earlier. `file` names it in messages, and its relative paths start from that
/// file's folder.
Document parse_document(std::string_view bytes, const std::filesystem::path& file);

}  // namespace splitlab
