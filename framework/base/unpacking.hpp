#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace splitlab {

/// How much one file may unpack to, all its members and layers together.
class UnpackingLimit {
 public:
  UnpackingLimit(std::size_t packed_bytes, std::size_t most_bytes);

  /// Call before taking the memory. Throws InputError, naming `name` and the limit.
  void admit(const std::string& name, double bytes);

 private:
  double plausible_;
  double most_;
  double taken_ = 0;
};

bool is_gzip(std::string_view bytes);

/// Unpacks a zlib stream, or all the members of a gzip file. Throws InputError if they are damaged.
std::string inflated(std::string_view packed, const std::string& name, UnpackingLimit& limit);

}  // namespace splitlab
