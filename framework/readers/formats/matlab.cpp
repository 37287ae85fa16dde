// MAT files of versions 5 to 7: tagged elements, each of which may be compressed. They are not left to
// matio, which returns uninitialised values, and no error, from a file that is cut short.
#include <map>
#include <optional>

#include "readers/formats/binary_array.hpp"
#include "readers/formats/formats.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

constexpr std::size_t mat_header_bytes = 128, mat_version_at = 124, mat_endian_at = 126;

/// By the number of their type in the file; none if that is not numeric.
std::optional<BinaryArray> matlab_numbers(std::uint32_t type, std::string_view bytes, std::endian order) {
  using Kind = BinaryArray::Kind;
  static const std::map<std::uint32_t, std::pair<Kind, std::size_t>> types = {
      {1, {Kind::integer, 1}},  {2, {Kind::natural, 1}}, {3, {Kind::integer, 2}}, {4, {Kind::natural, 2}},
      {5, {Kind::integer, 4}},  {6, {Kind::natural, 4}}, {7, {Kind::real, 4}},    {9, {Kind::real, 8}},
      {12, {Kind::integer, 8}}, {13, {Kind::natural, 8}}};
  const auto found = types.find(type);
  if (found == types.end()) return std::nullopt;
  return BinaryArray{found->second.first, found->second.second, order, bytes};
}

/// A cursor over a sequence of elements.
class MatElements {
 public:
  struct Element {
    std::uint32_t type;
    std::string_view bytes;
  };
  static constexpr std::uint32_t array = 14, compressed = 15;

  MatElements(const Source& source, std::string_view bytes, std::endian order)
      : source_(source), rest_(bytes), order_(order) {}

  bool ended() const { return rest_.empty(); }
  MatElements over(std::string_view bytes) const { return {source_, bytes, order_}; }
  const std::string& file() const { return source_.name; }

  Element next() {
    constexpr std::size_t tag = 8;
    require(rest_.size() >= tag);
    const auto first = load<std::uint32_t>(&rest_[0], order_);
    // Up to four bytes may share the tag, with their count in the type's upper half.
    const bool is_small = first >> 16 != 0;
    const std::size_t size = is_small ? first >> 16 : load<std::uint32_t>(&rest_[4], order_);
    require(size <= (is_small ? 4 : rest_.size() - tag));
    const Element element{first & 0xffff, rest_.substr(is_small ? 4 : tag, size)};
    const std::size_t padded = element.type == compressed ? size : (size + 7) / 8 * 8;
    rest_.remove_prefix(std::min(rest_.size(), is_small ? tag : tag + padded));
    return element;
  }

  BinaryArray numbers() {
    const Element element = next();
    const auto found = matlab_numbers(element.type, element.bytes, order_);
    require(found.has_value());
    return *found;
  }

  BinaryArray indices(std::size_t least) {
    const BinaryArray found = numbers();
    require(found.is_whole() && found.size() >= least);
    return found;
  }

  void require(bool sound) const {
    if (!sound) source_.fail("the MATLAB file is damaged or cut short");
  }

 private:
  Source source_;
  std::string_view rest_;
  std::endian order_;
};

struct MatArray {
  /// `data` stands after the array's name.
  Triplets operator()() const {
    MatElements rest = data;
    const BinaryArray indices = is_sparse ? rest.indices(0) : BinaryArray();
    const BinaryArray starts = is_sparse ? rest.indices(1) : BinaryArray();
    BinaryArray real = rest.numbers();
    // MATLAB tags the bytes of a sparse logical matrix as doubles.
    if (is_sparse && is_logical && real.size() < indices.size())
      real = {BinaryArray::Kind::natural, 1, real.order, real.bytes};
    const BinaryArray imaginary = is_complex ? rest.numbers() : BinaryArray();
    const BinaryValues values{real, is_complex ? &imaginary : nullptr};
    return is_sparse ? compressed_triplets(place, rows, columns, Major::columns, starts, indices, values)
                     : dense_triplets(place, rows, columns, Major::columns, values);
  }

