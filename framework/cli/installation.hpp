#pragma once

#include <filesystem>
#include <string>

#include "experiment/document.hpp"

// Finds the data that comes with the program. A build tree and an installation keep it at the same places.
namespace splitlab {

/// The folder that holds experiments/ and templates/.
std::filesystem::path data_folder();

/// Returns the names of the bundled experiments, such as `krukier/table1`, sorted.
Names bundled_experiments();

/// Reads the file or, if there is none of that name, the bundled experiment: `krukier/table1`, with or
/// without `experiments/` before it and `.toml` after it. `-` is standard input.
Document read_experiment_file(const std::string& name);

}  // namespace splitlab
