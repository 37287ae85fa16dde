#include "report/tables/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <map>

#include <splitlab/core/value.hpp>

namespace splitlab::report {
namespace {

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char character) { return character >= ' ' && character <= '~'; });
}

bool is_alphanumeric(char character) {
  return (character >= '0' && character <= '9') || (character >= 'a' && character <= 'z') ||
         (character >= 'A' && character <= 'Z');
}

/// Decodes UTF-8. An invalid byte becomes a question mark, and a control character a space unless it is in
/// `kept`.
std::u32string decoded(std::string_view text, std::u32string_view kept = {}) {
  namespace utf = boost::locale::utf;
  std::u32string points;
  for (auto next = text.begin(); next != text.end();) {
    const auto first = next;
    char32_t point = utf::utf_traits<char>::decode(next, text.end());
    if (point == utf::illegal || point == utf::incomplete || point == 0xFFFE || point == 0xFFFF) {
      point = '?';
      next = first + 1;
    }
    const bool is_control = point < ' ' || (point >= 0x7F && point < 0xA0);
    points += is_control && kept.find(point) == kept.npos ? U' ' : point;
  }
  return points;
}

std::string encoded(std::u32string_view points) {
  return boost::locale::conv::utf_to_utf<char>(points.data(), points.data() + points.size());
}

bool is_russian(char32_t point) { return (point >= U'А' && point <= U'я') || point == U'Ё' || point == U'ё'; }

std::string transliterated(std::u32string_view word) {
  static constexpr std::array<std::string_view, 32> latin = {
      "a", "b", "v", "g", "d", "e",  "zh", "z",  "i",  "j",    "k",  "l", "m", "n", "o",  "p",
      "r", "s", "t", "u", "f", "kh", "ts", "ch", "sh", "shch", "''", "y", "'", "e", "yu", "ya"};
  std::string result;
  for (char32_t point : word) {
    if (point == U'Ё') point = U'Е';
    if (point == U'ё') point = U'е';
    std::string letters(latin[(point - U'А') % latin.size()]);
    if (point < U'а' && letters[0] != '\'') letters[0] = static_cast<char>(letters[0] - 'a' + 'A');
    result += letters;
  }
  return result;
}

/// The LaTeX for one character. One that the default fonts lack is shown by its code point, as "[U+4E2D]".
std::string latex_of(char32_t point) {
  // clang-format off
  static const std::map<char32_t, std::string_view> in_text = {
      {'\\', R"(\textbackslash{})"}, {'{', R"(\{)"}, {'}', R"(\})"}, {'$', R"(\$)"}, {'&', R"(\&)"},
      {'#', R"(\#)"}, {'%', R"(\%)"}, {'_', R"(\_)"}, {'^', R"(\textasciicircum{})"},
      {'~', R"(\textasciitilde{})"}, {'<', R"(\textless{})"}, {'>', R"(\textgreater{})"},
      {'|', R"(\textbar{})"}, {'`', R"(\`{})"}, {'"', "''"}, {'[', "{[}"}, {']', "{]}"}, {'*', "{*}"},
      {U'–', "--"}, {U'—', "---"}, {U'‘', "`"}, {U'’', "'"}, {U'“', "``"}, {U'”', "''"}, {U'«', "``"},
      {U'»', "''"}, {U'…', R"(\ldots{})"}, {U'№', "No."}, {0xA0, "~"}};
  static const std::map<char32_t, std::string_view> in_math = {
      {U'α', "alpha"}, {U'β', "beta"}, {U'γ', "gamma"}, {U'δ', "delta"}, {U'ε', "varepsilon"}, {U'ζ', "zeta"},
      {U'η', "eta"}, {U'θ', "theta"}, {U'ι', "iota"}, {U'κ', "kappa"}, {U'λ', "lambda"}, {U'μ', "mu"},
      {U'ν', "nu"}, {U'ξ', "xi"}, {U'π', "pi"}, {U'ρ', "rho"}, {U'σ', "sigma"}, {U'τ', "tau"},
      {U'υ', "upsilon"}, {U'φ', "varphi"}, {U'χ', "chi"}, {U'ψ', "psi"}, {U'ω', "omega"}, {U'Γ', "Gamma"},
      {U'Δ', "Delta"}, {U'Θ', "Theta"}, {U'Λ', "Lambda"}, {U'Π', "Pi"}, {U'Σ', "Sigma"}, {U'Φ', "Phi"},
      {U'Ψ', "Psi"}, {U'Ω', "Omega"}, {U'≤', "le"}, {U'≥', "ge"}, {U'≠', "ne"}, {U'≈', "approx"},
      {U'±', "pm"}, {U'×', "times"}, {U'·', "cdot"}, {U'∞', "infty"}, {U'→', "to"}, {U'√', "surd"}};
  // clang-format on
  if (const auto found = in_text.find(point); found != in_text.end()) return std::string(found->second);
  if (const auto found = in_math.find(point); found != in_math.end()) {
    return fmt::format("$\\{}$", found->second);
  }
  // LaTeX's default fonts have the Latin-1 letters, except eth and thorn.
  const bool is_accented = point >= U'À' && point <= U'ÿ' &&
                           std::u32string_view(U"ÐðÞþ÷").find(point) == std::u32string_view::npos;
  if (point < 0x80 || is_accented) return encoded({&point, 1});
  return fmt::format("{{[}}U+{:04X}{{]}}", static_cast<unsigned>(point));
}

}  // namespace

