#include "cli/single_case.hpp"

#include "protocol/resolve.hpp"

namespace splitlab {

Option component_option(Kind kind, const std::string& help) {
  return {std::string(name_of(kind)), "NAME [KEY=VALUE...]", help, Option::Takes::words};
}

Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind) {
  const std::string option(name_of(kind));
  return arguments.has(option) ? parse_choice(catalog, kind, arguments.all(option)) : Choice();
}

}  // namespace splitlab
