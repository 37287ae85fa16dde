#include "host/loading/loader.hpp"

#include <dlfcn.h>

#include <boost/dll/shared_library.hpp>
#include <cstdlib>
#include <cstring>
#include <map>
#include <set>

#include <splitlab/descriptor.hpp>
#include <splitlab/registry.hpp>

#include "base/mapped_file.hpp"
#include "host/loading/loaded_files.hpp"
#include "host/loading/python_plugins.hpp"

namespace splitlab {
namespace {

struct Library {
  boost::dll::shared_library code;
  std::vector<Registration> registrations;
};

/// Finds the Descriptor among the bytes of a library's file, and throws InputError unless it equals the
/// host's.
void check_descriptor(std::string_view bytes) {
  if (!bytes.starts_with("\177ELF")) throw InputError("it is not a plugin: not a shared library");
  const Descriptor ours;
  const std::size_t place = bytes.find(std::string_view(ours.marker, sizeof ours.marker));
  if (place == bytes.npos || place + sizeof(Descriptor) > bytes.size()) {
    throw InputError("it is not a plugin: it has no splitlab descriptor");
  }
  Descriptor theirs;
  std::memcpy(&theirs, bytes.data() + place, sizeof theirs);
  const std::pair<std::uint32_t Descriptor::*, const char*> fields[] = {
      {&Descriptor::interface_version, "interface version"},
      {&Descriptor::compiler_abi, "compiler ABI"},
      {&Descriptor::standard_library, "C++ standard library"},
      {&Descriptor::armadillo_version, "Armadillo version"},
      {&Descriptor::armadillo_index_bytes, "Armadillo configuration: index size"},
      {&Descriptor::armadillo_inline_elements, "Armadillo configuration: ARMA_MAT_PREALLOC"},
      {&Descriptor::dense_matrix_bytes, "Armadillo configuration: size of a matrix"},
      {&Descriptor::sparse_matrix_bytes, "Armadillo configuration: size of a sparse matrix"}};
  for (const auto& [field, what] : fields) {
    if (theirs.*field == ours.*field) continue;
    throw InputError(
        "it was built for another {} ({}, where splitlab has {}); rebuild it against this splitlab", what,
        theirs.*field, ours.*field);
  }
}

/// Throws InputError if two parameters have the same name in any letter case, or one is called `name`.
void check_declaration(const Component& component) {
  std::set<std::string> seen;
  for (const auto& parameter : component.description.parameters) {
    if (parameter.name == "name" || !seen.insert(lower_case(parameter.name)).second) {
      throw InputError("{} declares the parameter '{}', whose name is taken", component.name, parameter.name);
    }
  }
}

/// Reads one of the environment variables in which the script `python/start-worker` leaves what it found out
/// about the interpreter, before it becomes this worker.
std::string bridge_setting(const char* name) {
  if (const char* refusal = std::getenv("SPLITLAB_BRIDGE_REFUSAL")) throw InputError("{}", refusal);
  if (const char* value = std::getenv(name)) return value;
  throw InputError(
      "this splitlab was built without the bridge to Python; install Python's headers, NumPy and pybind11 "
      "(python3-dev, python3-numpy, pybind11-dev), and build it again");
}

void* open_for_python(const std::string& library, int scope) {
  void* handle = dlopen(library.c_str(), RTLD_NOW | scope);
  if (handle == nullptr) throw InputError("Python cannot be loaded: {}", dlerror());
  return handle;
}

/// Imports a .py file; the first call loads the bridge and starts the interpreter. Throws std::exception with
/// the reason if there is no Python or the file does not import.
std::vector<Registration> load_python_plugin(const std::string& file) {
  // Python's library is loaded globally, because neither the bridge nor extension modules link it.
  open_for_python(bridge_setting("SPLITLAB_BRIDGE_LIBRARY"), RTLD_GLOBAL);
  const std::filesystem::path bridge = bridge_setting("SPLITLAB_BRIDGE");
  auto* load =
      reinterpret_cast<PythonLoader*>(dlsym(open_for_python(bridge, RTLD_LOCAL), "splitlab_load_python"));
  if (load == nullptr) throw InputError("{} is not splitlab's bridge", bridge.string());
  const auto package = bridge.parent_path() / "../../python3/dist-packages/splitlab";
  std::vector<Registration> components;
  load({bridge_setting("SPLITLAB_BRIDGE_INTERPRETER"), package.lexically_normal(), note_loaded_file}, file,
       components);
  return components;
}

/// Loads the library if that has not been done, and returns all its components, hidden or not.
const std::vector<Registration>& all_registrations(const std::string& path) {
  // The table is never freed, because objects of a library's classes may live until the process ends.
  static auto& loaded = *new std::map<std::string, Library>;
  if (const auto found = loaded.find(path); found != loaded.end()) return found->second.registrations;
  const auto keep = [&](Library&& library) -> const std::vector<Registration>& {
    // This stamps the new files now, while they are still the ones that were loaded.
    loaded_files();
    return loaded.try_emplace(path, std::move(library)).first->second.registrations;
  };
  if (path.ends_with(".py")) return keep({.registrations = load_python_plugin(path)});
  try {
    const MappedFile file(path);
    check_descriptor(file.bytes());
    namespace mode = boost::dll::load_mode;
    Library library{.code = boost::dll::shared_library(path, mode::rtld_now | mode::rtld_local)};
    library.registrations = *static_cast<const std::vector<Registration>*>(
        library.code.get<const void*()>("splitlab_registrations")());
    const bool casts = file.bytes().find("__dynamic_cast") != std::string_view::npos;
    for (auto& registration : library.registrations) registration.casts_dynamically = casts;
    return keep(std::move(library));
  } catch (const boost::dll::fs::system_error& error) {
    throw InputError("it cannot be loaded: {}", error.what());
  }
}

}  // namespace

void load_components(const Request& request, Registry& registry) {
  for (const std::string& path : request.libraries) {
    for (const Registration& entry : all_registrations(path)) {
      const auto is_entry = [&](const Component& hidden) {
        return hidden.library == path && hidden.kind == entry.kind && hidden.name == entry.name;
      };
      if (std::ranges::none_of(request.hidden, is_entry)) registry.add(entry);
    }
  }
}

LibraryReport inspect_library(const std::string& path) {
  LibraryReport report;
  const std::size_t loaded_before = loaded_files().size();
  try {
    for (const auto& entry : all_registrations(path)) {
      report.components.push_back({entry.kind, entry.name, entry.describe(), entry.takes_complex, path});
      check_declaration(report.components.back());
    }
    if (report.components.empty()) report.refusal = "it registers no component";
  } catch (const std::exception& error) {
    return {.refusal = error.what()};
  }
  for (const auto& file : loaded_files(loaded_before)) {
    if (file == path) continue;
    report.dependencies.files.push_back(file);
    if (is_loaded_by_name(file)) report.dependencies.found_by_name.push_back(file);
  }
  return report;
}

}  // namespace splitlab
