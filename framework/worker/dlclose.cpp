#include <dlfcn.h>

#include "host/loading/loaded_files.hpp"

/// Stands in for the C library's function, so that a library which is opened and closed within a case is
/// seen.
extern "C" int dlclose(void* handle) noexcept {
  splitlab::loaded_files();
  return reinterpret_cast<int (*)(void*)>(dlsym(RTLD_NEXT, "dlclose"))(handle);
}
