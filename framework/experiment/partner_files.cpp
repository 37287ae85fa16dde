#include "experiment/partner_files.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "base/file_stem.hpp"
#include "experiment/input_files.hpp"
#include "protocol/parameter_tree.hpp"

namespace splitlab {
namespace {

using Quotable = QuotableValues::Item;

/// A placeholder in a path: `{name}`, or `{name.stem}`.
struct Placeholder {
  /// The positions of the opening brace, and of the letter after the closing one.
  std::size_t begin;
  std::size_t end;
  std::string name;
  bool is_stem;

  /// What it stands for if it quotes `file`: the stem, or else the name without the folder.
  std::string part_of(const std::string& file) const {
    return is_stem ? std::string(file_stem(file)) : file.substr(file.find_last_of("/\\") + 1);
  }
};

/// Finds the first placeholder from the position `from` on. Braces round anything but a name are no
/// placeholder.
std::optional<Placeholder> next_placeholder(const std::string& path, std::size_t from = 0) {
  const auto is_in_name = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("._-").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  for (auto open = path.find('{', from); open != path.npos; open = path.find('{', open + 1)) {
    std::size_t close = open + 1;
    while (is_in_name(path[close])) ++close;
    if (path[close] != '}' || std::isalpha(static_cast<unsigned char>(path[open + 1])) == 0) continue;
    std::string name = lower_case(path.substr(open + 1, close - open - 1));
    const bool is_stem = name.ends_with(".stem");
    if (is_stem) name.erase(name.rfind('.'));
    return Placeholder{open, close + 1, name, is_stem};
  }
  return std::nullopt;
}

std::string with_placeholders_replaced(const std::string& path, const auto& text_of) {
  std::string result;
  std::size_t done = 0;
  while (const auto placeholder = next_placeholder(path, done)) {
    result += path.substr(done, placeholder->begin - done) + text_of(*placeholder);
    done = placeholder->end;
  }
  return result + path.substr(done);
}

/// `path` in the folder of `file`, unless it is absolute.
std::string in_folder_of(const std::string& file, const std::string& path) {
  return path.starts_with('/') ? path : file.substr(0, file.find_last_of("/\\") + 1) + path;
}

/// The part of a key that its component's other parameters share, such as `splitting.smoother.`.
std::string component_prefix(const std::string& key) { return key.substr(0, key.rfind('.') + 1); }

/// A key as messages write it, which is without the kind.
std::string short_key(const std::string& key) { return key.substr(key.find('.') + 1); }

/// Spells out one path, and on the way those that it quotes.
class PathSpeller {
 public:
  explicit PathSpeller(const QuotableValues& values) : values_(values) {}

  std::string spell(const std::string& key, const std::string& path) {
    if (!quotes_parameter(path, values_.folder)) return path;
    refuse_cycle(key);
    open_keys_.push_back(key);
    std::optional<std::string> first_file;
    const std::string result = with_placeholders_replaced(path, [&](const Placeholder& placeholder) {
      if (++replacements_ > most_replacements)
        throw PlaceholderError(
            key,
            fmt::format("{} is over the limit of {} placeholders, with those of the paths that it quotes",
                        short_key(open_keys_[0]), most_replacements));
      const auto& [quoted_key, quoted] = look_up(key, path, placeholder);
      if (quoted.type == Quotable::Type::text) return quoted.text;
      const std::string file = spell(quoted_key, quoted.text);
      if (!first_file) first_file = file;
      return placeholder.part_of(file);
    });
    open_keys_.pop_back();
    return in_folder_of(first_file.value_or(""), result);
  }

 private:
  /// Paths that each quote the next many times would otherwise take exponential time.
  static constexpr int most_replacements = 100;

  void refuse_cycle(const std::string& key) const {
    Names cycle(std::ranges::find(open_keys_, key), open_keys_.end());
    if (cycle.empty()) return;
    cycle.push_back(key);
    for (std::string& member : cycle) member = short_key(member);
    throw PlaceholderError(key, fmt::format("the placeholders form a cycle: {}", join(cycle, " quotes ")));
  }

  /// Returns the key and the value that a placeholder quotes, which is a text or a single path.
  const std::pair<const std::string, Quotable>& look_up(const std::string& key, const std::string& path,
                                                        const Placeholder& placeholder) const {
    const std::string& name = placeholder.name;
    const auto refusal = [&](const std::string& reason) {
      return PlaceholderError(key,
                              fmt::format("{} = {} names no file, and {}", short_key(key), path, reason));
    };
    const auto found = values_.items.find(name.starts_with("problem.") ? name : component_prefix(key) + name);
    if (found == values_.items.end()) {
      const std::string written = name + (placeholder.is_stem ? ".stem" : "");
      throw refusal("has an " + unknown_name("placeholder", written, file_placeholders(key)));
    }
    using Type = Quotable::Type;
    const Quotable& quoted = found->second;
    if (quoted.type == Type::absent) throw refusal(fmt::format("quotes {}, which is not given", name));
    if (quoted.type == Type::list) throw refusal(fmt::format("quotes {}, which is a list of files", name));
    if (quoted.type == Type::keyword || (quoted.type == Type::text && placeholder.is_stem))
      throw refusal(fmt::format("quotes {} = {}, which is not a file", name, quoted.text));
    return *found;
  }