  MatElements data;
  std::string place;
  double rows, columns;
  bool is_sparse, is_complex, is_logical;
};

/// Adds a numeric array of two axes, or those in the fields of a single struct. A field has no name of its
/// own, and comes with its `path`.
void add_mat_array(MatElements array, std::string path, int depth, Variables& variables) {
  constexpr std::int64_t structure = 2, sparse = 5, last_numeric = 15, complex_flag = 0x800,
                         logical_flag = 0x200;
  if (array.ended()) return;
  const std::int64_t flags = array.indices(1).index(0), kind = flags & 0xff;
  if (kind != structure && (kind < sparse || kind > last_numeric)) return;
  const BinaryArray sizes = array.indices(2);
  const double rows = sizes.value(0).real(), columns = sizes.value(1).real();
  path += array.next().bytes;
  if (sizes.size() > 2 || path.empty() || rows == 0 || columns == 0) return;
  if (kind != structure) {
    const bool is_logical = (flags & logical_flag) != 0;
    // Octave gives a sparse logical matrix the class of a dense one, which has only one more element.
    MatElements after_one = array;
    after_one.next();
    const bool is_sparse = kind == sparse || (is_logical && !after_one.ended());
    variables.push_back(variable_of_size(path, rows, columns,
                                         MatArray{array, place_of_variable(array.file(), path), rows, columns,
                                                  is_sparse, (flags & complex_flag) != 0, is_logical}));
  } else if (rows == 1 && columns == 1 && depth < deepest_struct) {
    const auto width = static_cast<std::size_t>(array.indices(1).index(0));
    for (std::string_view names = array.next().bytes; !names.empty(); names.remove_prefix(width)) {
      array.require(width > 0 && width <= names.size());
      const std::string field(names.substr(0, std::min(width, names.find('\0'))));
      add_mat_array(array.over(array.next().bytes), fmt::format("{}.{}", path, field), depth + 1, variables);
    }
  }
}

Variables tagged_variables(const Source& source, std::endian order) {
  Variables variables;
  for (MatElements file(source, source.bytes.substr(mat_header_bytes), order); !file.ended();) {
    MatElements::Element element = file.next();
    if (element.type == MatElements::compressed)
      element = file.over(source.unpacked->keep(inflated(element.bytes, source.name, source.unpacked->limit)))
                    .next();
    file.require(element.type == MatElements::array);
    add_mat_array(file.over(element.bytes), "", 0, variables);
  }
  return variables;
}

}  // namespace

void mark_collection_problem(Variables& variables) {
  const auto matrix = std::ranges::find(variables, "Problem.A", &Variable::name);
  if (matrix == variables.end()) return;
  matrix->is_main = true;
  if (std::ranges::count(variables, "Problem.b", &Variable::name) > 0) matrix->rhs = "Problem.b";
}

bool is_matlab(std::string_view bytes) {
  if (bytes.starts_with("MATLAB 5.0 MAT") || bytes.starts_with("MATLAB 7.3 MAT")) return true;
  // The text before these four bytes is free.
  using namespace std::string_view_literals;
  const std::string_view mark = bytes.substr(std::min(bytes.size(), mat_version_at), 4);
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv || mark == "\0\2IM"sv;
}

Variables matlab_variables(const Source& source) {
  if (source.bytes.size() < mat_header_bytes) source.fail("the MATLAB file is cut short in its header");
  const auto order = source.bytes[mat_endian_at] == 'I' ? std::endian::little : std::endian::big;
  constexpr std::uint16_t hdf5_version = 0x200;
  Variables variables = load<std::uint16_t>(&source.bytes[mat_version_at], order) == hdf5_version
                            ? matlab_hdf5_variables(source)
                            : tagged_variables(source, order);
  mark_collection_problem(variables);
  return variables;
}

}  // namespace splitlab
