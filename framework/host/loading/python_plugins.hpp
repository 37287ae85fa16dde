#pragma once

#include <string>
#include <vector>

#include <splitlab/registry.hpp>

// The interface between loader.cpp and the bridge, the library that embeds the interpreter for Python plugins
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

}  // namespace splitlab
