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
#include "readers/readers.hpp"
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

AnyMatrix any_matrix_from(Triplets triplets) {
  if (triplets.is_complex) return matrix_from<Complex>(std::move(triplets));
  return matrix_from<double>(std::move(triplets));
}

AnyVector any_vector_from(const Triplets& triplets, std::optional<Index> column = std::nullopt) {
  if (triplets.is_complex) return AnyVector(std::in_place_index<1>, vector_from<Complex>(triplets, column));
  return AnyVector(std::in_place_index<0>, vector_from<double>(triplets, column));
}

class OpenFile final : public MatrixFile::Contents {
 public:
  explicit OpenFile(const std::filesystem::path& file)
      : name_(file.string()),
        parts_(open_parts(name_)),
        unpacked_{{parts_.front().bytes().size(), static_cast<std::size_t>(memory_limit_bytes())}},
        variables_(variables_in({name_, parts_.front().bytes(), &unpacked_})) {}

  bool holds(const std::string& variable) const override {
    return std::ranges::count(variables_, variable, &Variable::name) > 0;
  }

  AnyMatrix matrix(const std::string& variable) const override {
    return any_matrix_from(choose_matrix(variables_, name_, variable, "variable").read());
  }

  std::string rhs_of(const std::string& variable) const override {
    return choose_matrix(variables_, name_, variable, "variable").rhs;
  }

  AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const override {
    const Triplets triplets = choose_vector(variables_, name_, variable, "rhs_variable").read();
    if (column.value_or(1) == 1 && (triplets.rows == 1 || triplets.columns == 1))
      return any_vector_from(triplets);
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
    return any_vector_from(triplets, static_cast<Index>(*column - 1));
  }

  AnyMatrix obvious_matrix(bool must_be_real) const override {
    return any_matrix_from(checked_scalars(choose_matrix(variables_, name_, "", "").read(), must_be_real));
  }

  AnyVector obvious_vector(bool must_be_real) const override {
    return any_vector_from(checked_scalars(choose_vector(variables_, name_, "", "").read(), must_be_real));
  }

 private:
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
