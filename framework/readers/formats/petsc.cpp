// Reads PETSc's binary files, which hold objects one after another, in big-endian order. The file does not
// state the size of its scalars, and may mix real and complex ones, so their type is inferred from where each
// object ends.
#include <optional>

#include "readers/formats/binary_array.hpp"
#include "readers/formats/formats.hpp"

namespace splitlab {
namespace {

constexpr std::int64_t petsc_vector = 1211214, petsc_matrix = 1211216, petsc_index_set = 1211218;

/// The size of the file's integers, 4 or 8 bytes, or 0 if the bytes do not begin with a matrix or a vector.
std::size_t petsc_integer_width(std::string_view bytes) {
  for (const std::size_t width : {4, 8}) {
    const BinaryArray head{BinaryArray::Kind::signed_integer, width, std::endian::big, bytes};
    if (head.size() > 0 && (head.index(0) == petsc_matrix || head.index(0) == petsc_vector)) return width;
  }
  return 0;
}

/// Converts a sparse matrix, which PETSc stores as the lengths of its rows, the column indices and the
/// values.
Triplets petsc_rows(const std::string& location, double columns, const BinaryArray& lengths,
                    const BinaryArray& indices, const BinaryArray& values) {
  double total = 0;
  for (std::size_t i = 0; i < lengths.size(); ++i)
    total += lengths.index(i) < 0 ? HUGE_VAL : lengths.value(i).real();
  if (total != static_cast<double>(indices.size()))
    throw InputError("{}: the file is damaged: its rows' lengths do not sum to its {} entries", location,
                     indices.size());
  Triplets triplets(location,
                    {static_cast<double>(lengths.size()), columns, values.kind == BinaryArray::Kind::complex},
                    total);
  for (std::int64_t row = 0, k = 0; row < triplets.rows; ++row) {
    for (const std::int64_t end = k + lengths.index(row); k < end; ++k)
      triplets.add(row, indices.index(k), values.value(k));
  }
  return triplets;
}

/// An attempt to parse the file on the assumption that its real numbers have `real_width` bytes.
class PetscParser {
 public:
  PetscParser(const Source& source, std::size_t real_width)
      : name_(source.name),
        rest_(source.bytes),
        integers_{BinaryArray::Kind::signed_integer, petsc_integer_width(source.bytes), std::endian::big},
        real_width_(real_width) {}

  /// Lists the variables. The result is empty unless the objects fill the file exactly.
  std::optional<Variables> read() && {
    while (fits_ && !rest_.empty()) {
      const double kind = read_integer();
      if (kind == petsc_matrix) {
        add_matrix();
      } else if (kind == petsc_vector) {
        add_vector();
      } else if (kind == petsc_index_set) {
        read_numbers(integers_, read_integer());
      } else {
        fits_ = false;
      }
    }
    // A single-precision complex number is as wide as a double. Without real scalars to show single
    // precision, the file is far more likely to hold doubles.
    fits_ = fits_ && (has_real_ || real_width_ == sizeof(double));
    return fits_ ? std::optional(std::move(variables_)) : std::nullopt;
  }

 private:
  /// Consumes `count` numbers of the given type, or clears `fits_` if the file is too short.
  BinaryArray read_numbers(BinaryArray type, double count) {
    const double size = count * static_cast<double>(type.width);
    fits_ = fits_ && size >= 0 && size <= static_cast<double>(rest_.size());
    if (fits_) type.bytes = rest_.substr(0, static_cast<std::size_t>(size));
    rest_.remove_prefix(type.bytes.size());
    return type;
  }

  bool object_begins_at(std::size_t offset) const {
    BinaryArray head = integers_;
    head.bytes = rest_.substr(offset);
    if (head.size() == 0) return false;
    return head.index(0) == petsc_matrix || head.index(0) == petsc_vector || head.index(0) == petsc_index_set;
  }

  /// Reads the values of an object, as real or as complex numbers. The right type is the one after which
  /// another object, or the end of the file, follows.
  BinaryArray read_scalars(double count) {
    const BinaryArray real{BinaryArray::Kind::real, real_width_, std::endian::big},
        complex{BinaryArray::Kind::complex, 2 * real_width_, std::endian::big};
    if (count == 0) return real;
    for (const BinaryArray& type : {real, complex}) {
      const double size = count * static_cast<double>(type.width);
      if (size < 0 || size > static_cast<double>(rest_.size())) break;
      const auto end = static_cast<std::size_t>(size);
      if (end == rest_.size() ? type.width < least_final_width_ : !object_begins_at(end)) continue;
      least_final_width_ = type.width;
      has_real_ = has_real_ || type.kind == real.kind;
      return read_numbers(type, count);
    }
    fits_ = false;
    return real;
  }

  double read_integer() {
    const BinaryArray one = read_numbers(integers_, 1);
    return fits_ ? one.value(0).real() : 0;
  }

  static std::string numbered(const std::string& stem, int& count) {
    return ++count == 1 ? stem : stem + std::to_string(count);
  }

  void add_dense(std::string name, double rows, double columns) {
    variables_.push_back(
        variable_of_size(std::move(name), rows, columns,
                         [rows, columns, location = name_, values = read_scalars(rows * columns)] {
                           return dense_triplets(location, rows, columns, StorageOrder::rows, {values});
                         }));
  }

  void add_matrix() {
    const double rows = read_integer(), columns = read_integer(), entries = read_integer();
    constexpr double dense_mark = -1;
    follows_matrix_ = true;
    if (entries == dense_mark) return add_dense(numbered("A", matrices_), rows, columns);
    const BinaryArray lengths = read_numbers(integers_, rows), indices = read_numbers(integers_, entries),
                      values = read_scalars(entries);
    variables_.push_back(variable_of_size(numbered("A", matrices_), rows, columns, [=, location = name_] {
      return petsc_rows(location, columns, lengths, indices, values);
    }));
  }

  void add_vector() {
    const std::string name = numbered("b", vectors_);
    if (std::exchange(follows_matrix_, false)) variables_.back().rhs = name;
    add_dense(name, read_integer(), 1);
  }

  std::string name_;
  std::string_view rest_;
  BinaryArray integers_;
  std::size_t real_width_;
  /// The narrowest scalars allowed in the last object. Otherwise a file that is truncated at the right point
  /// would pass for one whose last object has narrower scalars.
  std::size_t least_final_width_ = sizeof(double);
  Variables variables_;
  bool fits_ = true;
  bool has_real_ = false;
  bool follows_matrix_ = false;
  int matrices_ = 0;
  int vectors_ = 0;
};

}  // namespace

bool is_petsc(std::string_view bytes) { return petsc_integer_width(bytes) != 0; }

Variables petsc_variables(const Source& source) {
  // Single precision is tried first, because scalars that are too wide can swallow a whole object and still
  // end where another begins.
  for (const std::size_t real_width : {sizeof(float), sizeof(double)}) {
    if (auto variables = PetscParser(source, real_width).read()) return *std::move(variables);
  }
  source.fail(
      "the PETSc binary file is damaged or cut short: its sizes do not fit its length. A lone object of "
      "single precision looks the same; write a vector after it");
}

}  // namespace splitlab
