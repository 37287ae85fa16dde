#pragma once

#include "experiment/axes.hpp"
#include "experiment/named_files.hpp"

namespace splitlab {

/// Returns the combinations of one [[problem]] without those whose globbed file is a partner of another
/// match, as A_b.mtx is if the glob is `*.mtx` and `rhs` is "{file.stem}_b.mtx". A warning names the files
/// left out. `quoting` holds all the experiment's paths with placeholders, since its methods may have
/// partners too.
std::vector<Settings> without_globbed_partners(std::vector<Settings> combinations,
                                               const std::set<QuotingPath>& quoting,
                                               const std::filesystem::path& folder, Names& warnings);

}  // namespace splitlab
