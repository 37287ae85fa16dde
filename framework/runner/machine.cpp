#include "runner/machine.hpp"

#include <sys/utsname.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "base/control_group.hpp"

namespace splitlab {
namespace {

/// Returns the value on the line "KEY: VALUE" of a file in /proc, or "" if there is no such line.
std::string proc_file_value(const char* file, std::string_view key) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(key)) continue;
    const auto start = line.find_first_not_of(" \t:", key.size());
    if (start != line.npos) return line.substr(start);
  }
  return "";
}

utsname system_names() {
  utsname names{};
  uname(&names);
  return names;
}

}  // namespace

std::filesystem::path executable_path() {
  static const auto path = std::filesystem::read_symlink("/proc/self/exe");
  return path;
}

std::filesystem::path installation_prefix() { return executable_path().parent_path().parent_path(); }

std::filesystem::path private_folder() { return installation_prefix() / "lib" / "splitlab"; }

std::filesystem::path worker_path() { return private_folder() / "splitlab-worker"; }

Names folders_in_variable(const char* name) {
  const char* value = std::getenv(name);
  std::istringstream list(value != nullptr ? value : "");
  Names folders;
  for (std::string folder; std::getline(list, folder, ':');) folders.push_back(folder);
  return folders;
}

std::string cpu_model() {
  const std::string model = proc_file_value("/proc/cpuinfo", "model name");
  return model.empty() ? system_names().machine : model;
}

std::string host_name() { return system_names().nodename; }

double available_memory_bytes() {
  constexpr double kibibyte = 1024;
  const double bytes =
      kibibyte * std::strtod(proc_file_value("/proc/meminfo", "MemAvailable").c_str(), nullptr);
  return bytes > 0 ? std::min(bytes, control_group_memory_bytes()) : control_group_memory_bytes();
}

}  // namespace splitlab
