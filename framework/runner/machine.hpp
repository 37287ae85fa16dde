#pragma once

#include <filesystem>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// This program's file.
std::filesystem::path executable_path();
/// The folder above bin/, in a build tree and in an installation alike.
std::filesystem::path installation_prefix();
/// Holds the worker, libsplitlab.so and plugins/, in a build tree and in an installation alike.
std::filesystem::path private_folder();
std::filesystem::path worker_path();

/// The items of an environment variable such as PATH, empty ones included; none if it is not set.
Names folders_in_variable(const char* name);

std::string cpu_model();
std::string host_name();
/// What new processes can take without swapping, within the job's limit; infinity if the system does not say.
double available_memory_bytes();

}  // namespace splitlab
