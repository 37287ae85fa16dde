#pragma once

#include <string>
#include <string_view>

/// Titles, labels and messages are users' text. These make it come out as text in each format.
namespace splitlab::report {

/// One line of valid UTF-8: control characters become spaces, stray bytes question marks.
std::string one_line(std::string_view text);

/// For element content and quoted attributes. Line ends are kept.
std::string escape_html(std::string_view text);

std::string escape_markdown(std::string_view text);

/// Compiles under any preamble. Cyrillic is set as such if the T2A encoding is loaded, and transliterated if
/// not.
std::string escape_latex(std::string_view text);

/// A field that a spreadsheet will not take for a formula.
std::string escape_csv(std::string_view text);

/// A string in quotes.
std::string escape_json(std::string_view text);

/// One word for a POSIX shell.
std::string escape_shell(std::string_view text);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

}  // namespace splitlab::report
