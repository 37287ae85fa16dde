// Reads the text that PETSc's MatView and VecView write to an ASCII viewer. By default an object begins with
// `Mat Object:` or `Vec Object:` and its type, followed by `row 0: (0, 4.) (1, -1.)` lines or plain numbers.
// In the format ascii_matlab those first lines are comments, and the numbers stand between `NAME = [` and
// `];`.
#include <map>
#include <memory>

#include "readers/formats/fields.hpp"
#include "readers/formats/formats.hpp"
#include "readers/symmetry.hpp"
#include "readers/tables/table_lines.hpp"

namespace splitlab {
namespace {

bool begins_petsc_matrix(std::string_view line) {
  return line.starts_with("Mat Object:") || line.starts_with("Matrix Object:");
}

bool begins_petsc_vector(std::string_view line) {
  return line.starts_with("Vec Object:") || line.starts_with("Vector Object:");
}

/// Returns NAME if the line is `NAME = [`, and otherwise an empty string.
std::string_view assigned_name(std::string_view line) {
  constexpr std::string_view opening = " = [";
  return line.ends_with(opening) ? line.substr(0, line.size() - opening.size()) : "";
}

/// One matrix or vector of the file.
struct PrintedObject {
  struct Entry {
    double row, column;
    Triplets::Number value;
  };

  Triplets read() const {
    Triplets triplets(location, {rows, columns, is_complex, is_dense}, static_cast<double>(entries.size()));
    for (const Entry& entry : entries) {
      // The type sbaij stores the upper triangle, but prints its diagonal blocks whole.
      if (is_upper_triangle && entry.row > entry.column) continue;
      triplets.add(static_cast<std::int64_t>(entry.row), static_cast<std::int64_t>(entry.column),
                   entry.value);
    }
    // A complex matrix is not mirrored, since the view does not say whether it is symmetric or Hermitian.
    if (is_upper_triangle && !is_complex) mirror_triangle(triplets, Symmetry::symmetric);
    return triplets;
  }

  std::string location;
  std::string name;
  bool is_matrix = false;
  bool is_matlab = false;
  bool is_upper_triangle = false;
  bool is_complex = false;
  bool is_dense = true;
  double rows = 0, columns = 0;
  std::vector<Entry> entries;
};

/// Parses the whole file, line by line, and collects its matrices and vectors.
class PetscTextParser {
 public:
  explicit PetscTextParser(const Source& source) : lines_(source.bytes, source.name) {}

  Variables read() && {
    while (lines_.skip_blank_lines()) {
      const std::string_view line = trimmed(lines_.rest_of_line());
      if (line.starts_with('%')) {
        parse_comment(trimmed(line.substr(1)));
      } else if (begins_petsc_matrix(line) || begins_petsc_vector(line)) {
        begin_object(begins_petsc_matrix(line));
      } else if (!assigned_name(line).empty()) {
        parse_matlab_array(assigned_name(line));
      } else if (line.starts_with("row ") && line.find(':') != line.npos) {
        parse_sparse_row(line.substr(4));
      } else if (line.starts_with("Process [")) {
        if (!object_) begin_object(false);
      } else if (object_ && object_->is_dense && looks_like_number(line.substr(0, line.find(' ')))) {
        parse_dense_row(line);
      } else if (object_ && object_->rows == 0) {
        object_->is_upper_triangle = object_->is_upper_triangle || line.ends_with("sbaij");
      } else {
        // A program's own output may follow an object.
        end_object();
      }
    }
    end_object();
    return std::move(variables_);
  }

 private:
  void begin_object(bool is_matrix) {
    end_object();
    object_ =
        std::make_shared<PrintedObject>(PrintedObject{.location = lines_.place(), .is_matrix = is_matrix});
  }