  /// The placeholders by which `key` could quote a file.
  Names file_placeholders(const std::string& key) const {
    Names names;
    for (const auto& [other, value] : values_.items) {
      if (value.type != Quotable::Type::path || other == key) continue;
      const bool is_sibling = component_prefix(other) == component_prefix(key);
      if (!is_sibling && !other.starts_with("problem.")) continue;
      const std::string name = is_sibling ? other.substr(component_prefix(key).size()) : other;
      names.insert(names.end(), {name + ".stem", name});
    }
    return names;
  }

  const QuotableValues& values_;
  /// The keys whose paths are being spelt out, each of which quotes the next.
  Names open_keys_;
  int replacements_ = 0;
};

Quotable quotable(const Parameter& parameter, const Value& value) {
  using enum Quotable::Type;
  if (parameter.type != Parameter::Type::file && parameter.type != Parameter::Type::files)
    return {text, to_text(value)};
  Names paths;
  with_paths(parameter, value, [&](const std::string& each) { return paths.emplace_back(each); });
  if (paths.size() == 1) return {path, paths[0]};
  return {paths.empty() ? keyword : list, to_text(value)};
}

/// Calls visit(key, parameter, value) for each declared parameter. The value is null if it is not given.
void visit_values(Request& request, const Catalog& catalog, const auto& visit) {
  for (const Kind kind : all_kinds) {
    Choice& choice = request.choice(kind);
    for_each_parameter(catalog, kind, choice, [&](const PlacedParameter& placed) {
      const auto given = choice.values.find(placed.path);
      visit(fmt::format("{}.{}", name_of(kind), lower_case(placed.path)), placed.parameter,
            given == choice.values.end() ? nullptr : &given->second);
    });
  }
}

}  // namespace

bool quotes_parameter(const std::string& path, const std::filesystem::path& folder) {
  if (!next_placeholder(path)) return false;
  // An experiment file that was written on Windows has backslashes in its paths.
  std::string with_slashes = path;
  std::ranges::replace(with_slashes, '\\', '/');
  std::error_code unreachable;
  return !std::filesystem::exists(folder / path, unreachable) &&
         !std::filesystem::exists(folder / with_slashes, unreachable);
}

bool quotes_parameter(const Parameter& parameter, const Value& value, const std::filesystem::path& folder) {
  bool quotes = false;
  with_paths(parameter, value, [&](const std::string& path) {
    quotes = quotes || quotes_parameter(path, folder);
    return path;
  });
  return quotes;
}

std::string QuotableValues::spelt_out(const std::string& key, const std::string& path) const {
  return PathSpeller(*this).spell(key, path);
}

void Partner::check(const std::filesystem::path& folder) const {
  try {
    checked_paths(*parameter, paths, folder);
  } catch (const InputError& error) {
    throw InputError("{} = {}: {}", short_key(key), written, error.what());
  }
}

std::vector<Partner> spell_out_partners(Request& request, const Catalog& catalog,
                                        const std::filesystem::path& folder) {
  QuotableValues values{.folder = folder};
  visit_values(request, catalog, [&](const std::string& key, const Parameter& parameter, const Value* value) {
    values.items[key] = value != nullptr ? quotable(parameter, *value) : Quotable{Quotable::Type::absent};
  });
  std::vector<Partner> partners;
  const auto spell_out = [&](const std::string& key, const Parameter& parameter, Value* value) {
    if (value == nullptr || !quotes_parameter(parameter, *value, folder)) return;
    const Value paths = with_paths(parameter, *value, [&](const std::string& path) {
      std::string partner = values.spelt_out(key, path);
      std::error_code unreachable;
      if (!std::filesystem::exists(folder / partner, unreachable)) std::ranges::replace(partner, '\\', '/');
      // A partner whose name is also a keyword, such as `ones`, must not pass for that keyword.
      return quotable(parameter, partner).type == Quotable::Type::keyword ? "./" + partner : partner;
    });
    partners.push_back({key, &parameter, to_text(std::exchange(*value, paths)), paths});
  };
  visit_values(request, catalog, spell_out);
  Value start = request.start;
  spell_out("start", start_parameter(), &start);
  request.start = to_text(start);
  return partners;
}

std::string partner_beside(const std::string& file, const std::string& path) {
  return in_folder_of(
      file, with_placeholders_replaced(path, [&](const Placeholder& each) { return each.part_of(file); }));
}

}  // namespace splitlab
