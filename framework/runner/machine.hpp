#pragma once

#include <filesystem>
#include <string>

namespace splitlab {

/// This program's file.
std::filesystem::path executable_path();
/// Holds the worker, libsplitlab.so and plugins/, in a build tree and in an installation alike.
std::filesystem::path private_folder();
std::filesystem::path worker_path();

std::string cpu_model();
std::string host_name();
/// What new processes can take without swapping, within the job's limit; infinity if the system does not say.
double available_memory_bytes();

}  // namespace splitlab
