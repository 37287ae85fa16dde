#include "cli/shared_options.hpp"

#include "protocol/resolve.hpp"

namespace splitlab {

Option component_option(Kind kind, const std::string& help) {
  return {std::string(name_of(kind)), "NAME [KEY=VALUE...]", help, Option::Takes::words};
}

Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind) {
  const std::string option(name_of(kind));
  return arguments.has(option) ? parse_choice(catalog, kind, arguments.all(option)) : Choice();
}

Option format_option(const Names& formats) {
  Names shown(formats.begin(), formats.end() - 1);
  shown.front() += " (the default)";
  return {
      .name = "format", .value = "FORMAT", .help = join(shown) + " or " + formats.back(), .choices = formats};
}

report::Format chosen_format(const Arguments& arguments) {
  const std::string name = arguments.choice("format");
  if (name == "markdown") return report::Format::markdown;
  if (name == "latex") return report::Format::latex;
  if (name == "json") return report::Format::json;
  return name == "csv" ? report::Format::csv : report::Format::text;
}

}  // namespace splitlab
