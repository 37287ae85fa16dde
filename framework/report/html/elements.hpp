#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "report/tables/escape.hpp"

namespace splitlab::report {

/// Users' text reaches the page through this function, `escape_html` or `write_sheet` alone.
inline std::string element(std::string_view tag, std::string_view style, std::string_view text) {
  if (text.empty()) return "";
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, style.empty() ? "" : fmt::format(" class=\"{}\"", style),
                     escape_html(text));
}

inline std::string folded(std::string_view heading, std::string_view code) {
  return "<details>" + element("summary", "", heading) + element("pre", "", code) + "</details>\n";
}

}  // namespace splitlab::report
