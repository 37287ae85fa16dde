#include "base/file_parts.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <sstream>

#include <splitlab/core/errors.hpp>

#include "base/mapped_file.hpp"

namespace splitlab {
namespace {

/// Returns the integers on a file's first line, or none if that line holds anything else or cannot be read.
/// hypre writes the first and the last row there, and for a matrix also the first and the last column.
std::vector<long long> index_ranges_of(const std::string& file) {
  constexpr std::size_t longest_line = 200;
  try {
    const MappedFile mapped(file);
    const std::string_view start = mapped.bytes().substr(0, longest_line);
    std::istringstream line{std::string(start.substr(0, start.find('\n')))};
    std::vector<long long> numbers;
    for (long long number = 0; line >> number;) numbers.push_back(number);
    if (line.eof()) return numbers;
  } catch (const InputError&) {
    return {};
  }
  return {};
}

}  // namespace

Names parts_of(const std::string& file) {
  constexpr std::string_view first_ending = ".00000";
  if (!file.ends_with(first_ending)) return {file};
  const auto part = [stem = file.substr(0, file.size() - first_ending.size())](std::size_t number) {
    return fmt::format("{}.{:05}", stem, number);
  };
  // Files of time steps are numbered in the same way. They are told apart by the rows: in hypre's files the
  // second part begins where the first one ends.
  const auto first = index_ranges_of(file), second = index_ranges_of(part(1));
  if ((first.size() != 2 && first.size() != 4) || second.size() != first.size() || second[0] <= first[1] ||
      second[0] - 1 != first[1])
    return {file};
  Names parts;
  for (std::error_code absent; std::filesystem::exists(part(parts.size()), absent);)
    parts.push_back(part(parts.size()));
  return parts;
}

}  // namespace splitlab
