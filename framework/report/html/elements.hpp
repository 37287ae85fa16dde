#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "report/tables/escape.hpp"

// Small HTML elements from which the report is built.
namespace splitlab::report {

/// An element with the CSS class `style` around the escaped text, or nothing if the text is empty. To stay
/// harmless, a user's text must reach the page only through this function, `escape_html` or `write_sheet`.
inline std::string element(std::string_view tag, std::string_view style, std::string_view text) {
  if (text.empty()) return "";
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, style.empty() ? "" : fmt::format(" class=\"{}\"", style),
                     escape_html(text));
}

/// A block of code that is hidden until the reader clicks on its heading.
inline std::string collapsible_code(std::string_view heading, std::string_view code) {
  return "<details>" + element("summary", "", heading) + element("pre", "", code) + "</details>\n";
}

}  // namespace splitlab::report
