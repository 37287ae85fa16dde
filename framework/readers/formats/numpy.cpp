// Reads NumPy's .npy format: a magic string, a header with the type, order and shape, and then the numbers.
#include "readers/formats/numpy.hpp"

#include <charconv>

namespace splitlab {
namespace {

constexpr std::string_view numpy_magic = "\x93NUMPY";

/// Returns the header, which is a Python dictionary, from the value of `key` on.
std::string_view after_key(const Source& source, std::string_view header, const std::string& key) {
  const std::size_t colon = header.find(':', header.find(key));
  const std::size_t begin = colon == header.npos ? colon : header.find_first_not_of(' ', colon + 1);
  if (begin == header.npos) source.fail("the file is damaged: its header lacks '{}'", key);
  return header.substr(begin);
}

}  // namespace

NumpyArray::NumpyArray(Member member) : source_(std::move(member.source)), unpack_(std::move(member.unpack)) {
  const std::string_view bytes = source_.bytes;
  constexpr std::size_t version_at = 6, length_at = 8;
  if (!is_numpy(bytes) || bytes.size() < length_at + 4) source_.fail("the file is damaged or cut short");
  const bool is_first_version = bytes[version_at] == 1;
  const std::size_t begin = length_at + (is_first_version ? 2 : 4);
  const std::size_t length = is_first_version ? load<std::uint16_t>(&bytes[length_at], std::endian::little)
                                              : load<std::uint32_t>(&bytes[length_at], std::endian::little);
  if (length > bytes.size() - begin) source_.fail("the file is cut short in its header");
  const std::string_view header = bytes.substr(begin, length);
  data_begin_ = begin + length;

  const std::string_view type = after_key(source_, header, "descr").substr(1);
  type_ = type.substr(0, type.find_first_of("'\""));
  is_fortran_order = after_key(source_, header, "fortran_order").starts_with("True");
  std::string_view sizes = after_key(source_, header, "shape");
  sizes = sizes.substr(0, sizes.find(')'));
  for (std::size_t at = 0; (at = sizes.find_first_not_of("(, L", at)) != sizes.npos;) {
    const auto [stop, error] = std::from_chars(sizes.data() + at, sizes.data() + sizes.size(),
                                               shape.emplace_back(), std::chars_format::fixed);
    if (error != std::errc() || !(shape.back() >= 0) || shape.back() != std::floor(shape.back()))
      source_.fail("the file is damaged: its shape is '{}'", excerpt(sizes));
    count_ *= shape.back();
    at = stop - sizes.data();
  }
}

BinaryArray NumpyArray::type_of_numbers() const {
  using enum BinaryArray::Kind;
  static const std::map<char, BinaryArray::Kind> kinds = {
      {'i', signed_integer}, {'u', unsigned_integer}, {'b', unsigned_integer}, {'f', real}, {'c', complex}};
  BinaryArray array{.width = 0, .order = type_.starts_with('>') ? std::endian::big : std::endian::little};
  if (type_.size() > 2 && kinds.contains(type_[1])) {
    array.kind = kinds.at(type_[1]);
    std::from_chars(type_.data() + 2, type_.data() + type_.size(), array.width);
  }
  return array;
}

double NumpyArray::declared_bytes() const {
  const BinaryArray array = type_of_numbers();
  const double bytes = static_cast<double>(data_begin_) + count_ * static_cast<double>(array.width);
  return array.is_readable() && std::isfinite(bytes) ? bytes : 0;
}

BinaryArray NumpyArray::numbers(double max_numbers) const {
  if (type_.starts_with("|O")) {
    source_.fail(
        "it holds a pickled object, which could run code and is never read; save a sparse matrix with "
        "scipy.sparse.save_npz");
  }
  BinaryArray array = type_of_numbers();
  if (!array.is_readable()) {
    source_.fail("its type '{}' is not read; save integers, float32, float64, complex64 or complex128",
                 excerpt(type_));
  }
  if (unpack_ && count_ <= max_numbers)
    source_.unpacked->limit.allow_for_array(source_.name, declared_bytes());
  const std::string_view whole = unpack_ ? unpack_() : source_.bytes;
  array.bytes = whole.substr(std::min(whole.size(), data_begin_));
  if (count_ * static_cast<double>(array.width) != static_cast<double>(array.bytes.size())) {
    source_.fail("the file is damaged or cut short: its header promises {} numbers, and it holds {}", count_,
                 array.size());
  }
  return array;
}

std::string NumpyArray::text() const {
  std::string letters(source_.bytes.substr(data_begin_));
  std::erase(letters, '\0');
  return letters;
}

bool is_numpy(std::string_view bytes) { return bytes.starts_with(numpy_magic); }

bool has_whole_numpy_header(std::string_view start) {
  return is_numpy(start) && start.find('\n', start.find('}')) != start.npos;
}

void expect_numpy_array(const Source& packed, std::string_view start) {
  if (!has_whole_numpy_header(start)) return;
  const NumpyArray array(Member{{packed.name, start, packed.unpacked}});
  packed.unpacked->limit.allow_for_array(packed.name, array.declared_bytes());
}

Variable numpy_variable(const Member& member) {
  const NumpyArray array(member);
  const auto size = [&](std::size_t axis) { return axis < array.shape.size() ? array.shape[axis] : 1; };
  const double rows = size(0), columns = size(1);
  Variable variable = variable_of_size("A", rows, columns, [=, source = member.source] {
    if (array.shape.size() > 2) source.fail("the array has {} axes, and a matrix has 2", array.shape.size());
    return dense_triplets(source.name, rows, columns,
                          array.is_fortran_order ? StorageOrder::columns : StorageOrder::rows,
                          {array.numbers()});
  });
  variable.format = "NumPy";
  return variable;
}

}  // namespace splitlab
