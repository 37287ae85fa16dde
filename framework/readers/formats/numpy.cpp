#include "readers/formats/numpy.hpp"

#include <charconv>

#include "readers/formats/formats.hpp"
#include "readers/number_lines.hpp"

namespace splitlab {
namespace {

constexpr std::string_view numpy_magic = "\x93NUMPY";

/// What follows a key in the header, a Python dictionary.
std::string_view after_key(const Source& source, std::string_view header, const std::string& key) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t begin = colon == header.npos ? colon : header.find_first_not_of(' ', colon + 1);
  if (begin == header.npos) source.fail("the file is damaged: its header lacks '{}'", key);
  return header.substr(begin);
}

}  // namespace

NumpyArray::NumpyArray(Source source) : source_(std::move(source)) {
  const std::string_view bytes = source_.bytes;
  constexpr std::size_t version_at = 6, length_at = 8;
  if (!is_numpy(bytes) || bytes.size() < length_at + 4) source_.fail("the file is damaged or cut short");
  const bool is_first_version = bytes[version_at] == 1;
  const std::size_t begin = length_at + (is_first_version ? 2 : 4);
  const std::size_t length = is_first_version ? load<std::uint16_t>(&bytes[length_at], std::endian::little)
                                              : load<std::uint32_t>(&bytes[length_at], std::endian::little);
  if (length > bytes.size() - begin) source_.fail("the file is cut short in its header");
  const std::string_view header = bytes.substr(begin, length);
  data_ = bytes.substr(begin + length);

  const std::string_view type = after_key(source_, header, "descr").substr(1);
  type_ = type.substr(0, type.find_first_of("'\""));
  by_columns_ = after_key(source_, header, "fortran_order").starts_with("True");
  std::string_view sizes = after_key(source_, header, "shape");
  sizes = sizes.substr(0, sizes.find(')'));
  for (std::size_t at = 0; (at = sizes.find_first_not_of("(, L", at)) != sizes.npos;) {
    const auto [stop, error] = std::from_chars(sizes.data() + at, sizes.data() + sizes.size(),
                                               shape_.emplace_back(), std::chars_format::fixed);
    if (error != std::errc() || !(shape_.back() >= 0) || shape_.back() != std::floor(shape_.back()))
      source_.fail("the file is damaged: its shape is '{}'", excerpt(sizes));
    at = stop - sizes.data();
  }
}

BinaryArray NumpyArray::numbers() const {
  if (type_.starts_with("|O")) {
    source_.fail(
        "it holds a pickled object, which could run code and is never read; save a sparse matrix with "
        "scipy.sparse.save_npz");
  }
  using Kind = BinaryArray::Kind;
  static const std::map<char, Kind> kinds = {{'i', Kind::integer},
                                             {'u', Kind::natural},
                                             {'b', Kind::natural},
                                             {'f', Kind::real},
                                             {'c', Kind::complex}};
  BinaryArray array{
      .width = 0, .order = type_.starts_with('>') ? std::endian::big : std::endian::little, .bytes = data_};
  if (type_.size() > 2 && kinds.contains(type_[1])) {
    array.kind = kinds.at(type_[1]);
    std::from_chars(type_.data() + 2, type_.data() + type_.size(), array.width);
  }
  if (!array.is_readable()) {
    source_.fail("its type '{}' is not read; save integers, float32, float64, complex64 or complex128",
                 excerpt(type_));
  }
  double count = 1;
  for (const double size : shape_) count *= size;
  if (count * static_cast<double>(array.width) != static_cast<double>(data_.size())) {
    source_.fail("the file is damaged or cut short: its header promises {} numbers, and it holds {}", count,
                 array.size());
  }
  return array;
}

std::string NumpyArray::text() const {
  std::string letters(data_);
  std::erase(letters, '\0');
  return letters;
}

bool is_numpy(std::string_view bytes) { return bytes.starts_with(numpy_magic); }

Variables numpy_variables(const Source& source) {
  const NumpyArray array(source);
  const auto size = [&](std::size_t axis) { return axis < array.shape().size() ? array.shape()[axis] : 1; };
  const double rows = size(0), columns = size(1);
  return {variable_of_size("A", rows, columns, [=] {
    if (array.shape().size() > 2)
      source.fail("the array has {} axes, and a matrix has 2", array.shape().size());
    return dense_triplets(source.name, rows, columns, array.is_by_columns() ? Major::columns : Major::rows,
                          {array.numbers()});
  })};
}

}  // namespace splitlab
