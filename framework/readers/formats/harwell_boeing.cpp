// Reads Harwell-Boeing files, as defined in Duff, Grimes and Lewis, Users' guide for the Harwell-Boeing
// sparse matrix collection. A Rutherford-Boeing file is the same without right-hand sides.
#include "readers/formats/formats.hpp"
#include "readers/formats/fortran_format.hpp"

namespace splitlab {
namespace {

/// Returns a cursor at the second line. The first line is a title, which may be blank.
NumberLines after_title(std::string_view text, const std::string& name) {
  NumberLines lines(text, name);
  lines.rest_of_line();
  lines.skip_blank_lines();
  return lines;
}

/// The outermost bracketed groups of a line, each of which is one Fortran format.
std::vector<std::string_view> outermost_brackets(std::string_view line) {
  std::vector<std::string_view> groups;
  for (std::size_t k = 0, begin = 0, depth = 0; k < line.size(); ++k) {
    if (line[k] == '(' && depth++ == 0) begin = k;
    if (line[k] != ')' || depth == 0) continue;
    if (--depth == 0) groups.push_back(line.substr(begin, k + 1 - begin));
  }
  return groups;
}

/// One file. The constructor parses the header, and matrix() and rhs() read the numbers.
class HarwellBoeing {
 public:
  explicit HarwellBoeing(const Source& source) : body_(after_title(source.bytes, source.name)) {
    constexpr int counts_before_rhs = 4;
    for (int k = 0; k < counts_before_rhs; ++k) body_.field();
    const bool has_rhs = !body_.line_ended() && count("number of lines") > 0;
    next_line();
    type_ = lower_case(body_.field());
    location_ = body_.place();
    rows = count("number of rows");
    columns = count("number of columns");
    entries_ = count("number of entries");
    if (type_[2] == 'e') body_.fail("the matrix is a list of finite elements; assemble it first");
    if (type_[0] == 'q') body_.fail("the matrix's values are kept in another file");
    if (has_symmetry() && rows != columns)
      body_.fail("a matrix with a symmetry must be square, but this is {} x {}", rows, columns);
    next_line();
    for (const std::string_view format : outermost_brackets(body_.rest_of_line()))
      formats_.emplace_back(format, body_);
    if (formats_.size() < (is_pattern() ? 2U : 3U) + (has_rhs ? 1 : 0)) body_.fail("the line lacks a format");
    if (has_rhs) read_rhs_header();
  }

  Triplets matrix() const {
    NumberLines lines = body_;
    Triplets triplets = read_matrix_at(lines);
    triplets.symmetry = type_[1] == 's'   ? Symmetry::symmetric
                        : type_[1] == 'h' ? Symmetry::hermitian
                        : type_[1] == 'z' ? Symmetry::skew
                                          : Symmetry::general;
    return triplets;
  }

  Triplets rhs() const {
    NumberLines lines = body_;
    read_matrix_at(lines);
    if (rhs_is_sparse_) return read_columns(lines, rhs_count, rhs_entries_, &formats_.back(), false);
    const std::vector<double> values =
        read_fortran_numbers(lines, formats_.back(), numbers_per_value() * rows * rhs_count, "value");
    Triplets triplets(location_, {rows, rhs_count, is_complex(), true}, rows * rhs_count);
    for (std::int64_t k = 0; k < std::int64_t{triplets.rows} * triplets.columns; ++k)
      triplets.add(k % triplets.rows, k / triplets.rows, value_in(values, k));
    return triplets;
  }

  double rows = 0;
  double columns = 0;
  double rhs_count = 0;

 private:
  bool is_complex() const { return type_[0] == 'c'; }
  bool is_pattern() const { return type_[0] == 'p'; }
  bool has_symmetry() const { return type_[1] != 'u' && type_[1] != 'r'; }
  /// How many numbers in the file make one value.
  double numbers_per_value() const { return is_complex() ? 2 : 1; }
  double count(std::string_view what) { return checked_count(body_.count(what), what, body_); }

  void next_line() {
    body_.rest_of_line();
    if (!body_.skip_blank_lines()) body_.fail("the file is cut short in its header");
  }

