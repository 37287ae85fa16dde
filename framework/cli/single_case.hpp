#pragma once

#include <string>

#include "cli/command.hpp"
#include "protocol/catalog.hpp"
#include "protocol/request.hpp"

// What the commands that take one case from the command line share.
namespace splitlab {

/// `--problem NAME [KEY=VALUE...]`, and likewise for the other kinds.
Option component_option(Kind kind, const std::string& help);

/// The component that this option names; one without a name if the option is absent.
Choice component_choice(const Arguments& arguments, const Catalog& catalog, Kind kind);

}  // namespace splitlab
