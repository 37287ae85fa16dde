// Writes matrices and vectors as Matrix Market, and vectors also in NumPy's format. A file is written under a
// temporary name, and replaces the old one only when it is complete.
#include <fmt/core.h>
#include <zlib.h>

#include <array>
#include <bit>
#include <charconv>

#include <splitlab/linalg/files.hpp>

#include "base/draft_file.hpp"

namespace splitlab {
namespace {

/// Writes lines of numbers, each with the fewest digits that read back to the same bits. If the name ends in
/// .gz, the file is compressed by gzip.
class NumberWriter {
 public:
  NumberWriter(const std::filesystem::path& file, std::string header)
      : draft_(file),
        pending_(std::move(header)),
        file_(gzopen(draft_.path().c_str(), file.extension() == ".gz" ? "wb" : "wbT"), gzclose) {
    draft_.require(file_ != nullptr);
  }

  template <class... Numbers>
  void line(Numbers... numbers) {
    (put(numbers), ...);
    pending_.back() = '\n';
    constexpr std::size_t piece = 1 << 16;
    if (pending_.size() >= piece) flush();
  }

  void close() {
    flush();
    draft_.require(gzclose(file_.release()) == Z_OK);
    draft_.commit();
  }

 private:
  template <class Number>
  void put(Number number) {
    std::array<char, 32> digits{};
    pending_.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
    pending_ += ' ';
  }

  void put(Complex number) {
    put(number.real());
    put(number.imag());
  }

  void flush() {
    draft_.require(gzfwrite(pending_.data(), 1, pending_.size(), file_.get()) == pending_.size());
    pending_.clear();
  }

  DraftFile draft_;
  std::string pending_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
};

template <class T>
std::string banner_for(std::string_view format) {
  return fmt::format("%%MatrixMarket matrix {} {} general\n", format, is_complex<T> ? "complex" : "real");
}

/// Writes a vector in version 1 of NumPy's .npy format.
template <class T>
void write_npy(const std::filesystem::path& file, const Vector<T>& vector) {
  constexpr std::string_view magic("\x93NUMPY\1\0\x76\0", 10);
  const std::string fields = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({},)}}",
                                         std::endian::native == std::endian::little ? '<' : '>',
                                         is_complex<T> ? "c16" : "f8", vector.n_elem);
  // The last two bytes of `magic` give the length of the next line, which is padded so that the data begins
  // at byte 128.
  std::string contents = fmt::format("{}{:117}\n", magic, fields);
  contents.append(reinterpret_cast<const char*>(vector.memptr()), vector.n_elem * sizeof(T));
  write_whole_file(file, contents);
}

}  // namespace

template <class T>
void write_matrix(const std::filesystem::path& file, const Sparse<T>& matrix) {
  NumberWriter writer(file, banner_for<T>("coordinate"));
  writer.line(matrix.rows(), matrix.columns(), matrix.values().size());
  matrix.for_each([&](Index row, Index column, T value) { writer.line(row + 1, column + 1, value); });
  writer.close();
}

template <class T>
void write_vector(const std::filesystem::path& file, const Vector<T>& vector) {
  if (file.extension() == ".npy") return write_npy(file, vector);
  NumberWriter writer(file, banner_for<T>("array"));
  writer.line(vector.n_elem, 1);
  for (const T& value : vector) writer.line(value);
  writer.close();
}

template void write_matrix(const std::filesystem::path&, const Sparse<double>&);
template void write_matrix(const std::filesystem::path&, const Sparse<Complex>&);
template void write_vector(const std::filesystem::path&, const Vector<double>&);
template void write_vector(const std::filesystem::path&, const Vector<Complex>&);

}  // namespace splitlab