  void read_rhs_header() {
    next_line();
    // The type has up to three letters, as in FGX. Those for a starting guess and a solution may follow
    // blanks.
    std::string letters;
    for (NumberLines ahead = body_; !ahead.line_ended(); body_ = ahead) {
      const std::string field = lower_case(ahead.field());
      if (field.find_first_of("0123456789") != field.npos) break;
      letters += field;
    }
    rhs_is_sparse_ = letters.starts_with('m');
    rhs_count = count("number of right-hand sides");
    if (rhs_is_sparse_) rhs_entries_ = count("number of their entries");
  }

  Triplets::Number value_in(const std::vector<double>& values, std::size_t k) const {
    return is_complex() ? Triplets::Number(values[2 * k], values[2 * k + 1]) : values[k];
  }

  Triplets read_matrix_at(NumberLines& lines) const {
    return read_columns(lines, columns, entries_, is_pattern() ? nullptr : &formats_[2], has_symmetry());
  }

  /// Reads a matrix in compressed columns: the pointers, the row indices and, unless `value_format` is null,
  /// the values. If `mirrored`, the other triangle is added.
  Triplets read_columns(NumberLines& lines, double width, double entries, const FortranFormat* value_format,
                        bool mirrored) const {
    Triplets triplets(location_, {rows, width, is_complex()},
                      (mirrored ? 2 : 1) * std::min(entries, static_cast<double>(lines.bytes_left())));
    const std::vector<double> starts = read_fortran_numbers(lines, formats_[0], width + 1, "pointer");
    if (starts.front() != 1 || starts.back() != entries + 1 || !std::ranges::is_sorted(starts))
      lines.fail("the column pointers do not rise from 1 to {}", entries + 1);
    std::vector<double> indices = read_fortran_numbers(lines, formats_[1], entries, "row index");
    for (double& index : indices) index = checked_index(index, "row index", triplets.rows, lines);
    std::vector<double> values(value_format != nullptr ? 0 : indices.size(), 1);
    if (value_format != nullptr)
      values = read_fortran_numbers(lines, *value_format, numbers_per_value() * entries, "value");

    bool has_lower = false, has_upper = false;
    std::int64_t column = 0;
    for (std::size_t k = 0; k < indices.size(); ++k) {
      while (starts[column + 1] <= static_cast<double>(k + 1)) ++column;
      const auto row = static_cast<std::int64_t>(indices[k]);
      const Triplets::Number value = value_in(values, k);
      triplets.add(row, column, value);
      if (!mirrored || row == column) continue;
      (row > column ? has_lower : has_upper) = true;
      triplets.add(column, row, type_[1] == 'z' ? -value : type_[1] == 'h' ? std::conj(value) : value);
    }
    if (has_lower && has_upper)
      throw InputError("{}: the type '{}' stores one triangle, but both hold entries", location_, type_);
    return triplets;
  }

  NumberLines body_;
  std::string location_;
  /// The matrix type, such as `rsa`. Its letters give the kind of values, the symmetry, and whether it is
  /// assembled.
  std::string type_;
  double entries_ = 0;
  std::vector<FortranFormat> formats_;
  bool rhs_is_sparse_ = false;
  double rhs_entries_ = 0;
};

}  // namespace

bool is_harwell_boeing(std::string_view text) {
  NumberLines lines = after_title(text, "");
  lines.rest_of_line();
  lines.skip_blank_lines();
  const std::string type = lower_case(lines.field().substr(0, 4));
  const auto among = [&](std::size_t k, std::string_view letters) {
    return letters.find(type[k]) != letters.npos;
  };
  if (type.size() != 3 || !among(0, "rcpiq") || !among(1, "suhzr") || !among(2, "ae")) return false;
  return lines.field().find_first_of("0123456789") != std::string_view::npos;
}

Variables harwell_boeing_variables(const Source& source) {
  const HarwellBoeing file(source);
  Variables variables = {variable_of_size("A", file.rows, file.columns, [file] { return file.matrix(); })};
  if (file.rhs_count > 0) {
    variables[0].is_main = true;
    variables[0].rhs = "b";
    variables.push_back(variable_of_size("b", file.rows, file.rhs_count, [file] { return file.rhs(); }));
  }
  return variables;
}

}  // namespace splitlab
