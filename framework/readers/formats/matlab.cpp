// MAT files of versions 5 to 7: tagged elements, each of which may be compressed. They are not left to
// matio, which returns uninitialised values, and no error, from a file that is cut short.
#include <map>
#include <optional>

#include "readers/formats/binary_array.hpp"
#include "readers/formats/formats.hpp"
#include "readers/formats/matlab.hpp"

namespace splitlab {
namespace {

constexpr std::size_t mat_header_bytes = 128, mat_version_at = 124, mat_endian_at = 126, mat_tag_bytes = 8;

std::size_t padded(std::size_t size) { return (size + 7) / 8 * 8; }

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
  std::size_t bytes_left() const { return rest_.size(); }

  Element next() {
    constexpr std::size_t tag = mat_tag_bytes;
    require(rest_.size() >= tag);
    const auto first = load<std::uint32_t>(&rest_[0], order_);
    // Up to four bytes may share the tag, with their count in the type's upper half.
    const bool is_small = first >> 16 != 0;
    const std::size_t size = is_small ? first >> 16 : load<std::uint32_t>(&rest_[4], order_);
    require(size <= (is_small ? 4 : rest_.size() - tag));
    const Element element{first & 0xffff, rest_.substr(is_small ? 4 : tag, size)};
    rest_.remove_prefix(std::min(rest_.size(), is_small ? tag : tag + padded(size)));
    return element;
  }

  BinaryArray numbers() {
    using enum BinaryArray::Kind;
    static const std::map<std::uint32_t, BinaryArray> numeric_types = {
        {1, {integer, 1}}, {2, {natural, 1}}, {3, {integer, 2}}, {4, {natural, 2}},  {5, {integer, 4}},
        {6, {natural, 4}}, {7, {real, 4}},    {9, {real, 8}},    {12, {integer, 8}}, {13, {natural, 8}}};
    const Element element = next();
    const auto type = numeric_types.find(element.type);
    require(type != numeric_types.end());
    return {type->second.kind, type->second.width, order_, element.bytes};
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
  Triplets operator()() const {
    MatElements rest = file.over(data());
    // Octave gives a sparse logical matrix the class of a dense one, which has only one element here.
    MatElements after_one = rest;
    after_one.next();
    const bool is_sparse = has_sparse_class || (is_logical && !after_one.ended());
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

  MatElements file;
  /// Gives what follows the array's name.
  std::function<std::string_view()> data;
  std::string place;
  double rows, columns;
  bool has_sparse_class, is_complex, is_logical;
};

/// One variable of the file, with its tag. A compressed one is unpacked only as far as it is looked at.
class MatStream {
 public:
  MatStream(const Source& source, std::string_view bytes, bool is_compressed)
      : source_(source), bytes_(bytes) {
    if (is_compressed) inflater_.emplace(bytes, source.name);
  }

  /// Up to `count` bytes from `offset`, which must not be before that of the last call. They last until the
  /// next.
  std::string_view window(std::size_t offset, std::size_t count) {
    if (!inflater_) return bytes_.substr(std::min(offset, bytes_.size()), count);
    const std::size_t passed = offset - window_offset_;
    if (passed > window_.size()) inflater_->skip(passed - window_.size());
    window_.erase(0, passed);
    window_offset_ = offset;
    if (window_.size() < count) window_ += inflater_->read(count - window_.size());
    return std::string_view(window_).substr(0, count);
  }

  /// A function that gives bytes that stay valid. They may be unpacked freely up to `expected_bytes`, the
  /// most that the array's shape accounts for.
  std::function<std::string_view()> on_demand(std::size_t offset, std::size_t count,
                                              double expected_bytes) const {
    if (!inflater_) return [part = bytes_.substr(std::min(offset, bytes_.size()), count)] { return part; };
    return [=, source = source_, packed = bytes_, length = length] {
      source.unpacked->limit.expect_array(source.name, std::min(static_cast<double>(count), expected_bytes));
      source.unpacked->limit.admit(source.name, static_cast<double>(count));
      Inflater inflater(packed, source.name);
      inflater.skip(offset);
      const std::string_view part = source.unpacked->keep(inflater.read(count));
      // The checksum comes at the end.
      inflater.skip(length - std::min(length, offset + count) + mat_tag_bytes);
      return part;
    };
  }

  /// Call before looking past the start of a struct, all of which is then unpacked, though not kept.
  void admit_all() const {
    if (!inflater_) return;
    source_.unpacked->limit.expect_array(source_.name, static_cast<double>(length));
    source_.unpacked->limit.admit(source_.name, static_cast<double>(length));
  }

  bool is_compressed() const { return inflater_.has_value(); }

  /// As its tag declares it.
  std::size_t length = 0;

 private:
  const Source& source_;
  std::string_view bytes_;
  std::optional<Inflater> inflater_;
  std::string window_;
  std::size_t window_offset_ = 0;
};

/// Lists the numeric arrays of two axes in a file, also those in the fields of a single struct.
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
      const std::size_t length = walk(stream, 0, "", 0),
                        stored = is_compressed ? mat_tag_bytes + packed_size : length;
      elements_.require(stored <= rest.size());
      rest.remove_prefix(std::min(rest.size(), is_compressed ? stored : padded(stored)));
    }
    return std::move(workspace_).variables();
  }

 private:
  static constexpr std::int64_t cell = 1, structure = 2, characters = 4, sparse = 5, last_numeric = 15,
                                complex_flag = 0x800, logical_flag = 0x200;

  /// What precedes an array's data. The offsets count from the start of its stream.
  struct Head {
    std::int64_t flags = 0;
    double rows = 0, columns = 0;
    bool has_two_axes = false;
    std::string name;
    std::size_t data = 0, end = 0;

