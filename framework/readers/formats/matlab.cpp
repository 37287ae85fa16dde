// Reads MAT files of versions 5 to 7. Such a file is a sequence of data elements, each with a tag that gives
// its type and length, and each possibly compressed. The library matio is not used, because it returns
// uninitialised values, and no error, from a truncated file.
#include "readers/formats/matlab.hpp"
#include "readers/formats/binary_array.hpp"
#include "readers/formats/formats.hpp"

namespace splitlab {
namespace {

constexpr std::size_t mat_header_bytes = 128, mat_version_at = 124, mat_endian_at = 126, mat_tag_bytes = 8;

/// Rounds a size up to a multiple of 8 bytes, to which data elements are aligned.
std::size_t padded(std::size_t size) { return (size + 7) / 8 * 8; }

/// A cursor over a sequence of data elements.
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
  /// A cursor over other bytes of the same file.
  MatElements cursor_over(std::string_view bytes) const { return {source_, bytes, order_}; }
  std::size_t bytes_left() const { return rest_.size(); }

  Element next() {
    constexpr std::size_t tag = mat_tag_bytes;
    require(rest_.size() >= tag);
    const auto first = load<std::uint32_t>(&rest_[0], order_);
    // In the "small data element" format, up to four bytes of data share the tag, and their count is in the
    // upper half of the type.
    const bool is_small = first >> 16 != 0;
    const std::size_t size = is_small ? first >> 16 : load<std::uint32_t>(&rest_[4], order_);
    require(size <= (is_small ? 4 : rest_.size() - tag));
    const Element element{first & 0xffff, rest_.substr(is_small ? 4 : tag, size)};
    rest_.remove_prefix(std::min(rest_.size(), is_small ? tag : tag + padded(size)));
    return element;
  }

  BinaryArray numbers() {
    using enum BinaryArray::Kind;
    // The keys are the codes of the MAT format, from miINT8 = 1 to miUINT64 = 13.
    static const std::map<std::uint32_t, BinaryArray> numeric_types = {{1, {signed_integer, 1}},
                                                                       {2, {unsigned_integer, 1}},
                                                                       {3, {signed_integer, 2}},
                                                                       {4, {unsigned_integer, 2}},
                                                                       {5, {signed_integer, 4}},
                                                                       {6, {unsigned_integer, 4}},
                                                                       {7, {real, 4}},
                                                                       {9, {real, 8}},
                                                                       {12, {signed_integer, 8}},
                                                                       {13, {unsigned_integer, 8}}};
    const Element element = next();
    const auto type = numeric_types.find(element.type);
    require(type != numeric_types.end());
    return {type->second.kind, type->second.width, order_, element.bytes};
  }

  BinaryArray indices(std::size_t least_count) {
    const BinaryArray found = numbers();
    require(found.holds_integers() && found.size() >= least_count);
    return found;
  }

  void require(bool is_valid) const {
    if (!is_valid) source_.fail("the MATLAB file is damaged or cut short");
  }

 private:
  Source source_;
  std::string_view rest_;
  std::endian order_;
};

/// The bytes of one top-level variable, with its tag. If they are compressed, they are decompressed only as
/// far as they are read.
class MatStream {
 public:
  MatStream(const Source& source, std::string_view bytes, bool is_compressed)
      : source_(source), bytes_(bytes) {
    if (is_compressed) inflater_.emplace(bytes, source.name);
  }

  /// Returns up to `count` bytes from `offset`, which must not be less than in the last call. They are valid
  /// until the next call.
  std::string_view window(std::size_t offset, std::size_t count) {
    if (!inflater_) return bytes_.substr(std::min(offset, bytes_.size()), count);
    const std::size_t passed = offset - window_offset_;
    if (passed > window_.size()) inflater_->skip(passed - window_.size());
    window_.erase(0, passed);
    window_offset_ = offset;
    if (window_.size() < count) window_ += inflater_->read(count - window_.size());
    return std::string_view(window_).substr(0, count);
  }

  /// Returns a function that gives these bytes later, valid for as long as the file is open. The unpacking
  /// limit is raised for them by at most `expected_bytes`, the most that the array's shape can account for.
  std::function<std::string_view()> on_demand(std::size_t offset, std::size_t count,
                                              double expected_bytes) const {
    if (!inflater_) return [part = bytes_.substr(std::min(offset, bytes_.size()), count)] { return part; };
    return [=, source = source_, packed = bytes_, length = length] {
      source.unpacked->limit.allow_for_array(source.name,
                                             std::min(static_cast<double>(count), expected_bytes));
      source.unpacked->limit.count_unpacked(source.name, static_cast<double>(count));
      Inflater inflater(packed, source.name);
      inflater.skip(offset);
      const std::string_view part = source.unpacked->keep(inflater.read(count));
      // The rest of the stream is read too, so that the checksum at its end is verified.
      inflater.skip(length - std::min(length, offset + count) + mat_tag_bytes);
      return part;
    };
  }

