#include "runner/plugins/plugins.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include <splitlab/core/errors.hpp>

#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/python_plugins.hpp"
#include "runner/processes/worker.hpp"

namespace splitlab {
namespace {

/// False if `place` does not exist.
bool add_libraries(const std::filesystem::path& place, Names& libraries) {
  if (!std::filesystem::exists(place)) return false;
  Names found;
  if (std::filesystem::is_directory(place)) {
    for (const auto& entry : std::filesystem::directory_iterator(place)) {
      const auto extension = entry.path().extension();
      if ((extension != ".so" && extension != ".py") || !entry.is_regular_file()) continue;
      if (extension == ".so" || may_be_python_plugin(entry.path())) found.push_back(entry.path());
    }
    if (found.empty())
      warn(fmt::format("the plugin folder {} holds no library (*.so) and no Python plugin", place.string()));
  } else {
    found.push_back(place);
  }
  std::ranges::sort(found);
  for (const auto& file : found) {
    const std::string path = std::filesystem::canonical(file);
    if (std::ranges::count(libraries, path) == 0) libraries.push_back(path);
  }
  return true;
}

}  // namespace

Names plugin_libraries(const Names& folders) {
  Names libraries;
  if (const auto bundled = private_folder() / "plugins"; !add_libraries(bundled, libraries)) {
    warn(fmt::format("the bundled plugins are missing from {}", bundled.string()));
  }
  for (const auto& folder : folders) {
    if (!add_libraries(folder, libraries)) throw InputError("--plugin-path: there is no folder '{}'", folder);
  }
  const char* variable = std::getenv("SPLITLAB_PLUGIN_PATH");
  std::istringstream listed(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(listed, folder, ':');) {
    // Unlike in PATH, an empty item does not mean the current directory.
    if (!folder.empty() && !add_libraries(folder, libraries)) {
      warn(fmt::format("SPLITLAB_PLUGIN_PATH: there is no folder '{}'", folder));
    }
  }
  return libraries;
}

bool is_bundled(const std::string& library) {
  static const auto folder = std::filesystem::weakly_canonical(private_folder() / "plugins");
  return std::filesystem::path(library).parent_path() == folder;
}

Catalog load_catalog(const Names& folders) {
  constexpr double longest_load_seconds = 20;
  Catalog catalog;
  Worker worker({.seconds = longest_load_seconds});
  for (const auto& library : plugin_libraries(folders)) {
    // Only a process that holds nothing of another's shows all that a library needs, and the right copies.
    if (!is_bundled(library)) worker.retire();
    const Reply reply = worker.ask(InspectTask{library});
    const auto* report = std::get_if<LibraryReport>(&reply);
    const bool accepted = report != nullptr && report->refusal.empty();
    if (!accepted || !report->dependencies.files.empty()) worker.retire();
    if (accepted) {
      catalog.dependencies[library] = report->dependencies;
      for (const auto& clash : catalog.add(report->components)) warn(clash);
      continue;
    }
    const std::string reason =
        report != nullptr ? report->refusal : "while loading it, " + std::get<Outcome>(reply).message;
    warn(fmt::format("the library {} is ignored: {}", library, reason));
  }
  return catalog;
}

}  // namespace splitlab
