#pragma once

#include <string>
#include <string_view>

#include "report/data/results.hpp"
#include "report/tables/escape.hpp"

// The HTML elements from which the report is built.
namespace splitlab::report {

/// An element with the CSS class `style` around the escaped text, or nothing if the text is empty. To stay
/// harmless, a user's text must reach the page only through this function, `escape_html` or `write_table`.
inline std::string element(std::string_view tag, std::string_view style, std::string_view text) {
  if (text.empty()) return "";
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, style.empty() ? "" : fmt::format(" class=\"{}\"", style),
                     escape_html(text));
}

/// A block of code that is hidden until the reader clicks on its heading.
inline std::string collapsible_code(std::string_view heading, std::string_view code) {
  return "<details>" + element("summary", "", heading) + element("pre", "", code) + "</details>\n";
}

/// The commands that reproduce an experiment, the machines and builds that computed it, and the text of its
/// file. It is defined in provenance.cpp.
std::string provenance_html(const Results& results);

}  // namespace splitlab::report
