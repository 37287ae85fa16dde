#pragma once

#include <limits>

#include "readers/formats/binary_array.hpp"
#include "readers/formats/members.hpp"

namespace splitlab {

/// One .npy file. Its header is read at once; its type and length are checked when the numbers are asked for.
class NumpyArray {
 public:
  explicit NumpyArray(Member member);

  const std::vector<double>& shape() const { return shape_; }
  bool is_by_columns() const { return by_columns_; }
  /// The file's length by its header; 0 if its type is not read.
  double declared_bytes() const;
  /// A packed array of more than `most_numbers` gets no allowance for its declared size.
  BinaryArray numbers(double most_numbers = std::numeric_limits<double>::infinity()) const;
  /// The letters of an ASCII string.
  std::string text() const;

 private:
  BinaryArray type_of_numbers() const;

  Source source_;
  std::function<std::string_view()> unpack_;
  std::string type_;
  bool by_columns_ = false;
  std::vector<double> shape_;
  double count_ = 1;
  std::size_t data_begin_ = 0;
};

bool is_numpy(std::string_view bytes);
/// If packed data that unpacks to `start` and more is a NumPy array, this tells the limit the array's size.
void expect_numpy_array(const Source& packed, std::string_view start);

/// Whether the start of a file is enough to make a NumpyArray of it.
bool has_whole_numpy_header(std::string_view start);

Variable numpy_variable(const Member& member);

/// What `scipy.sparse.save_npz` writes.
Variable scipy_variable(const Source& archive, const Members& members);

}  // namespace splitlab
