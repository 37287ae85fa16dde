// PETSc's binary viewer writes objects one after another, big-endian. Nothing in the file says how wide its
// scalars are, so that is found from the length.
#include <optional>

#include "numerics/io/formats/binary_array.hpp"
#include "numerics/io/formats/formats.hpp"

namespace splitlab {
namespace {

constexpr std::int64_t petsc_vector = 1211214, petsc_matrix = 1211216, petsc_index_set = 1211218;

/// 4 or 8 bytes, or 0 if no matrix or vector begins here.
std::size_t petsc_integer_width(std::string_view bytes) {
  for (const std::size_t width : {4, 8}) {
    const BinaryArray head{BinaryArray::Kind::integer, width, std::endian::big, bytes};
    if (head.size() > 0 && (head.index(0) == petsc_matrix || head.index(0) == petsc_vector)) return width;
  }
  return 0;
}

Triplets petsc_rows(const std::string& place, double columns, const BinaryArray& lengths,
                    const BinaryArray& indices, const BinaryArray& values) {
  std::vector<std::int64_t> sums(lengths.size() + 1);
  // Whatever is negative or too long makes the sums fall, which is refused.
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const bool fits = static_cast<std::size_t>(lengths.index(i)) <= indices.size() - sums[i];
    sums[i + 1] = fits ? sums[i] + lengths.index(i) : -1;
    if (!fits) break;
  }
  if (sums.back() != static_cast<std::int64_t>(indices.size()))
    throw InputError("{}: the file is damaged: its rows' lengths do not sum to its {} entries", place,
                     indices.size());
  const BinaryArray starts{
      .kind = BinaryArray::Kind::integer,
      .bytes = {reinterpret_cast<const char*>(sums.data()), sums.size() * sizeof(sums[0])}};
  return compressed_triplets(place, static_cast<double>(lengths.size()), columns, Major::rows, starts,
                             indices, {values});
}

/// One way to read a file: with scalars of a given kind.
class PetscObjects {
 public:
  PetscObjects(const Source& source, BinaryArray::Kind kind, std::size_t width)
      : name_(source.name),
        rest_(source.bytes),
        integers_{BinaryArray::Kind::integer, petsc_integer_width(source.bytes), std::endian::big},
        scalars_{kind, width, std::endian::big} {}

  /// None unless the objects fill the file exactly.
  std::optional<Variables> read() && {
    while (fits_ && !rest_.empty()) {
      const std::int64_t kind = integer();
      if (kind == petsc_matrix) {
        add_matrix();
      } else if (kind == petsc_vector) {
        add_vector();
      } else if (kind == petsc_index_set) {
        take(integers_, static_cast<double>(integer()));
      } else {
        fits_ = false;
      }
    }
    return fits_ ? std::optional(std::move(variables_)) : std::nullopt;
  }

 private:
  BinaryArray take(BinaryArray type, double count) {
    const double size = count * static_cast<double>(type.width);
    fits_ = fits_ && size >= 0 && size <= static_cast<double>(rest_.size());
    if (fits_) type.bytes = rest_.substr(0, static_cast<std::size_t>(size));
    rest_.remove_prefix(type.bytes.size());
    return type;
  }

  std::int64_t integer() {
    const BinaryArray one = take(integers_, 1);
    return fits_ ? one.index(0) : 0;
  }

  static std::string numbered(const std::string& stem, int& count) {
    return ++count == 1 ? stem : stem + std::to_string(count);
  }

  void add_dense(std::string name, double rows, double columns) {
    variables_.push_back(
        variable_of_size(std::move(name), rows, columns,
                         [rows, columns, place = name_, values = take(scalars_, rows * columns)] {
                           return dense_triplets(place, rows, columns, Major::rows, {values});
                         }));
  }

  void add_matrix() {
    const auto rows = static_cast<double>(integer()), columns = static_cast<double>(integer()),
               entries = static_cast<double>(integer());
    constexpr double dense_mark = -1;
    follows_matrix_ = true;
    if (entries == dense_mark) return add_dense(numbered("A", matrices_), rows, columns);
    const BinaryArray lengths = take(integers_, rows), indices = take(integers_, entries),
                      values = take(scalars_, entries);
    variables_.push_back(variable_of_size(numbered("A", matrices_), rows, columns, [=, place = name_] {
      return petsc_rows(place, columns, lengths, indices, values);
    }));
  }

  void add_vector() {
    const std::string name = numbered("b", vectors_);
    if (std::exchange(follows_matrix_, false)) variables_.back().rhs = name;
    add_dense(name, static_cast<double>(integer()), 1);
  }

  std::string name_;
  std::string_view rest_;
  BinaryArray integers_;
  BinaryArray scalars_;
  Variables variables_;
  bool fits_ = true;
  bool follows_matrix_ = false;
  int matrices_ = 0;
  int vectors_ = 0;
};

}  // namespace

bool is_petsc(std::string_view bytes) { return petsc_integer_width(bytes) != 0; }

Variables petsc_variables(const Source& source) {
  // Single precision is left out: a file of doubles that is cut in the right place would pass for it.
  if (auto real = PetscObjects(source, BinaryArray::Kind::real, 8).read()) return *std::move(real);
  if (auto complex = PetscObjects(source, BinaryArray::Kind::complex, 16).read()) return *std::move(complex);
  source.fail(
      "the PETSc binary file is damaged or cut short: its sizes do not fit its length, with real or complex "
      "numbers of double precision");
}

}  // namespace splitlab
