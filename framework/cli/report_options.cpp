#include "cli/report_options.hpp"

#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <iostream>

#include <splitlab/core/errors.hpp>

namespace splitlab {

report::Format chosen_format(const Arguments& arguments, const Names& valid) {
  const std::string name = arguments.choice("format", valid);
  if (name == "markdown") return report::Format::markdown;
  if (name == "latex") return report::Format::latex;
  return name == "csv" ? report::Format::csv : report::Format::text;
}

void save_output(const Arguments& arguments, const std::filesystem::path& file, std::string_view bytes) {
  namespace fs = std::filesystem;
  std::error_code failure;
  Names inputs = arguments.operands;
  inputs.push_back(arguments.database());
  for (const auto& input : inputs) {
    if (fs::equivalent(file, input, failure)) throw InputError("--output would overwrite {}", input);
  }
  fs::create_directories(fs::absolute(file).parent_path(), failure);
  // A device or a link, such as /dev/stdout, is written through and not replaced.
  const auto kind = fs::symlink_status(file, failure).type();
  const bool is_replaced = kind == fs::file_type::regular || kind == fs::file_type::not_found;
  const fs::path draft = is_replaced ? fmt::format("{}.{}.part", file.string(), getpid()) : file.string();
  std::ofstream out(draft, std::ios::binary);
  out << bytes;
  out.close();
  failure.assign(out ? 0 : errno, std::generic_category());
  if (out && is_replaced) fs::rename(draft, file, failure);
  if (!out || failure) {
    const std::string reason = failure.message();
    if (is_replaced) fs::remove(draft, failure);
    throw InputError("cannot write {}: {}", file.string(), reason);
  }
  if (is_replaced) std::cout << file.string() << '\n';
}

}  // namespace splitlab
