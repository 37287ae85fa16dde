// Writes matrices and vectors as Matrix Market, and dense arrays also in NumPy's format. A file is written
// under a temporary name, and replaces the old one only when it is complete.
#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <fstream>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/column_writer.hpp>
#include <splitlab/linalg/files.hpp>

#include "base/draft_file.hpp"

namespace splitlab {
namespace {

/// Appends a number and a blank, with the fewest digits that read back to the same bits.
template <class Number>
void append_number(std::string& text, Number number) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  text += ' ';
}

void append_number(std::string& text, Complex number) {
  append_number(text, number.real());
  append_number(text, number.imag());
}

template <class... Numbers>
void append_line(std::string& text, Numbers... numbers) {
  (append_number(text, numbers), ...);
  text.back() = '\n';
}

/// Writes a file piece by piece. If the name ends in .gz, the file is compressed by gzip.
class PieceWriter {
 public:
  explicit PieceWriter(const std::filesystem::path& file)
      : draft_(file),
        file_(gzopen(draft_.path().c_str(), file.extension() == ".gz" ? "wb" : "wbT"), gzclose) {
    draft_.require(file_ != nullptr);
  }

  void write(std::string_view piece) {
    draft_.require(gzfwrite(piece.data(), 1, piece.size(), file_.get()) == piece.size());
  }

  void close() {
    draft_.require(gzclose(file_.release()) == Z_OK);
    draft_.commit();
  }

 private:
  DraftFile draft_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
};

template <class T>
std::string banner_for(std::string_view format) {
  return fmt::format("%%MatrixMarket matrix {} {} general\n", format, is_complex<T> ? "complex" : "real");
}

/// What comes before the numbers of an array in `file`. Without `columns` it is that of a vector. Its length
/// does not depend on the number of columns, so that it can be overwritten when the array grows.
template <class T>
std::string array_header(const std::filesystem::path& file, std::size_t rows,
                         std::optional<std::size_t> columns) {
  if (file.extension() != ".npy")
    return banner_for<T>("array") + fmt::format("{} {:<{}}\n", rows, columns.value_or(1), columns ? 10 : 1);
  // This is version 1 of the format. The last two bytes of `magic` give the length of the next line, which is
  // padded so that the data begin at byte 128.
  constexpr std::string_view magic("\x93NUMPY\1\0\x76\0", 10);
  const std::string fields =
      fmt::format("{{'descr': '{}{}', 'fortran_order': {}, 'shape': ({},{})}}",
                  std::endian::native == std::endian::little ? '<' : '>', is_complex<T> ? "c16" : "f8",
                  columns ? "True" : "False", rows, columns ? std::to_string(*columns) : "");
  return fmt::format("{}{:117}\n", magic, fields);
}

template <class T>
std::string column_bytes(const std::filesystem::path& file, const Vector<T>& column) {
  if (file.extension() == ".npy")
    return {reinterpret_cast<const char*>(column.memptr()), column.n_elem * sizeof(T)};
  std::string text;
  for (const T& value : column) append_line(text, value);
  return text;
}

void write_array(const std::filesystem::path& file, std::string_view header, std::string_view numbers) {
  PieceWriter writer(file);
  writer.write(header);
  writer.write(numbers);
  writer.close();
}

}  // namespace

template <class T>
void write_matrix(const std::filesystem::path& file, const Sparse<T>& matrix) {
  constexpr std::size_t piece_bytes = 1 << 16;
  PieceWriter writer(file);
  std::string piece = banner_for<T>("coordinate");
  append_line(piece, matrix.rows(), matrix.columns(), matrix.values().size());
  matrix.for_each([&](Index row, Index column, T value) {
    append_line(piece, row + 1, column + 1, value);
    if (piece.size() < piece_bytes) return;
    writer.write(piece);
    piece.clear();
  });
  writer.write(piece);
  writer.close();
}

template <class T>
void write_vector(const std::filesystem::path& file, const Vector<T>& vector) {
  write_array(file, array_header<T>(file, vector.n_elem, std::nullopt), column_bytes(file, vector));
}

template <class T>
void ColumnWriter<T>::append(const Vector<T>& column) {
  rows_ = column.n_elem;
  const std::string header = array_header<T>(file_, rows_, ++columns_), numbers = column_bytes(file_, column);
  if (file_.extension() == ".gz" || is_stream(file_)) {
    held_back_ += numbers;
    return;
  }
  if (columns_ == 1) return write_array(file_, header, numbers);
  std::error_code ignored;
  const std::uintmax_t size_before = std::filesystem::file_size(file_, ignored);
  std::fstream out(file_, std::ios::in | std::ios::out | std::ios::ate | std::ios::binary);
  // The header counts the new column only once that is there.
  (out << numbers << std::flush).seekp(0) << header;
  out.close();
  if (out.good()) return;
  const int cause = errno;
  std::filesystem::resize_file(file_, size_before, ignored);
  throw InputError("cannot write {}: {}", file_.string(), std::strerror(cause));
}

template <class T>
void ColumnWriter<T>::finish() {
  if (!held_back_.empty()) write_array(file_, array_header<T>(file_, rows_, columns_), held_back_);
}

template void write_matrix(const std::filesystem::path&, const Sparse<double>&);
template void write_matrix(const std::filesystem::path&, const Sparse<Complex>&);
template void write_vector(const std::filesystem::path&, const Vector<double>&);
template void write_vector(const std::filesystem::path&, const Vector<Complex>&);
template class ColumnWriter<double>;
template class ColumnWriter<Complex>;

}  // namespace splitlab
