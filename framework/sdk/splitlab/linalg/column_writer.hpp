#pragma once

#include <filesystem>

#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// Writes a dense array column by column, as Matrix Market or, to NAME.npy, for NumPy. From the first column
/// on, the file is complete after each call, so it keeps those columns if the process dies. A stream or a
/// gzip file cannot be amended, and is written by finish(). Every function throws InputError.
template <class T>
class ColumnWriter {
 public:
  explicit ColumnWriter(std::filesystem::path file) : file_(std::move(file)) {}

  void append(const Vector<T>& column);
  void finish();

 private:
  std::filesystem::path file_;
  std::size_t rows_ = 0, columns_ = 0;
  /// The numbers that finish() will write.
  std::string held_back_;
};

}  // namespace splitlab