std::string one_line(std::string_view text) {
  return is_plain_ascii(text) ? std::string(text) : encoded(decoded(text));
}

std::string escape_html(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array<std::string_view, 5> entities = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  std::string escaped;
  for (const char character : is_plain_ascii(text) ? std::string(text) : encoded(decoded(text, U"\n"))) {
    const auto index = special.find(character);
    escaped += index == special.npos ? std::string_view(&character, 1) : entities[index];
  }
  return escaped;
}

std::string escape_markdown(std::string_view text) {
  const std::string line = one_line(text);
  std::string escaped;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char character = line[i];
    const char next = line[i + 1];
    const bool within_word = i > 0 && is_alphanumeric(line[i - 1]) && is_alphanumeric(next);
    // Only what could start markup is escaped, so that the source stays readable.
    const bool is_markup =
        std::string_view("\\`*|~$").find(character) != std::string_view::npos ||
        (character == '_' && !within_word) || (character == ']' && (next == '(' || next == ':')) ||
        (character == '&' && next != ' ') || (i == 0 && (character == '#' || character == '>'));
    if (is_markup) escaped += '\\';
    const bool opens_tag = character == '<' && next != ' ' && next != '=';
    escaped += opens_tag ? "&lt;" : std::string_view(&character, 1);
  }
  return escaped;
}

std::string escape_latex(std::string_view text) {
  const std::u32string points = decoded(text);
  std::string escaped;
  for (auto next = points.begin(); next != points.end();) {
    const std::u32string_view word(next, std::find_if_not(next, points.end(), is_russian));
    if (word.empty()) {
      escaped += latex_of(*next++);
      continue;
    }
    escaped +=
        fmt::format(R"(\ifcsname T@T2A\endcsname{{\fontencoding{{T2A}}\selectfont {}}}\else {}\fi{{}})",
                    encoded(word), transliterated(word));
    next += std::ssize(word);
  }
  return escaped;
}

std::string escape_csv(std::string_view text) {
  std::string field = one_line(text);
  const auto first = field.find_first_not_of(' ');
  const bool looks_like_formula =
      first != field.npos && std::string_view("=+-@").find(field[first]) != std::string_view::npos;
  if (looks_like_formula && !parse_number(field)) field.insert(0, "'");
  if (field.find_first_of(",;\"") == field.npos) return field;
  return '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
}

std::string escape_json(std::string_view text) {
  std::string escaped = "\"";
  for (const char character : encoded(decoded(text, U"\t\n\r"))) {
    const bool is_special = character == '"' || character == '\\' || (character > 0 && character < ' ');
    escaped += is_special ? fmt::format("\\u{:04x}", static_cast<int>(character)) : std::string(1, character);
  }
  return escaped + '"';
}

std::string escape_shell(std::string_view text) {
  const auto is_safe = [](char character) {
    return is_alphanumeric(character) || std::string_view("_-./").find(character) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_safe)) return std::string(text);
  return "'" + boost::replace_all_copy(std::string(text), "'", R"('\'')") + "'";
}

}  // namespace splitlab::report
