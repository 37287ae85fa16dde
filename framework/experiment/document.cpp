// Parses the TOML of an experiment file into a tree of Nodes that know their lines.
#include "experiment/document.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>
#include <set>

#include "base/hash.hpp"
#include "base/text_file.hpp"
#include "base/utf8.hpp"

namespace splitlab {
namespace {

/// The top-level keys that declare cases. Only these count towards `grid_digest`.
const Names grid_keys = {"start",  "rebuild", "threads", "repetitions", "stop",
                         "record", "problem", "method",  "exclude"};
const Names other_keys = {"id",    "title", "source",  "description", "limits",
                          "table", "claim", "endings", "published",   "plot"};

/// How deep lists, tables and dotted keys may nest.
constexpr int deepest_toml_nesting = 32;

std::string with_unix_line_ends(std::string_view text) {
  // A file that was converted to Windows line ends twice has \r\r\n, so this replacement is made twice.
  std::string result = boost::replace_all_copy(std::string(text), "\r\n", "\n");
  boost::replace_all(result, "\r\n", "\n");
  std::ranges::replace(result, '\r', '\n');
  // DOS editors end a file with Ctrl-Z.
  if (result.ends_with('\x1a')) result.pop_back();
  return result;
}

/// Prepares the text of a TOML file for the parser, by copying it from `rest_` to `clean_`. Typographic
/// spaces and minus signs outside quotes become plain, and bytes of a legacy code page in comments become
/// `?`. Such bytes anywhere else, and nesting over the limit, throw an InputError that gives the line.
class TomlCleaner {
 public:
  TomlCleaner(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  std::string clean() {
    while (!rest_.empty()) {
      if (rest_[0] == '#') {
        copy_comment();
      } else if (rest_[0] == '"' || rest_[0] == '\'') {
        copy_quoted_string();
      } else {
        copy_unquoted_character();
      }
    }
    return clean_;
  }

 private:
  void copy(std::size_t count) {
    clean_ += rest_.substr(0, count);
    rest_.remove_prefix(count);
  }

  void replace(std::size_t count, std::string_view with) {
    clean_ += with;
    rest_.remove_prefix(count);
  }

  InputError error(std::string_view message) const {
    return InputError("{}:{}: {}", file_, 1 + std::ranges::count(clean_, '\n'), message);
  }

  std::size_t character_length() const {
    const std::size_t length = utf8_length(rest_);
    if (length > 0) return length;
    throw error("this text is not UTF-8, and its code page cannot be guessed; save the file as UTF-8");
  }

  void copy_comment() {
    while (!rest_.empty() && rest_[0] != '\n') {
      const std::size_t length = utf8_length(rest_);
      const bool control = (rest_[0] >= 0 && rest_[0] < ' ' && rest_[0] != '\t') || rest_[0] == '\x7f';
      length == 0 || control ? replace(1, "?") : copy(length);
    }
  }

  void copy_quoted_string() {
    const char quote = rest_[0];
    const bool multiline = rest_.starts_with(std::string(3, quote));
    const std::string closing(multiline ? 3 : 1, quote);
    copy(closing.size());
    while (!rest_.empty() && (multiline || rest_[0] != '\n')) {
      if (rest_.starts_with(closing)) {
        copy(multiline ? std::min(rest_.find_first_not_of(quote), rest_.size()) : 1);
        return;
      }
      if (quote == '"' && rest_[0] == '\\' && rest_.size() > 1) copy(1);
      copy(character_length());
    }
  }

  void copy_unquoted_character() {
    constexpr std::string_view no_break_space = "\xc2\xa0", minus_sign = "\xe2\x88\x92";
    if (rest_.starts_with(no_break_space)) return replace(no_break_space.size(), " ");
    if (rest_.starts_with(minus_sign)) return replace(minus_sign.size(), "-");
    if (const std::size_t length = character_length(); length > 1) {
      throw error(fmt::format("'{}' cannot stand outside quotes; put text between straight quotes (\")",
                              rest_.substr(0, length)));
    }
    const char letter = rest_[0];
    if (letter == '[' || letter == '{') ++brackets_;
    if ((letter == ']' || letter == '}') && brackets_ > 0) --brackets_;
    if (letter == '.') ++dots_;
    if (letter == ',' || letter == '=' || letter == '\n') dots_ = 0;
    if (brackets_ + dots_ > deepest_toml_nesting) {
      throw error(fmt::format("nesting is over the limit of {} levels", deepest_toml_nesting));
    }
    copy(1);
  }

  std::string_view rest_;
  const std::string& file_;
  std::string clean_;
  int brackets_ = 0;
  int dots_ = 0;
};

Node converted(const toml::node& source, std::string_view key, const Node& parent);

/// Adds a table's members to `node` in the order of the file; the parser keeps them sorted by key.
void convert_members(const toml::table& table, Node& node) {
  std::vector<std::pair<const toml::key*, const toml::node*>> members;
  for (const auto& [key, member] : table) members.emplace_back(&key, &member);
  std::ranges::stable_sort(members, [](const auto& left, const auto& right) {
    return left.first->source().begin < right.first->source().begin;
  });
  std::set<std::string> seen;
  for (const auto& [key, member] : members) {
    const Node& child = node.children.emplace_back(converted(*member, key->str(), node));
    if (!seen.insert(lower_case(child.key)).second) {
      throw child.error(fmt::format("{} is given twice, in different letter case", child.key));
    }
  }
}

Node converted(const toml::node& source, std::string_view key, const Node& parent) {
  Node node{.type = Node::Type::scalar, .key = std::string(key), .file = parent.file};
  node.line = std::max<std::size_t>(source.source().begin.line, 1);
  if (const auto* table = source.as_table()) {
    node.type = Node::Type::table;
    convert_members(*table, node);
  } else if (const auto* list = source.as_array()) {
    node.type = Node::Type::list;
    for (const auto& element : *list) node.children.push_back(converted(element, key, node));
  } else if (const auto* text = source.as_string()) {
    if (text->get().find('\0') != std::string::npos) throw node.error("text cannot hold a zero byte");
    node.scalar = text->get();
  } else if (const auto* integer = source.as_integer()) {
    node.scalar = integer->get();
  } else if (const auto* real = source.as_floating_point()) {
    node.scalar = real->get();
  } else if (const auto* flag = source.as_boolean()) {
    node.scalar = flag->get();
  } else {
    throw node.error(fmt::format("{} is a date or a time; put it in quotes", key));
  }
  return node;
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != text.npos; --number) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

/// Returns the likely cause of a syntax error on this line, in the user's terms, to append to the parser's
/// message.
std::string_view syntax_hint(std::string_view line) {
  const auto digit = [](char letter) { return std::isdigit(static_cast<unsigned char>(letter)) != 0; };
  for (std::size_t i = 1; i + 1 < line.size() && line[i] != '['; ++i) {
    if (line[i] == ',' && digit(line[i - 1]) && digit(line[i + 1])) {
      return "; write decimals with a point, not a comma, and lists in brackets";
    }
  }
  if (line.find('\\') != line.npos) return "; put text with backslashes between single quotes";
  if (line.find('=') != line.npos && line.find_first_of("\"'") == line.npos) {
    return "; text goes between quotes, and numbers are written as 0.5 or 1e-6";
  }
  return "";
}

/// Writes a node as text that does not depend on the order or letter case of keys, or on how a number is
/// spelt.
std::string canonical_form(const Node& node) {
  if (node.is_scalar()) {
    const auto number = as_number(node.scalar);
    return number ? to_text(*number) : fmt::format("{}'{}", node.text().size(), node.text());
  }
  Names parts;
  for (const Node& child : node.children) {
    parts.push_back((node.is_table() ? lower_case(child.key) + "=" : "") + canonical_form(child));
  }
  if (node.is_list() && parts.size() == 1) return parts[0];
  if (node.is_table()) std::ranges::sort(parts);
  return "(" + join(parts) + ")";
}

}  // namespace

std::string Document::id() const {
  const bool has_suffix = lower_case(path.extension().string()) == ".toml";
  std::string name = root.text_or("id", has_suffix ? path.stem() : path.filename());
  if (name.empty()) throw root.error("the id cannot be empty");
  return name;
}

std::string Document::grid_digest() const {
  std::string form;
  for (const auto& key : grid_keys) {
    if (const Node* part = root.find(key)) form += key + "=" + canonical_form(*part) + "\n";
  }
  return hash_of(form);
}

Document read_document(const std::filesystem::path& file) {
  return parse_document(MappedFile(file).bytes(), file);
}

namespace {

Document parse_toml(std::string_view bytes, const std::filesystem::path& file) {
  std::string storage;
  const std::string text = with_unix_line_ends(decode_text(bytes, file, Document::most_bytes, storage));
  Document document{.path = file, .text = TomlCleaner(text, file).clean()};
  document.root.key = "the file";
  document.root.file = std::make_shared<const std::string>(file.string());
  try {
    convert_members(toml::parse(document.text), document.root);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw LocatedError("{}:{}: {}{}", file.string(), line, error.description(),
                       syntax_hint(line_of(document.text, line)));
  }
  return document;
}

}  // namespace

Document read_toml(const std::filesystem::path& file) { return parse_toml(MappedFile(file).bytes(), file); }

Document parse_document(std::string_view bytes, const std::filesystem::path& file) {
  Document document = parse_toml(bytes, file);
  Names keys = grid_keys;
  keys.insert(keys.end(), other_keys.begin(), other_keys.end());
  document.root.allow_keys(keys);
  return document;
}

}  // namespace splitlab
