#pragma once

#include "cli/methods/race.hpp"

namespace splitlab {

/// The text of an experiment file that runs the entrants of a race again, each to its end, and tabulates
/// them. Those that could not work on the problem, or crashed, are left out. `typed` is the user's request,
/// and the paths in the text lead from the folder of `file`.
std::string study_text(const std::vector<Entrant>& ranking, const Request& typed, const Limits& limits,
                       const Catalog& catalog, const std::filesystem::path& file);

}  // namespace splitlab
