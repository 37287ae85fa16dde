#include <dlfcn.h>

#include "host/loading/loaded_files.hpp"

/// Replaces the C library's function, and notes the loaded libraries before calling it. Otherwise a library
/// that a case opens and closes again would be missing from the result's provenance.
extern "C" int dlclose(void* handle) noexcept {
  splitlab::loaded_files();
  return reinterpret_cast<int (*)(void*)>(dlsym(RTLD_NEXT, "dlclose"))(handle);
}
