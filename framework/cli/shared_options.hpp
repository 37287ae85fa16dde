#pragma once

#include <string>

#include "cli/command.hpp"
#include "protocol/request.hpp"
#include "report/tables/sheet.hpp"

// The options that several commands have in common, and the functions that read them.
namespace splitlab {

/// Declares `--problem NAME [KEY=VALUE...]`, or the like for another kind.
Option component_option(Kind kind, const std::string& help);

/// Returns the component that this option names, with its settings. The name is empty if the option is
/// absent.
Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind);

/// Declares `--format FORMAT`, which takes one of `formats`. The first is the default.
Option format_option(const Names& formats);

report::Format chosen_format(const Arguments& arguments);

}  // namespace splitlab
