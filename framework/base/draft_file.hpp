#pragma once

#include <filesystem>
#include <string_view>

namespace splitlab {

/// The way every output is written: under another name in the target's folder, and renamed once it is whole.
/// So a full disk or a crash leaves the old file as it was. A symbolic link keeps pointing to the new file.
/// What cannot be replaced is written directly: a device, a pipe, or a file in a read-only folder.
class DraftFile {
 public:
  /// Throws InputError if no draft can be made.
  explicit DraftFile(const std::filesystem::path& target);
  /// Removes the draft, unless it was committed.
  ~DraftFile();
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;

  /// Where to write.
  const std::filesystem::path& path() const { return draft_.empty() ? name_ : draft_; }
  /// Throws InputError, with the cause in `errno`, unless a write has succeeded.
  void require(bool success) const;
  /// Call it once the draft is written and closed.
  void commit();

 private:
  /// As the user gave it.
  std::filesystem::path name_;
  /// The file to replace, and its draft. Both are empty if the output is written directly.
  std::filesystem::path replaced_, draft_;
};

/// Writes a file through a draft. Throws InputError.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes);

/// Whether the name stands for a device, a pipe or an open descriptor such as /dev/stdout.
bool is_stream(const std::filesystem::path& file);

}  // namespace splitlab
