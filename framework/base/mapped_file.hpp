#pragma once

#include <filesystem>
#include <string_view>

namespace splitlab {

/// Maps a file into memory, so that its bytes can be read without a copy.
class MappedFile {
 public:
  /// Throws InputError for anything but a readable regular file: a device or a pipe may never end.
  explicit MappedFile(const std::filesystem::path& file);
  ~MappedFile();
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;

  std::string_view bytes() const { return {static_cast<const char*>(address_), size_}; }

 private:
  void* address_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace splitlab
