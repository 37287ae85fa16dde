#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

namespace splitlab {

/// Returns the length in bytes of the UTF-8 character that `text` begins with, or 0 if it does not begin with
/// a valid one.
inline std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0; };
  const int first = byte(0);
  if (first < 0x80) return text.empty() ? 0 : 1;
  if (first < 0xc2 || first > 0xf4) return 0;
  // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
  if ((first == 0xe0 && byte(1) < 0xa0) || (first == 0xf0 && byte(1) < 0x90)) return 0;
  if ((first == 0xed && byte(1) > 0x9f) || (first == 0xf4 && byte(1) > 0x8f)) return 0;
  const std::size_t length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

/// Returns the number of characters, not counting combining accents. For Latin or Cyrillic text that is its
/// width on a terminal.
inline std::size_t utf8_width(std::string_view text) {
  const auto starts_a_column = [](char byte) { return (byte & 0xc0) != 0x80 && byte != '\xcc'; };
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_a_column));
}

}  // namespace splitlab
