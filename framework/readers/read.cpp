#include <algorithm>
#include <deque>
#include <numeric>

#include <splitlab/linalg/memory.hpp>

#include "base/file_parts.hpp"
#include "base/file_stamp.hpp"
#include "base/hash.hpp"
#include "base/mapped_file.hpp"
#include "base/reading_log.hpp"
#include "base/text_file.hpp"
#include "readers/number_lines.hpp"
#include "readers/readers.hpp"
#include "readers/symmetry.hpp"
#include "readers/variables.hpp"

namespace splitlab {
namespace {

/// A mapped file whose hash goes into the reading log, so that a result is stored only under the bytes that
/// produced it.
class LoggedFile {
 public:
  explicit LoggedFile(const std::string& name) : name_(name), stamp_(stamp_of(name)), mapped_(name) {
    log_file_hash(name, hash_of(bytes()));
  }
  ~LoggedFile() {
    if (stamp_of(name_) != stamp_) log_file_hash(name_, "");
  }
  LoggedFile(const LoggedFile&) = delete;
  LoggedFile& operator=(const LoggedFile&) = delete;

  const std::string& name() const { return name_; }
  std::string_view bytes() const { return mapped_.bytes(); }

 private:
  std::string name_;
  std::string stamp_;
  MappedFile mapped_;
};

std::deque<LoggedFile> open_parts(const std::string& file) {
  std::deque<LoggedFile> parts;
  for (const auto& part : parts_of(file)) parts.emplace_back(part);
  return parts;
}

Triplets checked_scalars(Triplets triplets, bool must_be_real) {
  if (triplets.is_complex && must_be_real)
    throw InputError("{}: the file holds complex numbers, where real ones are needed", triplets.place);
  return triplets;
}

template <class T>
T value_as(const Triplets& triplets, std::size_t k) {
  if constexpr (is_complex<T>) {
    return triplets.value(k);
  } else {
    return triplets.real[k];
  }
}

template <class Sums>
void require_finite(const Sums& sums, const std::string& place) {
  const auto finite = [](const Complex& x) { return std::isfinite(x.real()) && std::isfinite(x.imag()); };
  if (!std::all_of(sums.begin(), sums.end(), finite))
    throw InputError("{}: the sum of repeated entries is outside the range of double precision", place);
}

/// Whether the triplets are a real matrix's compressed rows already, and can be taken without a copy.
bool are_compressed_rows(const Triplets& triplets) {
  const auto place = [&](std::size_t k) { return std::pair(triplets.row_of[k], triplets.column_of[k]); };
  for (std::size_t k = 1; k < triplets.size(); ++k) {
    if (place(k) <= place(k - 1)) return false;
  }
  return !triplets.is_dense;
}

template <class T>
Sparse<T> matrix_from(Triplets triplets) {
  if constexpr (!is_complex<T>) {
    if (are_compressed_rows(triplets)) {
      Indices starts(triplets.rows + 1);
      for (const Index row : triplets.row_of) ++starts[row + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      return Sparse<T>(triplets.columns, std::move(starts), std::move(triplets.column_of),
                       std::move(triplets.real));
    }
  }
  std::vector<Entry<T>> entries;
  entries.reserve(triplets.size());
  for (std::size_t k = 0; k < triplets.size(); ++k) {
    const T value = value_as<T>(triplets, k);
    if (!triplets.is_dense || value != 0.0)
      entries.push_back({triplets.row_of[k], triplets.column_of[k], value});
  }
  Sparse<T> matrix(triplets.rows, triplets.columns, entries);
  require_finite(matrix.values(), triplets.place);
  return matrix;
}

/// One column, counted from 0, or without `column` the only column or row.
template <class T>
Vector<T> vector_from(const Triplets& triplets, std::optional<Index> column = std::nullopt) {
  if (!column && triplets.rows > 1 && triplets.columns > 1) {
    throw InputError("{}: expected a vector, found a matrix of {} x {}", triplets.place, triplets.rows,
                     triplets.columns);
  }
  Vector<T> vector(column ? triplets.rows : std::max(triplets.rows, triplets.columns), arma::fill::zeros);
  for (std::size_t k = 0; k < triplets.size(); ++k) {
    if (column && triplets.column_of[k] != *column) continue;
    T& entry = vector[column ? triplets.row_of[k] : std::max(triplets.row_of[k], triplets.column_of[k])];
    // A sum with zero would lose the sign of -0.
    entry = triplets.is_dense ? value_as<T>(triplets, k) : entry + value_as<T>(triplets, k);
  }
  require_finite(vector, triplets.place);
  return vector;
}

/// A single row becomes a column.
template <class T>
arma::Mat<T> array_from(const Triplets& triplets) {
  const double size = static_cast<double>(triplets.rows) * triplets.columns;
  require_room(fmt::format("{}: a dense array of {} x {}", triplets.place, triplets.rows, triplets.columns),
               size, 3 * sizeof(T) * size);
  arma::Mat<T> array(triplets.rows, triplets.columns, arma::fill::zeros);
  for (std::size_t k = 0; k < triplets.size(); ++k)
    array.at(triplets.row_of[k], triplets.column_of[k]) += value_as<T>(triplets, k);
  require_finite(array, triplets.place);
  if (triplets.rows == 1) array.reshape(triplets.columns, 1);
  return array;
}

AnyMatrix any_matrix_from(Triplets triplets) {
  if (triplets.is_complex) return matrix_from<Complex>(std::move(triplets));
  return matrix_from<double>(std::move(triplets));
}

AnyVector any_vector_from(const Triplets& triplets, std::optional<Index> column = std::nullopt) {
  if (triplets.is_complex) return AnyVector(std::in_place_index<1>, vector_from<Complex>(triplets, column));
  return AnyVector(std::in_place_index<0>, vector_from<double>(triplets, column));
}

Symmetry symmetry_named(const std::string& name) {
  const std::string word = match_name("symmetry", name, {"declared", "general", "symmetric", "hermitian"});
  for (const Symmetry symmetry : {Symmetry::general, Symmetry::symmetric, Symmetry::hermitian}) {
    if (word == name_of(symmetry)) return symmetry;
  }
  return Symmetry::undeclared;
}

/// Logs the line that tells the user what a file was taken for, and builds the matrix.
AnyMatrix summarised_matrix(const std::string& place, const Variable& variable, Triplets triplets) {
  const bool is_mirrored =
      triplets.symmetry != Symmetry::undeclared && triplets.symmetry != Symmetry::general;
  const std::string summary =
      fmt::format("{}: {}, {} x {}{}{}", place, variable.format, triplets.rows, triplets.columns,
                  triplets.is_complex ? ", complex" : "",
                  is_mirrored ? fmt::format(", {} from one triangle", name_of(triplets.symmetry)) : "");
  AnyMatrix matrix = any_matrix_from(std::move(triplets));
  const std::size_t entries = std::visit([](const auto& sparse) { return sparse.values().size(); }, matrix);
  log_summary(fmt::format("{}, {} {}", summary, entries, entries == 1 ? "entry" : "entries"));
  return matrix;
}

AnyVector summarised_vector(const std::string& place, const Variable& variable, const Triplets& triplets,
                            std::optional<Index> column = std::nullopt) {
  AnyVector vector = any_vector_from(triplets, column);
  log_summary(fmt::format("{}: {}, a {}vector of length {}{}", place, variable.format,
                          triplets.is_complex ? "complex " : "",
                          std::visit([](const auto& numbers) { return numbers.size(); }, vector),
                          column ? fmt::format(", column {} of {}", *column + 1, triplets.columns) : ""));
  return vector;
}

class OpenFile final : public MatrixFile::Contents {
 public:
  explicit OpenFile(const std::filesystem::path& file)
      : name_(file.string()),
        parts_(open_parts(name_)),
        unpacked_{{parts_.front().bytes().size(), static_cast<std::size_t>(memory_limit_bytes())}} {
    std::vector<Source> sources;
    sources.reserve(parts_.size());
    for (const LoggedFile& part : parts_) sources.push_back({part.name(), part.bytes(), &unpacked_});
    variables_ = variables_in_parts(sources);
    if (variables_[0].name == "hypre") refuse_gap_in_parts();
  }

  bool holds(const std::string& variable) const override {
    return std::ranges::count(variables_, variable, &Variable::name) > 0;
  }

  AnyMatrix matrix(const std::string& variable) const override {
    return whole_matrix(variable, "variable", false);
  }

  AnyMatrix matrix(const std::string& variable, const std::string& symmetry) const override {
    const Symmetry asked = symmetry_named(symmetry);
    const bool is_triangle = asked == Symmetry::symmetric || asked == Symmetry::hermitian;
    const Variable& chosen = choose(is_triangle ? Use::triangle : Use::matrix, variable, "variable");
    Triplets triplets = chosen.read();
    Names warnings;
    settle_symmetry(triplets, asked, warnings);
    for (const std::string& warning : warnings) log_warning(warning);
    return summarised_matrix(place_of(chosen), chosen, std::move(triplets));
  }

  std::string rhs_of(const std::string& variable) const override {
    // A table may be ambiguous until its symmetry is given, and it declares no right-hand side either way.
    const bool is_table = variable.empty() && obvious_variable(variables_, Use::triangle) !=
                                                  obvious_variable(variables_, Use::matrix);
    return is_table ? "" : choose_variable(variables_, Use::matrix, name_, variable, "variable").rhs;
  }

  AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const override {
    const Variable& chosen = choose(column ? Use::columns : Use::vector, variable, "rhs_variable");
    const Triplets triplets = chosen.read();
    if (column.value_or(1) == 1 && (triplets.rows == 1 || triplets.columns == 1))
      return summarised_vector(place_of(chosen), chosen, triplets);
    if (!column) {
      throw InputError(
          "{0}: expected a vector, found {2} columns of {1} rows; choose one with rhs_column=1 to {2}, or a "
          "list of them in an experiment file{3}",
          triplets.place, triplets.rows, triplets.columns,
          triplets.is_table && triplets.columns == 2 ? ". If it is one column, write no decimal comma" : "");
    }
    if (*column < 1 || *column > triplets.columns) {
      throw InputError("{}: rhs_column is {}, but the right-hand side has only {} column(s)", triplets.place,
                       *column, triplets.columns);
    }
    return summarised_vector(place_of(chosen), chosen, triplets, static_cast<Index>(*column - 1));
  }

  AnyArray array(const std::string& name) const override {
    const Variable chosen = choose_array(variables_, name_, name);
    for (const std::string& warning : chosen.warnings) log_warning(warning);
    const Triplets triplets = chosen.read();
    log_summary(fmt::format("{}: {}, a {}array of {} x {}", place_of(chosen), chosen.format,
                            triplets.is_complex ? "complex " : "real ", triplets.rows, triplets.columns));
    if (triplets.is_complex) return AnyArray(std::in_place_index<1>, array_from<Complex>(triplets));
    return AnyArray(std::in_place_index<0>, array_from<double>(triplets));
  }

  AnyMatrix obvious_matrix(bool must_be_real) const override { return whole_matrix("", "", must_be_real); }

  AnyVector obvious_vector(bool must_be_real) const override {
    const Variable& chosen = choose(Use::vector, "", "");
    return summarised_vector(place_of(chosen), chosen, checked_scalars(chosen.read(), must_be_real));
  }

 private:
  /// `choose_variable`, with the warnings that go with the choice.
  const Variable& choose(Use use, const std::string& variable, std::string_view parameter) const {
    const Variable& chosen = choose_variable(variables_, use, name_, variable, parameter);
    for (const std::string& warning : chosen.warnings) log_warning(warning);
    if (!variable.empty() || (use != Use::matrix && use != Use::triangle)) return chosen;
    for (const Doubt& doubt : chosen.doubts) {
      log_warning(fmt::format("{}: {}; {}", name_, doubt.reason,
                              parameter.empty() ? "a Matrix Market file would leave no doubt"
                                                : fmt::format("if so, say {0}={1}, and if not, {0}={2}",
                                                              parameter, doubt.other_variable, chosen.name)));
    }
    return chosen;
  }

  AnyMatrix whole_matrix(const std::string& variable, std::string_view parameter, bool must_be_real) const {
    const Variable& chosen = choose(Use::matrix, variable, parameter);
    Triplets triplets = checked_scalars(chosen.read(), must_be_real);
    require_whole_matrix(triplets);
    return summarised_matrix(place_of(chosen), chosen, std::move(triplets));
  }

  std::string place_of(const Variable& variable) const {
    return variables_.size() == 1 ? name_ : fmt::format("{}({})", name_, excerpt(variable.name));
  }

  /// The entries of the parts before a gap need not show that anything is missing.
  void refuse_gap_in_parts() const {
    constexpr std::string_view first_number = "00000";
    constexpr std::size_t widest_gap = 64;
    if (!name_.ends_with(first_number)) return;
    const auto part = [&](std::size_t number) {
      return fmt::format("{}{:05}", name_.substr(0, name_.size() - first_number.size()), number);
    };
    std::error_code absent;
    if (std::filesystem::exists(part(parts_.size()), absent)) return;
    for (std::size_t later = parts_.size() + 1; later <= parts_.size() + widest_gap; ++later) {
      if (std::filesystem::exists(part(later), absent))
        throw InputError("{}: this part is missing, though {} is there", part(parts_.size()), part(later));
    }
  }

  std::string name_;
  std::deque<LoggedFile> parts_;
  Unpacked unpacked_;
  Variables variables_;
};

std::unique_ptr<MatrixFile::Contents> open_matrix_file(const std::filesystem::path& file) {
  return std::make_unique<OpenFile>(file);
}

}  // namespace
}  // namespace splitlab

/// All that the library exports.
extern "C" [[gnu::visibility("default")]] const splitlab::Readers splitlab_readers = {
    .open = splitlab::open_matrix_file, .decode_text = splitlab::decode_text};
