#pragma once

#include <filesystem>

#include <splitlab/core/names.hpp>

// This installation's version, where its files are, and facts about the machine.
namespace splitlab {

/// The release number. The build generates this function and the next from cmake/version.cpp.in.
std::string version();
/// The commit that was checked out at the build; empty outside a git checkout.
std::string git_commit();

/// The path of the running `splitlab` program.
std::filesystem::path executable_path();
/// The folder above bin/, in a build tree and in an installation alike.
std::filesystem::path installation_prefix();
/// The folder that holds the worker, libsplitlab.so and plugins/.
std::filesystem::path private_folder();
std::filesystem::path worker_path();

/// The items of an environment variable such as PATH, empty ones included; none if it is not set.
Names folders_in_variable(const char* name);

std::string cpu_model();
std::string host_name();
/// Returns the memory that new processes can take without swapping, within the limit of a batch job or
/// container. It is infinity if the system does not say.
double available_memory_bytes();

}  // namespace splitlab
