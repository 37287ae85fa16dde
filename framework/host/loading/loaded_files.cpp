#include "host/loading/loaded_files.hpp"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <link.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <mutex>
#include <set>

#include "base/file_stamp.hpp"

namespace splitlab {
namespace {

/// Returns the folder that holds the C library, with symbolic links resolved.
std::filesystem::path folder_of_c_library() {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&gnu_get_libc_version), &library);
  std::error_code unreachable;
  return std::filesystem::canonical(library.dli_fname, unreachable).parent_path();
}

/// Checks the folder as well as the name, because a plugin's own helper may well be called libutil.so.
bool is_part_of_c_library(const std::filesystem::path& file) {
  constexpr std::array prefixes = {"libc.so.",   "libm.so.",      "libmvec.so.", "libdl.so.",
                                   "librt.so.",  "libutil.so.",   "libnss_",     "libresolv.so.",
                                   "libanl.so.", "libpthread.so."};
  const std::string name = file.filename();
  if (name.starts_with("ld-linux") || name.starts_with("ld64.so")) return true;
  const bool is_converter = file.parent_path().filename() == "gconv";
  if (!is_converter &&
      std::ranges::none_of(prefixes, [&](const char* prefix) { return name.starts_with(prefix); }))
    return false;
  static const std::filesystem::path system_folder = folder_of_c_library();
  std::error_code unreachable;
  const auto folder = std::filesystem::canonical(file, unreachable).parent_path();
  return std::filesystem::equivalent(is_converter ? folder.parent_path() : folder, system_folder,
                                     unreachable);
}

/// Returns the files that define some basic functions of the C library. That finds the profilers, allocators
/// and I/O monitors which clusters preload on some nodes and not on others.
std::set<std::string> wrappers_of_c_library() {
  std::set<std::string> files;
  for (const char* function : {"malloc", "open", "open64", "read", "write", "fcntl", "fcntl64", "flock",
                               "fsync", "execve", "clock_gettime", "pthread_create"}) {
    Dl_info owner{};
    if (dladdr(dlsym(RTLD_DEFAULT, function), &owner) != 0) files.insert(owner.dli_fname);
  }
  return files;
}

/// The files of code that this process has loaded.
struct FileList {
  std::mutex mutex;
  /// The names that need no second look, whether or not they were added to `files`.
  std::set<std::string> seen = wrappers_of_c_library();
  Names files;
  Values stamps;

  /// The caller holds the mutex.
  void add(const std::string& name) {
    if (!seen.insert(name).second || is_part_of_c_library(name)) return;
    std::error_code unreachable;
    // The kernel's own object has no file, and a path under /proc means another file in another process.
    if (name.starts_with("/proc/") || !std::filesystem::is_regular_file(name, unreachable)) return;
    const std::string& file = files.emplace_back(std::filesystem::absolute(name));
    stamps.try_emplace(file, stamp_of(file));
  }
};

FileList& file_list() {
  // The list is never freed, because libraries are still being closed while the process exits.
  static auto& list = *new FileList;
  return list;
}

}  // namespace

Names loaded_files(std::size_t skipped) {
  Names names;
  dl_iterate_phdr(
      [](dl_phdr_info* object, std::size_t /*size*/, void* found) {
        static_cast<Names*>(found)->emplace_back(object->dlpi_name);
        return 0;
      },
      &names);
  FileList& list = file_list();
  const std::scoped_lock lock(list.mutex);
  for (const auto& name : names) list.add(name);
  return {list.files.begin() + static_cast<std::ptrdiff_t>(skipped), list.files.end()};
}

void note_loaded_file(const std::string& path) {
  FileList& list = file_list();
  const std::scoped_lock lock(list.mutex);
  list.add(path);
  // An interpreter may read a module more than once, or long after it was first seen.
  const std::string file = std::filesystem::absolute(path);
  const Value now = stamp_of(file);
  Value& first = list.stamps.try_emplace(file, now).first->second;
  if (first != now) first = std::string("changed");
}

Values stamps_of_loaded_files() {
  const std::scoped_lock lock(file_list().mutex);
  return file_list().stamps;
}

bool is_loaded_by_name(const std::string& path) {
  void* library = dlopen(std::filesystem::path(path).filename().c_str(), RTLD_LAZY | RTLD_NOLOAD);
  if (library != nullptr) dlclose(library);
  return library != nullptr;
}

}  // namespace splitlab