    std::int64_t kind() const { return flags & 0xff; }
  };

  Head head_at(MatStream& stream, std::size_t offset) const {
    const std::string_view start = stream.window(offset, array_header_bytes);
    elements_.require(start.size() >= mat_tag_bytes &&
                      load<std::uint32_t>(&start[0], order_) == MatElements::array);
    const std::size_t size = load<std::uint32_t>(&start[4], order_);
    Head head{.end = offset + mat_tag_bytes + size};
    const std::string_view content = start.substr(mat_tag_bytes, size);
    MatElements parts = elements_.over(content);
    if (size > 0) head.flags = parts.indices(1).index(0);
    // Objects and functions are laid out in other ways.
    if (head.kind() < cell || head.kind() > last_numeric) return head;
    const BinaryArray sizes = parts.indices(2);
    head.rows = sizes.value(0).real();
    head.columns = sizes.value(1).real();
    head.has_two_axes = sizes.size() == 2;
    head.name = parts.next().bytes;
    head.data = offset + mat_tag_bytes + content.size() - parts.bytes_left();
    return head;
  }

  /// Offers what the array at `offset` holds, and returns where it ends. A field has no name of its own and
  /// comes with its `path`; what has neither is not offered.
  std::size_t walk(MatStream& stream, std::size_t offset, std::string path, int depth) {
    const Head head = head_at(stream, offset);
    if (depth == 0) {
      stream.length = head.end;
      path = head.name;
      workspace_.begin_variable(path);
    }
    const bool is_offered = !path.empty() && head.has_two_axes && head.rows != 0 && head.columns != 0;
    if (head.kind() >= sparse && head.kind() <= last_numeric && is_offered) offer(stream, head, path);
    // Octave counts 4 bytes too many for a few characters in several rows, and so for whatever holds them.
    constexpr std::size_t miscounted = mat_tag_bytes + 4;
    if (head.kind() == characters && is_from_octave_ && head.end == head.data + miscounted)
      return head.end - 4;
    const bool offers_fields = head.kind() == structure && is_offered && head.rows == 1 &&
                               head.columns == 1 && depth < deepest_struct;
    constexpr int deepest_walk = 32;
    const bool may_be_miscounted = is_from_octave_ && (head.kind() == cell || head.kind() == structure) &&
                                   depth < deepest_walk && (depth > 0 || !stream.is_compressed());
    if (!offers_fields && !may_be_miscounted) return head.end;
    if (depth == 0) stream.admit_all();
    return walk_children(stream, head, offers_fields ? path : "", depth);
  }

  std::size_t walk_children(MatStream& stream, const Head& head, const std::string& path, int depth) {
    std::size_t offset = head.data, end = head.end;
    const Names fields = head.kind() == structure ? field_names(stream, offset) : Names();
    for (std::size_t k = 0; offset < end; ++k) {
      const std::size_t declared_end = head_at(stream, offset).end;
      elements_.require(declared_end <= end);
      const bool is_named = !path.empty() && k < fields.size();
      const std::size_t true_end = walk(stream, offset, is_named ? path + '.' + fields[k] : "", depth + 1);
      end -= declared_end - true_end;
      offset = padded(true_end);
    }
    return end;
  }

  /// Moves `offset` from a struct's data to its first field.
  Names field_names(MatStream& stream, std::size_t& offset) const {
    constexpr std::size_t most_bytes = 1 << 24;
    std::string_view start = stream.window(offset, 3 * mat_tag_bytes);
    MatElements parts = elements_.over(start);
    const auto width = static_cast<std::size_t>(parts.indices(1).index(0));
    offset += start.size() - parts.bytes_left();
    start = stream.window(offset, mat_tag_bytes);
    elements_.require(start.size() == mat_tag_bytes);
    const bool is_small = load<std::uint32_t>(&start[0], order_) >> 16 != 0;
    const std::size_t size = mat_tag_bytes + (is_small ? 0 : padded(load<std::uint32_t>(&start[4], order_)));
    elements_.require(size <= most_bytes);
    Names fields;
    for (std::string_view names = elements_.over(stream.window(offset, size)).next().bytes; !names.empty();
         names.remove_prefix(width)) {
      elements_.require(width > 0 && width <= names.size());
      fields.emplace_back(names.substr(0, std::min(width, names.find('\0'))));
    }
    offset += size;
    return fields;
  }

  void offer(const MatStream& stream, const Head& head, const std::string& path) {
    // A sparse complex entry takes 8 bytes for its row and 16 for its value.
    const double expected_bytes = 24 * head.rows * head.columns + 8 * head.columns + array_header_bytes;
    workspace_.add(variable_of_size(
        path, head.rows, head.columns,
        MatArray{elements_, stream.on_demand(head.data, head.end - head.data, std::max(expected_bytes, 0.0)),
                 place_of_variable(source_.name, path), head.rows, head.columns, head.kind() == sparse,
                 (head.flags & complex_flag) != 0, (head.flags & logical_flag) != 0}));
  }

  const Source& source_;
  std::endian order_;
  /// An empty sequence, from which the others are made.
  MatElements elements_;
  bool is_from_octave_;
  SavedWorkspace workspace_;
};

}  // namespace

void SavedWorkspace::begin_variable(const std::string& name) {
  if (const auto earlier = latest_.find(name); earlier != latest_.end()) saved_[earlier->second].clear();
  latest_[name] = saved_.size();
  saved_.emplace_back();
}

Variables SavedWorkspace::variables() && {
  Variables all;
  for (Variables& group : saved_) std::ranges::move(group, std::back_inserter(all));
  return all;
}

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
