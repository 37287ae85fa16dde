#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/mapped_file.hpp"

namespace splitlab {

/// Reads a text file however it was saved: gzip is unpacked, UTF-16 becomes UTF-8, and a byte-order mark is
/// dropped. Line ends and bytes of legacy code pages are left to the reader of the format, which knows where
/// they do no harm.
class TextFile {
 public:
  /// Throws InputError if the file is unreadable or damaged, or unpacks to more than `most_bytes`.
  TextFile(const std::filesystem::path& file, std::size_t most_bytes);

  std::string_view text() const { return text_; }

 private:
  MappedFile mapped_;
  std::string decoded_;
  std::string_view text_;
};

/// Decodes bytes in memory as TextFile decodes a file. The result points into `bytes` or into `storage`.
std::string_view decode_text(std::string_view bytes, const std::string& name, std::size_t most_bytes,
                             std::string& storage);

}  // namespace splitlab
