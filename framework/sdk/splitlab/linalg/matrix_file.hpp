#pragma once

#include <memory>
#include <optional>
#include <string>

#include <splitlab/linalg/files.hpp>

namespace splitlab {

using AnyArray = std::variant<arma::mat, arma::cx_mat>;

/// A file that may hold several matrices and vectors, in any format that `read_matrix` takes. An empty
/// `variable` asks for the obvious one. Every function throws InputError; where a choice is needed, the
/// message names the parameters `variable`, `rhs_variable` and `rhs_column`.
class MatrixFile {
 public:
  explicit MatrixFile(const std::filesystem::path& file);
  ~MatrixFile();

  bool holds(const std::string& variable) const;
  AnyMatrix matrix(const std::string& variable) const;
  /// The same, with the user's word on its `symmetry`: "symmetric" or "hermitian" if the file holds one
  /// triangle, "general" if it holds all entries, or "declared" to go by the file. In the last case a
  /// triangular matrix gets a warning, unless its format could have declared a symmetry.
  AnyMatrix matrix(const std::string& variable, const std::string& symmetry) const;
  /// The variable that the file's format declares to be that matrix's right-hand side; empty if none is.
  std::string rhs_of(const std::string& variable) const;
  /// `column` counts from 1, and is needed if there are several.
  AnyVector rhs(const std::string& variable, std::optional<std::int64_t> column) const;
  /// Reads a dense array, such as coordinates or a set of vectors. A table of text is never taken for a list
  /// of entries, and a single row is returned as a column. If the file holds several variables, the one
  /// called `name` is read.
  AnyArray array(const std::string& name) const;

  /// What the readers' library implements.
  struct Contents;

 private:
  std::unique_ptr<Contents> contents_;
};

}  // namespace splitlab
