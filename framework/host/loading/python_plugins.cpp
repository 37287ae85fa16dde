#include "host/loading/python_plugins.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "host/loading/loaded_files.hpp"

namespace splitlab {
namespace {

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

}  // namespace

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

}  // namespace splitlab
