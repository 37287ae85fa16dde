#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace splitlab {

/// Returns the 128-bit XXH3 hash of the bytes, as 32 hexadecimal digits.
std::string hash_of(std::string_view bytes);

/// Returns the same hash of a file's content. Throws InputError if the file cannot be read.
std::string hash_of_file(const std::filesystem::path& file);

}  // namespace splitlab
