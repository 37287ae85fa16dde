#include "cli/single_case.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include <splitlab/core/errors.hpp>

#include "protocol/resolve.hpp"

namespace splitlab {

Option component_option(Kind kind, const std::string& help) {
  return {std::string(name_of(kind)), "NAME [KEY=VALUE...]", help, Option::Takes::words};
}

Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind) {
  const std::string option(name_of(kind));
  return arguments.has(option) ? parse_choice(catalog, kind, arguments.all(option)) : Choice();
}

std::string output_file(const Arguments& arguments, const std::string& option) {
  if (!arguments.has(option)) return "";
  std::string file = arguments.text(option);
  if (file.empty() || std::filesystem::is_directory(file))
    throw InputError("--{} must name a file, not '{}'", option, file);
  const std::string place =
      std::filesystem::exists(file) ? file : std::filesystem::absolute(file).parent_path().string();
  if (access(place.c_str(), W_OK) != 0) throw InputError("cannot write {}: {}", file, std::strerror(errno));
  return file;
}

}  // namespace splitlab