  /// Lists the current object as a variable. Unless the program gave it a name, it is called A, A2, b, b2 and
  /// so on.
  void end_object() {
    const std::shared_ptr<PrintedObject> object = std::move(object_);
    if (!object || object->rows == 0) return;
    const bool has_name =
        !object->name.empty() && !object->name.starts_with("Mat_") && !object->name.starts_with("Vec_");
    std::string name = has_name ? object->name : object->is_matrix ? "A" : "b";
    if (const int count = ++uses_[name]; count > 1) name += std::to_string(count);
    if (!object->is_matrix && follows_matrix_) variables_.back().rhs = name;
    follows_matrix_ = object->is_matrix;
    Variable& variable = variables_.emplace_back(
        variable_of_size(name, object->rows, object->columns, [object] { return object->read(); }));
    variable.format = object->is_matlab ? "PETSc's MATLAB view" : "PETSc's ASCII view";
  }

  double count_in(std::string_view field, std::string_view what) const {
    constexpr double largest = 1e15;
    const double count = checked_count(lines_.value_of(trimmed(field), what), what, lines_);
    if (count > largest) lines_.fail("the {}, {}, is over the limit", what, count);
    return count;
  }

  Triplets::Number value_in(std::string_view field) {
    object_->is_complex = object_->is_complex || is_complex_field(field);
    return complex_value_of(field, lines_);
  }

  void parse_comment(std::string_view comment) {
    split_fields(comment, any_blanks, fields_);
    if (fields_.size() == 4 && fields_[0] == "Size")
      declared_size_ = {count_in(fields_[2], "number of rows"), count_in(fields_[3], "number of columns")};
    if (fields_.size() == 3 && fields_[0] == "Nonzeros")
      declared_entries_ = count_in(fields_[2], "number of entries");
  }

  /// Parses a sparse row. `text` is what follows the word `row`, as in `3: (2, -1.)  (3, 4. + 1. i)`.
  void parse_sparse_row(std::string_view text) {
    const std::size_t colon = text.find(':');
    const double row = count_in(text.substr(0, colon), "row index");
    if (row == 0 && (!object_ || object_->rows > 0 || !object_->is_matrix)) begin_object(true);
    if (!object_ || !object_->is_matrix || row != object_->rows || (row > 0 && object_->is_dense))
      lines_.fail("row {} does not follow the row before it", row);
    PrintedObject& matrix = *object_;
    matrix.is_dense = false;
    ++matrix.rows;
    text = trimmed(text.substr(colon + 1));
    // The view does not give the number of columns. An empty row is taken to extend the matrix to its
    // diagonal.
    if (text.empty()) matrix.columns = std::max(matrix.columns, matrix.rows);
    while (!text.empty()) {
      const std::size_t comma = text.find(','), closing = text.find(')');
      if (text[0] != '(' || closing == text.npos || comma > closing)
        lines_.fail("expected an entry such as (0, 4.), found '{}'", excerpt(text));
      const double column = count_in(text.substr(1, comma - 1), "column index");
      matrix.entries.push_back({row, column, value_in(trimmed(text.substr(comma + 1, closing - comma - 1)))});
      matrix.columns = std::max(matrix.columns, column + 1);
      text = trimmed(text.substr(closing + 1));
    }
  }

  void parse_dense_row(std::string_view line) {
    PrintedObject& object = *object_;
    // The format ascii_index puts `3:` before a vector's entry.
    if (const std::size_t colon = line.find(':'); colon != line.npos) line.remove_prefix(colon + 1);
    split_fields(line, any_blanks, fields_);
    if (object.rows == 0) object.columns = object.is_matrix ? static_cast<double>(fields_.size()) : 1;
    if (static_cast<double>(fields_.size()) != object.columns)
      lines_.fail("this row has {} fields, where {} were expected", fields_.size(), object.columns);
    for (std::size_t k = 0; k < fields_.size(); ++k)
      object.entries.push_back({object.rows, static_cast<double>(k), value_in(fields_[k])});
    ++object.rows;
    object.is_upper_triangle = false;
  }

