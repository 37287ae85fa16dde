// The top layer of the readers. It opens a file, picks the variable that was asked for, and converts its
// triplets to a sparse matrix, a vector or a dense array. It also logs what was read, for the user to see.
#include <algorithm>
#include <numeric>

#include <splitlab/linalg/memory.hpp>

#include "base/file_parts.hpp"
#include "base/file_stamp.hpp"
#include "base/hash.hpp"
#include "base/mapped_file.hpp"
#include "base/reading_log.hpp"
#include "base/text_file.hpp"
#include "readers/readers.hpp"
#include "readers/symmetry.hpp"
#include "readers/variables.hpp"

namespace splitlab {
namespace {

/// A memory-mapped file whose hash goes into the reading log, so that a result is stored only under the bytes
/// that produced it. If the file changes while it is open, the hash is withdrawn.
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

  std::string_view bytes() const { return mapped_.bytes(); }

 private:
  std::string name_;
  std::string stamp_;
  MappedFile mapped_;
};

Triplets checked_scalars(Triplets triplets, bool must_be_real) {
  if (triplets.is_complex && must_be_real)
    throw InputError("{}: the file holds complex numbers, where real ones are needed", triplets.location);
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
void require_finite(const Sums& sums, const std::string& location) {
  const auto finite = [](const Complex& x) { return std::isfinite(x.real()) && std::isfinite(x.imag()); };
  if (!std::all_of(sums.begin(), sums.end(), finite))
    throw InputError("{}: the sum of repeated entries is outside the range of double precision", location);
}

/// Whether the triplets are sparse, sorted by row and column, and free of duplicates. Their arrays can then
/// be moved into a CSR matrix without a copy.
bool are_compressed_rows(const Triplets& triplets) {
  const auto position = [&](std::size_t k) { return std::pair(triplets.row_of[k], triplets.column_of[k]); };
  for (std::size_t k = 1; k < triplets.size(); ++k) {
    if (position(k) <= position(k - 1)) return false;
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
  require_finite(matrix.values(), triplets.location);
  return matrix;
}

/// Converts the triplets to an arma::Mat or a Vector. It takes the given column, counted from 0, or else all
/// columns. A single row becomes a column.
template <class Dense>
Dense dense_from(const Triplets& triplets, std::optional<Index> column) {
  using T = typename Dense::elem_type;
  const std::size_t rows = triplets.rows, columns = column ? 1 : triplets.columns;
  const auto size = static_cast<double>(rows * columns);
  require_room(fmt::format("{}: a dense array of {} x {}", triplets.location, rows, columns), size,
               3 * sizeof(T) * size);
  Dense dense(rows == 1 ? columns : rows, rows == 1 ? 1 : columns, arma::fill::zeros);
  for (std::size_t k = 0; k < triplets.size(); ++k) {
    if (column && triplets.column_of[k] != *column) continue;
    T& entry = dense[triplets.row_of[k] + (column ? 0 : rows * triplets.column_of[k])];
    // A sum with zero would lose the sign of -0.
    entry = triplets.is_dense ? value_as<T>(triplets, k) : entry + value_as<T>(triplets, k);
  }
  require_finite(dense, triplets.location);
  return dense;
}

/// Converts the triplets to an AnyVector or an AnyArray, which is complex if the file is.
template <class Any>
Any any_dense_from(const Triplets& triplets, std::optional<Index> column = std::nullopt) {
  if (triplets.is_complex) return dense_from<std::variant_alternative_t<1, Any>>(triplets, column);
  return dense_from<std::variant_alternative_t<0, Any>>(triplets, column);
}

/// Builds the matrix, and logs the line that tells the user how the file was interpreted.
AnyMatrix summarised_matrix(const std::string& location, const Variable& variable, Triplets triplets) {
  const bool is_mirrored =
      triplets.symmetry != Symmetry::undeclared && triplets.symmetry != Symmetry::general;
  const std::string summary =
      fmt::format("{}: {}, {} x {}{}{}", location, variable.format, triplets.rows, triplets.columns,
                  triplets.is_complex ? ", complex" : "",
                  is_mirrored ? fmt::format(", {} from one triangle", name_of(triplets.symmetry)) : "");
  AnyMatrix matrix = triplets.is_complex ? AnyMatrix(matrix_from<Complex>(std::move(triplets)))
                                         : AnyMatrix(matrix_from<double>(std::move(triplets)));
  const std::size_t entries = std::visit([](const auto& sparse) { return sparse.values().size(); }, matrix);
  log_summary(fmt::format("{}, {} {}", summary, entries, entries == 1 ? "entry" : "entries"));
  return matrix;
}

/// Builds the vector, and logs the line that tells the user how the file was interpreted.
AnyVector summarised_vector(const std::string& location, const Variable& variable, const Triplets& triplets,
                            std::optional<Index> column = std::nullopt) {
  AnyVector vector = any_dense_from<AnyVector>(triplets, column);
  log_summary(fmt::format("{}: {}, a {}vector of length {}{}", location, variable.format,
                          triplets.is_complex ? "complex " : "",
                          std::visit([](const auto& numbers) { return numbers.size(); }, vector),
                          column ? fmt::format(", column {} of {}", *column + 1, triplets.columns) : ""));
  return vector;
}

class OpenFile final : public MatrixFile::Contents {
 public:
  explicit OpenFile(const std::filesystem::path& file) : name_(file.string()) {
    std::vector<Source> sources;
    for (const std::string& part : parts_of(name_))
      sources.push_back({part, parts_.emplace_back(part).bytes(), &unpacked_});
    unpacked_.limit = {sources[0].bytes.size(), static_cast<std::size_t>(memory_limit_bytes())};
    variables_ = variables_in_parts(sources);
    if (variables_[0].name == "hypre") refuse_gap_in_parts();
  }

  bool holds(const std::string& variable) const override {
    return std::ranges::count(variables_, variable, &Variable::name) > 0;
  }

  AnyMatrix whole_matrix(const std::string& variable, std::string_view parameter,
                         bool must_be_real) const override {
    const Variable& chosen = choose(Use::matrix, variable, parameter);
    Triplets triplets = checked_scalars(chosen.read(), must_be_real);
    refuse_triangle_without_banner(triplets, "");
    return summarised_matrix(location_of(chosen), chosen, std::move(triplets));
  }

  AnyMatrix matrix(const std::string& variable, const std::string& symmetry) const override {
    const Symmetry asked = symmetry_named(symmetry);
    const Variable& chosen =
        choose(is_symmetric_or_hermitian(asked) ? Use::triangle : Use::matrix, variable, "variable");
    Triplets triplets = chosen.read();
    if (const auto warning = apply_stated_symmetry(triplets, asked)) log_warning(*warning);
    return summarised_matrix(location_of(chosen), chosen, std::move(triplets));
  }

  std::string rhs_of(const std::string& variable) const override {
    // A table of text may be ambiguous until its symmetry is stated. It never declares a right-hand side, so
    // its ambiguity must not be reported from here.
    const bool is_table = variable.empty() && default_variable(variables_, Use::triangle) !=
                                                  default_variable(variables_, Use::matrix);
    return is_table ? "" : choose_variable(variables_, Use::matrix, name_, variable, "variable").rhs;
  }

  AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const override {
    const Variable& chosen = choose(column ? Use::columns : Use::vector, variable, "rhs_variable");
    const Triplets triplets = chosen.read();
    if (column.value_or(1) == 1 && (triplets.rows == 1 || triplets.columns == 1))
      return summarised_vector(location_of(chosen), chosen, triplets);
    if (!column) {
      throw InputError(
          "{0}: expected a vector, found {2} columns of {1} rows; choose one with rhs_column=1 to {2}, or "
          "solve for each in turn with rhs_column=all{3}",
          triplets.location, triplets.rows, triplets.columns,
          triplets.is_table && triplets.columns == 2 ? ". If it is one column, write no decimal comma" : "");
    }
    if (*column < 1 || *column > triplets.columns) {
      throw InputError("{}: rhs_column is {}, but the right-hand side has only {} column(s)",
                       triplets.location, *column, triplets.columns);
    }
    return summarised_vector(location_of(chosen), chosen, triplets, static_cast<Index>(*column - 1));
  }

  AnyArray array(const std::string& name) const override {
    const Variable chosen = choose_array(variables_, name_, name);
    for (const std::string& warning : chosen.warnings) log_warning(warning);
    return summarised_array(chosen);
  }

  AnyArray rhs_columns(const std::string& variable) const override {
    return summarised_array(choose(Use::columns, variable, "rhs_variable"));
  }

  AnyVector default_vector(bool must_be_real) const override {
    const Variable& chosen = choose(Use::vector, "", "");
    const Triplets triplets = checked_scalars(chosen.read(), must_be_real);
    if (triplets.rows > 1 && triplets.columns > 1)
      throw InputError("{}: expected a vector, found a matrix of {} x {}", triplets.location, triplets.rows,
                       triplets.columns);
    return summarised_vector(location_of(chosen), chosen, triplets);
  }

 private:
  AnyArray summarised_array(const Variable& chosen) const {
    const Triplets triplets = chosen.read();
    log_summary(fmt::format("{}: {}, a {}array of {} x {}", location_of(chosen), chosen.format,
                            triplets.is_complex ? "complex " : "real ", triplets.rows, triplets.columns));
    return any_dense_from<AnyArray>(triplets);
  }

  /// Calls `choose_variable`, and logs the warnings of the chosen variable. If a matrix was chosen by
  /// default, it also logs the other plausible readings.
  const Variable& choose(Use use, const std::string& variable, std::string_view parameter) const {
    const Variable& chosen = choose_variable(variables_, use, name_, variable, parameter);
    for (const std::string& warning : chosen.warnings) log_warning(warning);
    if (!variable.empty() || (use != Use::matrix && use != Use::triangle)) return chosen;
    for (const Alternative& alternative : chosen.alternatives) {
      log_warning(fmt::format("{}: {}; {}", name_, alternative.reason,
                              parameter.empty()
                                  ? "a Matrix Market file would leave no doubt"
                                  : fmt::format("if so, say {0}={1}, and if not, {0}={2}", parameter,
                                                alternative.other_variable, chosen.name)));
    }
    return chosen;
  }

  /// How the log names a variable: FILE, or FILE(NAME) if the file has several.
  std::string location_of(const Variable& variable) const {
    return variables_.size() == 1 ? name_ : fmt::format("{}({})", name_, excerpt(variable.name));
  }

  /// Refuses a hypre matrix or vector if the file of one rank is missing while a later one exists. The
  /// entries that were read need not show that anything is missing.
  void refuse_gap_in_parts() const {
    constexpr std::string_view first_number = "00000";
    constexpr std::size_t max_gap = 64;
    if (!name_.ends_with(first_number)) return;
    const auto part = [&](std::size_t number) {
      return fmt::format("{}{:05}", name_.substr(0, name_.size() - first_number.size()), number);
    };
    std::error_code absent;
    if (std::filesystem::exists(part(parts_.size()), absent)) return;
    for (std::size_t later = parts_.size() + 1; later <= parts_.size() + max_gap; ++later) {
      if (std::filesystem::exists(part(later), absent))
        throw InputError("{}: this part is missing, though {} is there", part(parts_.size()), part(later));
    }
  }

  std::string name_;
  std::deque<LoggedFile> parts_;
  Unpacked unpacked_{{0, 0}};
  Variables variables_;
};

std::unique_ptr<MatrixFile::Contents> open_matrix_file(const std::filesystem::path& file) {
  return std::make_unique<OpenFile>(file);
}

}  // namespace
}  // namespace splitlab

/// The only symbol that the library exports.
extern "C" [[gnu::visibility("default")]] const splitlab::Readers splitlab_readers = {
    .open = splitlab::open_matrix_file, .decode_text = splitlab::decode_text};
