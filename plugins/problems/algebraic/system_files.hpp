#pragma once

#include <splitlab/context.hpp>
#include <splitlab/linalg/matrix_file.hpp>

namespace splitlab {

/// The contents of the files that the parameters of the problem `matrix` name, kept under those parameters'
/// names. The constructor reads them all, since one complex file makes the whole system complex.
class SystemFiles {
 public:
  explicit SystemFiles(Context& context) : context_(context) {
    const MatrixFile file(context.text("file"));
    matrices_.emplace("file", file.matrix(text_or_empty("variable"), context.text("symmetry")));
    find_rhs(file);
    for (const char* name : {"constraint", "stabilisation"}) {
      if (context.has(name)) matrices_.emplace(name, read_matrix(context.text(name)));
    }
    if (context.has("constraint_rhs"))
      add_vector("constraint_rhs", read_vector(context.text("constraint_rhs")));
    for (const char* name : {"coordinates", "near_null_space", "null_space", "solution"}) {
      if (context.has(name)) arrays_.emplace(name, MatrixFile(context.text(name)).array(name));
    }
    if (has_array("coordinates") && arrays_.at("coordinates").index() == 1)
      throw InputError("{}: coordinates must be real, but the file holds complex numbers",
                       context.text("coordinates"));
  }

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

  /// Reads the right-hand side from `rhs`, or else from the matrix's own file if that has one.
  void find_rhs(const MatrixFile& file) {
    const auto column =
        context_.has("rhs_column") ? std::optional(context_.integer("rhs_column")) : std::nullopt;
    std::string variable = text_or_empty("rhs_variable");
    if (context_.has("rhs")) return add_vector("rhs", MatrixFile(context_.text("rhs")).rhs(variable, column));
    if (variable.empty()) variable = file.rhs_of(text_or_empty("variable"));
    if (!variable.empty()) return add_vector("rhs", file.rhs(variable, column));
    if (column) throw InputError("rhs_column needs a right-hand side: give `rhs` or `rhs_variable`");
    if (file.holds("b")) {
      context_.warn(fmt::format("the right-hand side is A times {}; rhs_variable=b would take the file's b",
                                context_.has("solution") ? "the solution" : "ones"));
    }
  }

  Context& context_;
  std::map<std::string, AnyMatrix> matrices_;
  std::map<std::string, AnyArray> arrays_;
};

}  // namespace splitlab