  /// Parses a line `i j value` or `i j real imaginary`, whose indices count from 1.
  void parse_matlab_entry(std::string_view line) {
    split_fields(line, any_blanks, fields_);
    if (fields_.size() != 3 && fields_.size() != 4)
      lines_.fail("expected `i j value`, found '{}'", excerpt(line));
    PrintedObject& matrix = *object_;
    Triplets::Number value = value_in(fields_[2]);
    if (fields_.size() == 4) value.imag(lines_.value_of(fields_[3], "imaginary part"));
    matrix.is_complex = matrix.is_complex || fields_.size() == 4;
    const double row = count_in(fields_[0], "row index"), column = count_in(fields_[1], "column index");
    matrix.entries.push_back({row - 1, column - 1, value});
    matrix.rows = std::max(matrix.rows, row);
    matrix.columns = std::max(matrix.columns, column);
  }

  /// Parses the lines up to `];`. A sparse matrix is written as a list of entries called `zzz`, and gets its
  /// name in the `spconvert` line after it.
  void parse_matlab_array(std::string_view name) {
    const bool is_sparse = name == "zzz";
    begin_object(true);
    PrintedObject& object = *object_;
    object.name = is_sparse ? "" : name;
    object.is_matlab = true;
    object.is_dense = !is_sparse;
    while (true) {
      if (!lines_.skip_blank_lines())
        lines_.fail("the file is cut short: `{} = [` is not closed", excerpt(name));
      const std::string_view line = trimmed(lines_.rest_of_line());
      if (line.starts_with(']')) break;
      is_sparse ? parse_matlab_entry(line) : parse_dense_row(line);
    }
    object.is_matrix = is_sparse || declared_size_ || object.columns > 1;
    if (is_sparse) finish_matlab_entries();
    declared_size_.reset();
    declared_entries_.reset();
    end_object();
  }

  void finish_matlab_entries() {
    PrintedObject& matrix = *object_;
    if (declared_size_) std::tie(matrix.rows, matrix.columns) = *declared_size_;
    // PETSc may append a zero in the last row and column to tell MATLAB the size. It is not an entry.
    if (declared_entries_ == static_cast<double>(matrix.entries.size()) - 1 &&
        matrix.entries.back().value == 0.0)
      matrix.entries.pop_back();
    if (declared_entries_ > static_cast<double>(matrix.entries.size()))
      lines_.fail("fewer entries than declared: they end after {} of {}", matrix.entries.size(),
                  *declared_entries_);
    NumberLines ahead = lines_;
    const std::string_view line = ahead.skip_blank_lines() ? ahead.rest_of_line() : "";
    if (const std::size_t end = line.find(" = spconvert("); end != line.npos)
      matrix.name = line.substr(0, end);
  }

  NumberLines lines_;
  Fields fields_;
  /// The object whose lines are being read.
  std::shared_ptr<PrintedObject> object_;
  /// The size and the number of entries that the comments above a MATLAB array declare.
  std::optional<std::pair<double, double>> declared_size_;
  std::optional<double> declared_entries_;
  std::map<std::string, int> uses_;
  bool follows_matrix_ = false;
  Variables variables_;
};

}  // namespace

bool is_petsc_text(std::string_view text) {
  // A view on standard output may come after a few lines of the program's own.
  constexpr int lines_tried = 30;
  NumberLines lines(text, "");
  for (int k = 0; k < lines_tried && lines.find_data(); ++k) {
    const std::string_view line = trimmed(lines.rest_of_line());
    if (begins_petsc_matrix(line) || begins_petsc_vector(line) || line.starts_with("row 0: (") ||
        line == "Process [0]" || !assigned_name(line).empty())
      return true;
  }
  return false;
}

Variables petsc_text_variables(const Source& source) { return PetscTextParser(source).read(); }

}  // namespace splitlab
