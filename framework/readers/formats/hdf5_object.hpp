#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "readers/formats/binary_array.hpp"
#include "readers/variables.hpp"

namespace splitlab {

/// An HDF5 file, group or dataset that is open for reading. Every failure throws InputError. The HDF5 library
/// is loaded on first use, because it depends on some thirty others, which every worker would otherwise load
/// at its start.
class Hdf5Object {
 public:
  explicit Hdf5Object(const Source& file);

  bool is_group() const;
  /// The names of a group's members, leaving out soft and external links.
  std::vector<std::string> members() const;
  Hdf5Object member(const std::string& name) const;

  /// These read an attribute. The result is empty if the object has none of that name with a single value.
  std::string text_attribute(const char* name) const;
  std::optional<double> number_attribute(const char* name) const;

  /// The sizes of a dataset's axes, with the slowest-varying axis first.
  std::vector<double> sizes() const;
  /// Reads a dataset as doubles, as pairs of `real` and `imag`, or as 64-bit integers. The numbers are kept
  /// with the file's other unpacked data, and count towards its limit.
  BinaryArray numbers() const;

 private:
  using Handle = std::shared_ptr<const std::int64_t>;

  Hdf5Object(Source file, Handle handle) : file_(std::move(file)), handle_(std::move(handle)) {}
  /// Wraps an HDF5 identifier in a Handle, which releases it after its last use.
  Handle handle_of(std::int64_t id) const;
  /// Returns the result of an HDF5 call, or throws InputError if that is negative, which means failure.
  std::int64_t checked(std::int64_t result) const;
  /// Opens an attribute. Returns null unless it exists and holds exactly one value.
  Handle single_attribute(const char* name) const;

  Source file_;
  Handle handle_;
};

}  // namespace splitlab
