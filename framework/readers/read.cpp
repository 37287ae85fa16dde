#include <algorithm>
#include <numeric>

#include <splitlab/linalg/matrix_file.hpp>
#include <splitlab/linalg/memory.hpp>

#include "base/mapped_file.hpp"
#include "readers/variables.hpp"

namespace splitlab {
namespace {

struct OpenFile {
  explicit OpenFile(const std::filesystem::path& file)
      : name(file.string()),
        mapped(file),
        unpacked{{mapped.bytes().size(), static_cast<std::size_t>(memory_limit_bytes())}},
        variables(variables_in({name, mapped.bytes(), &unpacked})) {}

  Triplets obvious_matrix() const { return choose_matrix(variables, name, "", "").read(); }
  Triplets obvious_vector() const { return choose_vector(variables, name, "", "").read(); }

  std::string name;
  MappedFile mapped;
  Unpacked unpacked;
  Variables variables;
};

template <class T>
void require_scalar(const Triplets& triplets) {
  if (triplets.is_complex && !is_complex<T>)
    throw InputError("{}: the file holds complex numbers, where real ones are needed", triplets.place);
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
  require_scalar<T>(triplets);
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
  require_scalar<T>(triplets);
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

}  // namespace

AnyMatrix read_matrix(const std::filesystem::path& file) {
  Triplets triplets = OpenFile(file).obvious_matrix();
  return any_matrix_from(std::move(triplets));
}

AnyVector read_vector(const std::filesystem::path& file) {
  return any_vector_from(OpenFile(file).obvious_vector());
}

template <class T>
Sparse<T> read_matrix_as(const std::filesystem::path& file) {
  Triplets triplets = OpenFile(file).obvious_matrix();
  return matrix_from<T>(std::move(triplets));
}

template <class T>
Vector<T> read_vector_as(const std::filesystem::path& file) {
  return vector_from<T>(OpenFile(file).obvious_vector());
}

template Sparse<double> read_matrix_as(const std::filesystem::path&);
template Sparse<Complex> read_matrix_as(const std::filesystem::path&);
template Vector<double> read_vector_as(const std::filesystem::path&);
template Vector<Complex> read_vector_as(const std::filesystem::path&);

struct MatrixFile::Contents {
  explicit Contents(const std::filesystem::path& path) : file(path) {}
  const Variable& matrix(const std::string& name) const {
    return choose_matrix(file.variables, file.name, name, "variable");
  }
  OpenFile file;
};

MatrixFile::MatrixFile(const std::filesystem::path& file) : contents_(std::make_unique<Contents>(file)) {}

MatrixFile::~MatrixFile() = default;

bool MatrixFile::holds(const std::string& variable) const {
  return std::ranges::count(contents_->file.variables, variable, &Variable::name) > 0;
}

AnyMatrix MatrixFile::matrix(const std::string& variable) const {
  return any_matrix_from(contents_->matrix(variable).read());
}

std::string MatrixFile::rhs_of(const std::string& variable) const { return contents_->matrix(variable).rhs; }

AnyVector MatrixFile::rhs(const std::string& variable, std::optional<std::int64_t> column) const {
  const OpenFile& file = contents_->file;
  const Triplets triplets = choose_vector(file.variables, file.name, variable, "rhs_variable").read();
  if (column.value_or(1) == 1 && (triplets.rows == 1 || triplets.columns == 1))
    return any_vector_from(triplets);
  if (!column) {
    throw InputError(
        "{0}: expected a vector, found {2} columns of {1} rows; choose one with rhs_column=1 to {2}, or a "
        "list of "
        "them in an experiment file{3}",
        triplets.place, triplets.rows, triplets.columns,
        triplets.is_table && triplets.columns == 2 ? ". If it is one column, write no decimal comma" : "");
  }
  if (*column < 1 || *column > triplets.columns) {
    throw InputError("{}: rhs_column is {}, but the right-hand side has only {} column(s)", triplets.place,
                     *column, triplets.columns);
  }
  return any_vector_from(triplets, static_cast<Index>(*column - 1));
}

}  // namespace splitlab
