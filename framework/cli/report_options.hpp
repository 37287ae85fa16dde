#pragma once

#include "cli/command.hpp"
#include "report/tables/sheet.hpp"

// What the commands that present results share.
namespace splitlab {

/// The `--format` of a command that takes the formats `valid`.
report::Format chosen_format(const Arguments& arguments, const Names& valid);

}  // namespace splitlab
