#pragma once

#include <string>
#include <vector>

#include <splitlab/registry.hpp>

// The worker reaches Python plugins through the bridge, a library that embeds the interpreter
// (framework/python/bridge).
namespace splitlab {

/// What the worker tells the bridge.
struct PythonHost {
  std::string interpreter;
  /// The folder of the package `splitlab`.
  std::string package;
  /// The bridge calls this for each module that a result depends on.
  void (*note_file)(const std::string& path);
};

/// The type of the bridge's only entry point, `splitlab_load_python`.
using PythonLoader = void(const PythonHost& host, const std::string& file,
                          std::vector<Registration>& components);

/// Imports a .py file; the first call loads the bridge and starts the interpreter. Throws std::exception with
/// the reason if there is no Python or the file does not import.
std::vector<Registration> load_python_plugin(const std::string& file);

}  // namespace splitlab
