#include "experiment/clean_text.hpp"

#include <algorithm>

#include <splitlab/core/errors.hpp>

#include "base/utf8.hpp"

namespace splitlab {
namespace {

std::string with_unix_line_ends(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (!text.substr(i + 1).starts_with('\n') && !text.substr(i + 1).starts_with("\r\n")) {
      result += '\n';
    }
  }
  // DOS editors end a file with Ctrl-Z.
  if (result.ends_with('\x1a')) result.pop_back();
  return result;
}

/// Copies TOML text from `rest_` to `clean_`. Comments, quoted strings and the text outside both have
/// different rules.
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

}  // namespace

std::string clean_toml(std::string_view text, const std::string& file) {
  return TomlCleaner(with_unix_line_ends(text), file).clean();
}

}  // namespace splitlab
