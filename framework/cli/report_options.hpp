#pragma once

#include <filesystem>
#include <string_view>

#include "cli/command.hpp"
#include "report/tables/sheet.hpp"

// What the commands that present results share.
namespace splitlab {

/// The `--format` of a command that takes the formats `valid`.
report::Format chosen_format(const Arguments& arguments, const Names& valid);

/// Writes `file` whole or not at all, with its folder, and prints its path. Refuses to replace the database
/// or an operand.
void save_output(const Arguments& arguments, const std::filesystem::path& file, std::string_view bytes);

}  // namespace splitlab
