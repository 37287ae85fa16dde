#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace splitlab {

/// Limits how much one compressed file may unpack to, over all its members and layers together. Data of
/// unknown length may grow only by a modest factor, which stops a decompression bomb early. An array whose
/// header gives its shape may have the size of that shape, if memory allows.
class UnpackingLimit {
 public:
  UnpackingLimit(std::size_t packed_bytes, std::size_t most_bytes);

  /// Raises the limit by the size of an array that is about to be admitted. Throws InputError if that array
  /// needs the allowance and could not be worked on in memory.
  void allow_for_array(const std::string& name, double bytes);
  /// Counts `bytes` of unpacked data. Call it before allocating them. Throws InputError, naming `name`, if
  /// they exceed the limit.
  void count_unpacked(const std::string& name, double bytes);

 private:
  double packed_bytes_;
  double most_bytes_;
  double plausible_bytes_;
  double array_bytes_ = 0;
  double unpacked_bytes_ = 0;
};

/// This many bytes at the start of an array are unpacked to learn its shape.
inline constexpr std::size_t array_header_bytes = 1 << 12;

/// Unpacks a zlib stream, or all the members of a gzip file, piece by piece. Every function throws InputError
/// if the data is damaged.
class Inflater {
 public:
  Inflater(std::string_view packed, std::string name);
  ~Inflater();

  /// Returns the next `count` bytes, or fewer at the end. The caller must have checked that they fit in
  /// memory.
  std::string read(std::size_t count);
  /// Skips `count` bytes, or fewer at the end, and returns how many it skipped.
  std::size_t skip(std::size_t count);

 private:
  std::size_t fill(char* target, std::size_t count);

  struct Stream;
  std::unique_ptr<Stream> stream_;
  std::string_view rest_;
  std::string name_;
  bool is_gzip_;
  bool has_ended_ = false;
};

bool is_gzip(std::string_view bytes);

/// Unpacks all of a zlib stream or gzip file. Throws InputError if the result exceeds `limit`.
std::string inflated(std::string_view packed, const std::string& name, UnpackingLimit& limit);

}  // namespace splitlab