  /// Counts the whole variable towards the unpacking limit. It must be called before a struct's fields are
  /// listed, since that decompresses the whole struct, though without keeping it.
  void admit_all() const {
    if (!inflater_) return;
    source_.unpacked->limit.allow_for_array(source_.name, static_cast<double>(length));
    source_.unpacked->limit.count_unpacked(source_.name, static_cast<double>(length));
  }

  bool is_compressed() const { return inflater_.has_value(); }

  /// The length of the variable in bytes, as its tag declares it.
  std::size_t length = 0;

 private:
  const Source& source_;
  std::string_view bytes_;
  std::optional<Inflater> inflater_;
  std::string window_;
  std::size_t window_offset_ = 0;
};

/// Lists the two-dimensional numeric arrays in a file, including those in the fields of a 1 x 1 struct.
class MatLister {
 public:
  MatLister(const Source& source, std::endian order)
      : source_(source),
        order_(order),
        elements_(source, {}, order),
        is_from_octave_(source.bytes.substr(0, mat_version_at).find("Octave") != source.bytes.npos) {}

  Variables list() && {
    for (std::string_view rest = source_.bytes.substr(mat_header_bytes); !rest.empty();) {
      elements_.require(rest.size() >= mat_tag_bytes);
      const bool is_compressed = load<std::uint32_t>(&rest[0], order_) == MatElements::compressed;
      const std::size_t packed_size = load<std::uint32_t>(&rest[4], order_);
      MatStream stream(source_, is_compressed ? rest.substr(mat_tag_bytes, packed_size) : rest,
                       is_compressed);
      const std::size_t length = visit_array(stream, 0, "", 0),
                        stored = is_compressed ? mat_tag_bytes + packed_size : length;
      elements_.require(stored <= rest.size());
      rest.remove_prefix(std::min(rest.size(), is_compressed ? stored : padded(stored)));
    }
    return std::move(workspace_).variables();
  }

 private:
  static constexpr std::int64_t cell = 1, structure = 2, characters = 4, sparse = 5, last_numeric = 15,
                                complex_flag = 0x800, logical_flag = 0x200;

  /// The header of an array. `data` and `end` are the offsets, in its stream, at which its data begins and
  /// ends.
  struct ArrayHeader {
    std::int64_t flags = 0;
    double rows = 0, columns = 0;
    bool has_two_axes = false;
    std::string name;
    std::size_t data = 0, end = 0;

    std::int64_t kind() const { return flags & 0xff; }
  };

  ArrayHeader header_at(MatStream& stream, std::size_t offset) const {
    const std::string_view start = stream.window(offset, array_header_bytes);
    elements_.require(start.size() >= mat_tag_bytes &&
                      load<std::uint32_t>(&start[0], order_) == MatElements::array);
    const std::size_t size = load<std::uint32_t>(&start[4], order_);
    ArrayHeader header{.end = offset + mat_tag_bytes + size};
    const std::string_view content = start.substr(mat_tag_bytes, size);
    MatElements parts = elements_.cursor_over(content);
    if (size > 0) header.flags = parts.indices(1).index(0);
    // Objects and functions are laid out in other ways.
    if (header.kind() < cell || header.kind() > last_numeric) return header;
    const BinaryArray sizes = parts.indices(2);
    header.rows = sizes.value(0).real();
    header.columns = sizes.value(1).real();
    header.has_two_axes = sizes.size() == 2;
    header.name = parts.next().bytes;
    header.data = offset + mat_tag_bytes + content.size() - parts.bytes_left();
    return header;
  }

  /// Lists the array at `offset`, or the arrays inside it, and returns the offset at which it ends. A
  /// struct's field has no name of its own, so its `path` is passed in. An array with neither a name nor a
  /// path is not listed.
  std::size_t visit_array(MatStream& stream, std::size_t offset, std::string path, int depth) {
    const ArrayHeader header = header_at(stream, offset);
    if (depth == 0) {
      stream.length = header.end;
      path = header.name;
      workspace_.begin_variable(path);
    }
    const bool is_listed = !path.empty() && header.has_two_axes && header.rows != 0 && header.columns != 0;
    if (header.kind() >= sparse && header.kind() <= last_numeric && is_listed)
      add_variable(stream, header, path);
    // Octave declares 4 bytes too many for a small character array of several rows, and hence for any cell or
    // struct that contains one.
    constexpr std::size_t bytes_declared_by_octave = mat_tag_bytes + 4;
    if (header.kind() == characters && is_from_octave_ &&
        header.end == header.data + bytes_declared_by_octave)
      return header.end - 4;
    const bool lists_fields = header.kind() == structure && is_listed && header.rows == 1 &&
                              header.columns == 1 && depth < max_struct_depth;
    constexpr int max_visit_depth = 32;
    const bool may_be_miscounted = is_from_octave_ && (header.kind() == cell || header.kind() == structure) &&
                                   depth < max_visit_depth && (depth > 0 || !stream.is_compressed());
    if (!lists_fields && !may_be_miscounted) return header.end;
    if (depth == 0) stream.admit_all();
    return visit_children(stream, header, lists_fields ? path : "", depth);
  }

