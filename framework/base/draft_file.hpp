#pragma once

#include <filesystem>
#include <string_view>

namespace splitlab {

/// Writes an output file safely. The caller writes to `path()`, a temporary file in the target's folder, and
/// then calls `commit()`, which renames it to the target. So a full disk or a crash leaves the old file as it
/// was. A symbolic link keeps pointing to the new file.
/// A target that cannot be replaced is written directly: a device, a pipe, or a file in a read-only folder.
class DraftFile {
 public:
  /// Throws InputError if no draft can be made.
  explicit DraftFile(const std::filesystem::path& target);
  /// Removes the draft, unless it was committed.
  ~DraftFile();
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;

  /// The file that the caller should write.
  const std::filesystem::path& path() const { return draft_.empty() ? name_ : draft_; }
  /// If `success` is false, throws an InputError that names the target and the cause in `errno`.
  void require(bool success) const;
  /// Replaces the target by the draft. Call it once the draft is written and closed.
  void commit();

 private:
  /// The target's name as the user gave it, for messages.
  std::filesystem::path name_;
  /// The file to replace, and its draft. Both are empty if the output is written directly.
  std::filesystem::path replaced_, draft_;
};

/// Writes a file through a draft. Throws InputError.
void write_whole_file(const std::filesystem::path& file, std::string_view bytes);

/// Whether the name stands for a device, a pipe or an open descriptor such as /dev/stdout.
bool is_stream(const std::filesystem::path& file);

}  // namespace splitlab
