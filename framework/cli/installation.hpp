#pragma once

#include <filesystem>
#include <string>

#include "experiment/document.hpp"

// The data that comes with the program, which a build tree and an installation keep at the same places.
namespace splitlab {

/// Holds experiments/ and templates/.
std::filesystem::path data_folder();

/// Sorted, as in `krukier/table1`.
Names bundled_experiments();

/// Reads the file or, if there is none of that name, the bundled experiment: `krukier/table1`, with or
/// without `experiments/` before it and `.toml` after it. `-` is standard input.
Document read_experiment_file(const std::string& name);

}  // namespace splitlab
