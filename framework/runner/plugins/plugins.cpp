#include "runner/plugins/plugins.hpp"

#include <algorithm>
#include <filesystem>

#include <splitlab/core/errors.hpp>

#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/precedence.hpp"
#include "runner/plugins/python_plugins.hpp"

namespace splitlab {
namespace {

/// Appends the plugins in the folder `place`, or `place` itself if it is a file. Returns false if it does not
/// exist.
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

/// The components of a refused library are unknown, but `splitlab new` names the file after its component.
/// If a bundled one has that name, the user's requests now reach it, and the warning must say so.
std::string note_on_namesake(const std::filesystem::path& refused, const std::vector<Component>& others) {
  for (const Component& other : others) {
    if (lower_case(refused.stem().string()) == other.name && can_be_hidden(other))
      return fmt::format("; '{}' now means the bundled {}", other.name, name_of(other.kind));
  }
  return "";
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
  for (const auto& folder : folders_in_variable("SPLITLAB_PLUGIN_PATH")) {
    // Unlike in PATH, an empty item does not mean the current directory.
    if (!folder.empty() && !add_libraries(folder, libraries)) {
      warn(fmt::format("SPLITLAB_PLUGIN_PATH: there is no folder '{}'", folder));
    }
  }
  return libraries;
}

LibraryReport inspect_in(Worker& worker, const std::string& library) {
  const Reply reply = worker.ask(InspectTask{library});
  const auto* accident = std::get_if<Outcome>(&reply);
  if (accident != nullptr) return {.refusal = "while loading it, " + accident->message};
  return std::get<LibraryReport>(reply);
}

Catalog load_catalog(const Names& folders) {
  constexpr double longest_load_seconds = 20;
  Catalog catalog;
  std::vector<Component> offered;
  Worker worker({.seconds = longest_load_seconds});
  for (const auto& library : plugin_libraries(folders)) {
    // A user's library is inspected in a fresh process. In one that had loaded other libraries, some of its
    // dependencies would be missed, or be the wrong copies.
    if (!is_in_installation(library)) worker.end_process();
    const auto [components, refusal, dependencies] = inspect_in(worker, library);
    if (!refusal.empty() || !dependencies.files.empty()) worker.end_process();
    if (!refusal.empty()) {
      warn(fmt::format("the library {} is ignored: {}{}", library, refusal,
                       note_on_namesake(library, offered)));
      continue;
    }
    catalog.dependencies[library] = dependencies;
    offered.insert(offered.end(), components.begin(), components.end());
  }
  for (const Component& component : offered) {
    if (std::ranges::any_of(offered, [&](const Component& other) { return hides(other, component); })) {
      catalog.hidden.push_back(component);
    } else {
      for (const auto& clash : catalog.add({component})) warn(clash);
    }
  }
  return catalog;
}

}  // namespace splitlab
