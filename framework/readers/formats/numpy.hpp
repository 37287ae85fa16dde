#pragma once

#include <limits>

#include "readers/formats/binary_array.hpp"
#include "readers/formats/formats.hpp"

namespace splitlab {

/// One .npy file. The constructor parses the header. The type and the length are checked when the numbers are
/// read.
class NumpyArray {
 public:
  explicit NumpyArray(Member member);

  /// The length of the file according to its header, or 0 if the type of its numbers is not supported.
  double declared_bytes() const;
  /// Returns the numbers. If they are still packed, the unpacking limit is raised by their declared size,
  /// unless there are more than `max_numbers`.
  BinaryArray numbers(double max_numbers = std::numeric_limits<double>::infinity()) const;
  /// The content of an array that holds one ASCII string.
  std::string text() const;

  std::vector<double> shape;
  bool is_fortran_order = false;

 private:
  BinaryArray type_of_numbers() const;

  Source source_;
  std::function<std::string_view()> unpack_;
  std::string type_;
  double count_ = 1;
  std::size_t data_begin_ = 0;
};

bool is_numpy(std::string_view bytes);
/// If `start`, the first bytes that `packed` unpacks to, is a NumPy header, this raises the unpacking limit
/// by the array's size.
void expect_numpy_array(const Source& packed, std::string_view start);

/// Whether the first bytes of a file contain a complete NumPy header.
bool has_whole_numpy_header(std::string_view start);

Variable numpy_variable(const Member& member);

/// The sparse matrix in an archive that `scipy.sparse.save_npz` wrote.
Variable scipy_variable(const Source& archive, const Members& members);

}  // namespace splitlab