  /// Visits the fields of a struct or the cells of a cell array, and returns the offset at which the last one
  /// ends.
  std::size_t visit_children(MatStream& stream, const ArrayHeader& header, const std::string& path,
                             int depth) {
    std::size_t offset = header.data, end = header.end;
    const Names fields = header.kind() == structure ? field_names(stream, offset) : Names();
    for (std::size_t k = 0; offset < end; ++k) {
      const std::size_t declared_end = header_at(stream, offset).end;
      elements_.require(declared_end <= end);
      const bool is_named = !path.empty() && k < fields.size();
      const std::size_t true_end =
          visit_array(stream, offset, is_named ? path + '.' + fields[k] : "", depth + 1);
      end -= declared_end - true_end;
      offset = padded(true_end);
    }
    return end;
  }

  /// Reads the names of a struct's fields, and moves `offset` from the start of its data to its first field.
  Names field_names(MatStream& stream, std::size_t& offset) const {
    constexpr std::size_t max_bytes = 1 << 24;
    std::string_view start = stream.window(offset, 3 * mat_tag_bytes);
    MatElements parts = elements_.cursor_over(start);
    const auto width = static_cast<std::size_t>(parts.indices(1).index(0));
    offset += start.size() - parts.bytes_left();
    start = stream.window(offset, mat_tag_bytes);
    elements_.require(start.size() == mat_tag_bytes);
    const bool is_small = load<std::uint32_t>(&start[0], order_) >> 16 != 0;
    const std::size_t size = mat_tag_bytes + (is_small ? 0 : padded(load<std::uint32_t>(&start[4], order_)));
    elements_.require(size <= max_bytes);
    Names fields;
    for (std::string_view names = elements_.cursor_over(stream.window(offset, size)).next().bytes;
         !names.empty(); names.remove_prefix(width)) {
      elements_.require(width > 0 && width <= names.size());
      fields.emplace_back(names.substr(0, std::min(width, names.find('\0'))));
    }
    offset += size;
    return fields;
  }

  /// Reads the numbers of a numeric array. `rest` is at the data elements that follow the array's name.
  static Triplets read_array(MatElements rest, const ArrayHeader& header, const std::string& location) {
    const bool is_complex = (header.flags & complex_flag) != 0,
               is_logical = (header.flags & logical_flag) != 0;
    // Octave gives a sparse logical matrix the class of a dense one. A dense one has only one data element.
    MatElements after_one = rest;
    after_one.next();
    const bool is_sparse = header.kind() == sparse || (is_logical && !after_one.ended());
    const BinaryArray indices = is_sparse ? rest.indices(0) : BinaryArray();
    const BinaryArray starts = is_sparse ? rest.indices(1) : BinaryArray();
    BinaryArray real = rest.numbers();
    // MATLAB tags the bytes of a sparse logical matrix as doubles.
    if (is_sparse && is_logical && real.size() < indices.size())
      real = {BinaryArray::Kind::unsigned_integer, 1, real.order, real.bytes};
    const BinaryArray imaginary = is_complex ? rest.numbers() : BinaryArray();
    const BinaryValues values{real, is_complex ? &imaginary : nullptr};
    if (!is_sparse)
      return dense_triplets(location, header.rows, header.columns, StorageOrder::columns, values);
    return compressed_triplets(location, header.rows, header.columns, StorageOrder::columns, starts, indices,
                               values);
  }

  void add_variable(const MatStream& stream, const ArrayHeader& header, const std::string& path) {
    // A sparse complex entry takes 8 bytes for its row and 16 for its value.
    const double expected_bytes = 24 * header.rows * header.columns + 8 * header.columns + array_header_bytes;
    const auto data = stream.on_demand(header.data, header.end - header.data, std::max(expected_bytes, 0.0));
    const std::string location = location_of_variable(source_.name, path);
    workspace_.add(variable_of_size(path, header.rows, header.columns, [=, file = elements_] {
      return read_array(file.cursor_over(data()), header, location);
    }));
  }

  const Source& source_;
  std::endian order_;
  /// An empty cursor that carries the source and the byte order. The other cursors are made from it.
  MatElements elements_;
  bool is_from_octave_;
  SavedWorkspace workspace_;
};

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
                            : MatLister(source, order).list();
  mark_collection_problem(variables);
  return variables;
}

}  // namespace splitlab
