#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "readers/formats/binary_array.hpp"
#include "readers/variables.hpp"

namespace splitlab {

/// A file, group or dataset of HDF5, open for reading. Every failure is an InputError. The library is loaded
/// on first use: it brings some thirty others, which every worker would otherwise load at its start.
class Hdf5Object {
 public:
  explicit Hdf5Object(const Source& file);

  bool is_group() const;
  /// Of a group, without the links to elsewhere.
  std::vector<std::string> members() const;
  Hdf5Object member(const std::string& name) const;

  /// Empty if there is none of that name and kind.
  std::string text_attribute(const char* name) const;
  std::optional<double> number_attribute(const char* name) const;

  /// Of a dataset, with the slowest axis first.
  std::vector<double> sizes() const;
  /// As doubles, as pairs of `real` and `imag`, or as 64-bit integers. They are kept with the file's other
  /// unpacked data, and count towards its limit.
  BinaryArray numbers() const;

 private:
  using Handle = std::shared_ptr<const std::int64_t>;

  Hdf5Object(Source file, Handle handle) : file_(std::move(file)), handle_(std::move(handle)) {}
  Handle owned(std::int64_t id) const;
  std::int64_t checked(std::int64_t answer) const;
  /// Null unless it is there and holds one value.
  Handle single_attribute(const char* name) const;

  Source file_;
  Handle handle_;
};

}  // namespace splitlab
