#pragma once

#include <map>

#include "readers/formats/binary_array.hpp"
#include "readers/variables.hpp"

namespace splitlab {

/// One .npy file. Its header is read at once; its type and length are checked when the numbers are asked for.
class NumpyArray {
 public:
  explicit NumpyArray(Source source);

  const std::vector<double>& shape() const { return shape_; }
  bool is_by_columns() const { return by_columns_; }
  BinaryArray numbers() const;
  /// The letters of an ASCII string.
  std::string text() const;

 private:
  Source source_;
  std::string type_;
  bool by_columns_ = false;
  std::vector<double> shape_;
  std::string_view data_;
};

/// An archive's files by their paths.
using Members = std::map<std::string, Source>;

/// What `scipy.sparse.save_npz` writes.
bool is_scipy_sparse(const Members& members);
Variable scipy_variable(const Source& archive, const Members& members);

}  // namespace splitlab
