#include "host/loading/loaded_files.hpp"

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <mutex>
#include <set>

namespace splitlab {
namespace {

bool is_part_of_c_library(const std::filesystem::path& file) {
  constexpr std::array prefixes = {"ld-linux", "ld64.",      "libc.so",  "libm.so",
                                   "libmvec.", "libdl.so",   "librt.so", "libutil.so",
                                   "libnss_",  "libresolv.", "libanl.",  "libpthread."};
  const std::string name = file.filename();
  return file.parent_path().filename() == "gconv" ||
         std::ranges::any_of(prefixes, [&](const char* prefix) { return name.starts_with(prefix); });
}

/// Profilers, allocators and I/O monitors, which clusters preload on some nodes and not on others.
std::set<std::string> wrappers_of_c_library() {
  std::set<std::string> files;
  for (const char* function : {"malloc", "open", "open64", "read", "write", "fcntl", "fcntl64", "flock",
                               "fsync", "execve", "clock_gettime", "pthread_create"}) {
    Dl_info owner{};
    if (dladdr(dlsym(RTLD_DEFAULT, function), &owner) != 0) files.insert(owner.dli_fname);
  }
  return files;
}

class FileList {
 public:
  /// Returns the whole list.
  Names add(const Names& names) {
    const std::scoped_lock lock(mutex_);
    for (const auto& name : names) {
      if (!seen_.insert(name).second || is_part_of_c_library(name)) continue;
      std::error_code unreachable;
      // The kernel's own object has no file, and a path under /proc means another file in another process.
      if (name.starts_with("/proc/") || !std::filesystem::is_regular_file(name, unreachable)) continue;
      files_.push_back(std::filesystem::absolute(name));
    }
    return files_;
  }

 private:
  std::mutex mutex_;
  std::set<std::string> seen_ = wrappers_of_c_library();
  Names files_;
};

FileList& file_list() {
  // Never freed: libraries are still being closed while the process exits.
  static auto& list = *new FileList;
  return list;
}

}  // namespace

Names loaded_files(std::size_t skipped) {
  Names names;
  dl_iterate_phdr(
      [](dl_phdr_info* object, std::size_t /*size*/, void* list) {
        static_cast<Names*>(list)->emplace_back(object->dlpi_name);
        return 0;
      },
      &names);
  const Names all = file_list().add(names);
  return {all.begin() + static_cast<std::ptrdiff_t>(skipped), all.end()};
}

void note_loaded_file(const std::string& path) { file_list().add({path}); }

bool is_loaded_by_name(const std::string& path) {
  void* library = dlopen(std::filesystem::path(path).filename().c_str(), RTLD_LAZY | RTLD_NOLOAD);
  if (library != nullptr) dlclose(library);
  return library != nullptr;
}

}  // namespace splitlab
