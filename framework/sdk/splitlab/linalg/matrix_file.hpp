#pragma once

#include <memory>
#include <optional>
#include <string>

#include <splitlab/linalg/files.hpp>

namespace splitlab {

using AnyArray = std::variant<arma::mat, arma::cx_mat>;

/// An open file that may hold several matrices and vectors ("variables"), in any format that `read_matrix`
/// takes. If the argument `variable` is empty, the default of docs/matrices.md is read. Every function throws
/// InputError; if the user must choose, the message names the parameter `variable`, `rhs_variable` or
/// `rhs_column`.
class MatrixFile {
 public:
  explicit MatrixFile(const std::filesystem::path& file);
  ~MatrixFile();

  bool holds(const std::string& variable) const;
  AnyMatrix matrix(const std::string& variable) const;
  /// Reads a matrix whose `symmetry` the user has stated: "symmetric" or "hermitian" if the file holds one
  /// triangle, "general" if it holds all entries, or "declared" to go by the file. In the last case a
  /// triangular matrix gets a warning, unless its format could have declared a symmetry.
  AnyMatrix matrix(const std::string& variable, const std::string& symmetry) const;
  /// The name of the right-hand side that the file declares for the matrix `variable`, or an empty string.
  std::string rhs_of(const std::string& variable) const;
  /// Reads a right-hand side. `column` counts from 1, and is needed if the variable has several columns.
  AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const;
  /// Reads all the columns of a right-hand side. A single row is returned as a column.
  AnyArray rhs_columns(const std::string& variable) const;
  /// Reads a dense array, such as coordinates or a set of vectors. A table of text is never taken for a list
  /// of entries, and a single row is returned as a column. If the file holds several variables, the one
  /// called `name` is read.
  AnyArray array(const std::string& name) const;

  /// The interface that the readers' library implements; see readers/readers.hpp.
  struct Contents;

 private:
  std::unique_ptr<Contents> contents_;
};

}  // namespace splitlab
