#pragma once

#include <splitlab/context.hpp>
#include <splitlab/linalg/matrix_file.hpp>

namespace splitlab {

/// The contents of the files that the parameters of the problems `matrix` and `series` name, kept under those
/// parameters' names. The constructor reads them all, since one complex file makes the whole system complex.
class SystemFiles {
 public:
  explicit SystemFiles(Context& context)
      : context_(context),
        paths_(context.has("files") ? split_list(context.text("files")) : Names{context.text("file")}) {
    if (paths_.empty()) throw InputError("files is empty; it must name the matrices, separated by commas");
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      if (repeats_matrix(k)) continue;
      const MatrixFile file(paths_[k]);
      matrices_.emplace(matrix_name(k), file.matrix(text_or_empty("variable"), context.text("symmetry")));
      if (k == 0 || !context.has("rhs")) find_rhs(file, k);
    }
    for (const char* name : {"constraint", "stabilisation", "coupling"}) {
      if (context.has(name)) matrices_.emplace(name, read_matrix(context.text(name)));
    }
    for (const char* name : {"constraint_rhs", "initial"}) {
      if (context.has(name)) add_vector(name, read_vector(context.text(name)));
    }
    for (const char* name : {"coordinates", "near_null_space", "null_space", "solution"}) {
      if (context.has(name)) arrays_.emplace(name, MatrixFile(context.text(name)).array(name));
    }
    if (has_array("coordinates") && arrays_.at("coordinates").index() == 1)
      throw InputError("{}: coordinates must be real, but the file holds complex numbers",
                       context.text("coordinates"));
  }

  /// The files of the system's matrix: one, or those of a series.
  const Names& paths() const { return paths_; }
  /// The name under which the matrix from paths()[index] is kept, unless it repeats the one before.
  static std::string matrix_name(std::size_t index) { return fmt::format("file {}", index); }
  /// The name of the right-hand side that this file holds itself, where there are several files.
  static std::string own_rhs_name(std::size_t index) { return fmt::format("rhs {}", index); }
  bool repeats_matrix(std::size_t index) const { return index > 0 && paths_[index] == paths_[index - 1]; }
  bool is_series() const { return context_.has("files") || text_or_empty("rhs_column") == "all"; }

  bool has_array(const std::string& name) const { return arrays_.contains(name); }

  bool is_complex() const {
    const auto holds_complex = [](const auto& named) { return named.second.index() == 1; };
    return std::ranges::any_of(matrices_, holds_complex) || std::ranges::any_of(arrays_, holds_complex);
  }

  /// Moves a matrix out, converted to the scalar type T.
  template <class T>
  Sparse<T> take_matrix(const std::string& name) {
    AnyMatrix& matrix = matrices_.at(name);
    if constexpr (splitlab::is_complex<T>) {
      if (const auto* real = std::get_if<Sparse<double>>(&matrix)) return to_complex(*real);
    }
    return std::get<Sparse<T>>(std::move(matrix));
  }

  /// Moves a vector or a dense array out, converted to the scalar type T. It is empty if it was not given.
  template <class T>
  arma::Mat<T> take_array(const std::string& name) {
    if (!has_array(name)) return {};
    AnyArray& array = arrays_.at(name);
    if constexpr (splitlab::is_complex<T>) {
      if (const auto* real = std::get_if<arma::mat>(&array)) return arma::conv_to<arma::cx_mat>::from(*real);
    }
    return std::get<arma::Mat<T>>(std::move(array));
  }

 private:
  std::string text_or_empty(const std::string& name) const {
    return context_.has(name) ? context_.text(name) : "";
  }

  void add_vector(const std::string& name, AnyVector vector) {
    const auto add = [&]<class T>(Vector<T>& numbers) {
      arrays_.emplace(name, AnyArray(std::in_place_type<arma::Mat<T>>, std::move(numbers)));
    };
    std::visit(add, vector);
  }

  void read_rhs(const MatrixFile& file, const std::string& variable, const std::string& name) {
    if (is_series()) {
      arrays_.emplace(name, file.rhs_columns(variable));
      return;
    }
    const bool has_column = context_.has("rhs_column");
    add_vector(name,
               file.rhs(variable, has_column ? std::optional(context_.integer("rhs_column")) : std::nullopt));
  }

  /// Reads the right-hand side from `rhs`, or else from the file of matrix `index` if that has one.
  void find_rhs(const MatrixFile& file, std::size_t index) {
    std::string variable = text_or_empty("rhs_variable");
    if (context_.has("rhs")) return read_rhs(MatrixFile(context_.text("rhs")), variable, "rhs");
    if (variable.empty()) variable = file.rhs_of(text_or_empty("variable"));
    if (!variable.empty()) return read_rhs(file, variable, paths_.size() == 1 ? "rhs" : own_rhs_name(index));
    if (context_.has("rhs_column") && !(is_series() && context_.has("solution")))
      throw InputError("rhs_column needs a right-hand side: give `rhs` or `rhs_variable`");
    if (file.holds("b")) {
      context_.warn(fmt::format("the right-hand side is A times {}; rhs_variable=b would take the file's b",
                                context_.has("solution") ? "the solution" : "ones"));
    }
  }

  Context& context_;
  Names paths_;
  std::map<std::string, AnyMatrix> matrices_;
  std::map<std::string, AnyArray> arrays_;
};

}  // namespace splitlab
