#pragma once

#include <string>
#include <string_view>

// Titles, labels and messages come from users. These functions escape them, so that each output format shows
// them as plain text and never takes them for markup or commands.
namespace splitlab::report {

/// Returns the text as one line of valid UTF-8. Control characters become spaces, and invalid bytes question
/// marks.
std::string one_line(std::string_view text);

/// Escapes text for the content of an element or for a quoted attribute. Line ends are kept.
std::string escape_html(std::string_view text);

std::string escape_markdown(std::string_view text);

/// The result compiles under any preamble. Cyrillic is typeset if the T2A font encoding is loaded, and is
/// transliterated if not.
std::string escape_latex(std::string_view text);

/// Returns a CSV field, quoted if necessary, that a spreadsheet will not take for a formula.
std::string escape_csv(std::string_view text);

/// Returns a JSON string, with its quotes.
std::string escape_json(std::string_view text);

/// Returns the text as one word for a POSIX shell, quoted if necessary.
std::string escape_shell(std::string_view text);

}  // namespace splitlab::report
