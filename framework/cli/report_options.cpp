#include "cli/report_options.hpp"

namespace splitlab {

report::Format chosen_format(const Arguments& arguments, const Names& valid) {
  const std::string name = arguments.choice("format", valid);
  if (name == "markdown") return report::Format::markdown;
  if (name == "latex") return report::Format::latex;
  if (name == "json") return report::Format::json;
  return name == "csv" ? report::Format::csv : report::Format::text;
}

}  // namespace splitlab
