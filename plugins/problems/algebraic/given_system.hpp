#pragma once

#include <splitlab/capabilities/saddle.hpp>
#include <splitlab/linalg/backward_error.hpp>

#include "system_files.hpp"

// The steps by which one linear system is put together from the user's files.
namespace splitlab {

/// Assembles the saddle-point matrix from its (1,1) block `a` and the files `constraint` and `stabilisation`.
template <class T>
Sparse<T> matrix_from_blocks(const Sparse<T>& a, SystemFiles& files, const Context& context) {
  if (a.rows() != a.columns()) {
    throw InputError("{}: the (1,1) block must be square, not {} x {}", context.text("file"), a.rows(),
                     a.columns());
  }
  const Sparse<T> constraint = files.take_matrix<T>("constraint");
  if (constraint.columns() != a.rows() && constraint.rows() != a.rows()) {
    throw InputError("{}: a constraint block of {} x {} does not fit a (1,1) block of order {}",
                     context.text("constraint"), constraint.rows(), constraint.columns(), a.rows());
  }
  const Sparse<T> b = constraint.columns() == a.rows() ? constraint.adjoint() : constraint;
  if (!context.has("stabilisation")) return saddle_matrix(a, b, zero_matrix<T>(b.columns()));
  const Sparse<T> d = files.take_matrix<T>("stabilisation");
  if (d.rows() != b.columns() || d.columns() != b.columns()) {
    throw InputError("{}: the stabilisation is {} x {}, but there are {} constraints",
                     context.text("stabilisation"), d.rows(), d.columns(), b.columns());
  }
  return saddle_matrix(a, b, d);
}

/// Sets the system's matrix and, if the user gave it or its blocks, the order of the first block.
template <class T>
void read_blocks(GivenSystem<T>& system, SystemFiles& files, std::size_t index, const Context& context) {
  system.matrix = files.take_matrix<T>(SystemFiles::matrix_name(index));
  const std::size_t rows = system.matrix.rows();
  if (context.has("split")) system.split = static_cast<std::size_t>(context.integer("split"));
  if (context.has("constraint")) {
    if (system.split && *system.split != rows) {
      throw InputError("split is {}, but the (1,1) block in {} has {} rows", *system.split,
                       context.text("file"), rows);
    }
    system.split = rows;
    system.matrix = matrix_from_blocks(system.matrix, files, context);
  } else if (system.split && (*system.split >= rows || rows != system.matrix.columns())) {
    throw InputError("split = {} needs a square matrix of a higher order, but {} is {} x {}", *system.split,
                     files.paths()[index], rows, system.matrix.columns());
  }
}

/// Whether the vector of ones may be the only solution of A y = A 1. It plainly is not if A has fewer nonzero
/// rows than columns, has an empty column, or annihilates that vector.
template <class T>
bool ones_may_be_unique(const Sparse<T>& a, const Vector<T>& rhs) {
  Vector<double> row_sizes(a.rows());
  std::vector<bool> filled(a.columns());
  a.for_each([&](Index row, Index column, T value) {
    row_sizes[row] += std::abs(value);
    if (value != T{}) filled[column] = true;
  });
  const auto empty_rows = static_cast<std::size_t>(std::count(row_sizes.begin(), row_sizes.end(), 0.0));
  return a.rows() - empty_rows >= a.columns() &&
         std::find(filled.begin(), filled.end(), false) == filled.end() &&
         norm(rhs) > 1e-15 * norm(row_sizes);
}

/// Makes f = A u for a known solution u, when the user gives neither f nor u. Normally u is all ones.
template <class T>
void manufacture_rhs(GivenSystem<T>& system, Context& context) {
  const NullSpace<T>& null_space = system.layout.null_space;
  Vector<T> ones(system.matrix.columns(), arma::fill::ones);
  system.rhs = system.matrix(ones);
  if (null_space.empty()) {
    if (ones_may_be_unique(system.matrix, system.rhs)) system.solution = ones;
    return;
  }
  constexpr double single_precision = 1e-6;
  if (backward_error(system.matrix, Vector<T>(system.rhs.n_elem), ones).error > single_precision) {
    system.solution = ones;
    return;
  }
  const Vector<T> random = random_vector<T>(ones.n_elem);
  system.rhs = system.matrix(random);
  context.warn(
      "A times ones is zero, so the right-hand side is A times a fixed random vector; give `rhs` or "
      "`solution` for another");
  // The random vector is the solution modulo null_space only if that space contains the vector of ones.
  null_space.project_out(ones);
  if (norm(ones) <= 1e-3 * std::sqrt(ones.n_elem)) {
    system.solution = random;
  } else {
    context.warn(
        "null_space is incomplete: A annihilates the vector of ones too, which its columns do not span");
  }
}

/// The right-hand sides that the files give, as columns. A block of them that the files leave out is zero.
template <class T>
arma::Mat<T> given_rhs(const GivenSystem<T>& system, SystemFiles& files, const Context& context) {
  const std::size_t rows = system.matrix.rows(), first = context.has("constraint") ? *system.split : rows;
  const auto check_length = [&](const std::string& name, const arma::Mat<T>& part, std::size_t count) {
    if (part.is_empty() || part.n_rows == count) return;
    throw InputError("{}: {} has {} entries{}, but the matrix has {} rows for it{}",
                     context.has(name) ? context.text(name) : files.paths().front(), name, part.n_rows,
                     part.n_cols > 1 ? " in each column" : "", count,
                     part.n_cols > 1 && part.n_cols == count ? "; save its transpose" : "");
  };
  const arma::Mat<T> g = files.take_array<T>("constraint_rhs");
  arma::Mat<T> f = files.take_array<T>("rhs");
  // The readers return a single row as a column.
  if (files.is_series() && rows == 1 && f.n_cols == 1) f.reshape(1, f.n_elem);
  check_length("constraint_rhs", g, rows - first);
  check_length("rhs", f, context.has("constraint_rhs") || f.n_rows == first ? first : rows);
  if (f.n_rows != rows) f.resize(rows, std::max<arma::uword>(f.n_cols, 1));
  for (arma::uword k = 0; k < f.n_cols; ++k) std::copy(g.begin(), g.end(), f.colptr(k) + first);
  return f;
}

/// The known solutions, as columns.
template <class T>
arma::Mat<T> given_solutions(std::size_t unknowns, SystemFiles& files, const Context& context) {
  arma::Mat<T> solutions = files.take_array<T>("solution");
  if (solutions.n_rows != unknowns || (solutions.n_cols != 1 && !files.is_series())) {
    throw InputError(
        "{}: solution is {} x {}, but must be one vector{} with an entry for each of the {} unknowns",
        context.text("solution"), solutions.n_rows, solutions.n_cols,
        files.is_series() ? ", or a column for each system," : "", unknowns);
  }
  return solutions;
}

/// Warns if the user's right-hand side contradicts the null space or the solution. The limits allow for files
/// that keep only six digits.
template <class T>
void warn_of_contradictions(const GivenSystem<T>& system, Context& context) {
  const double size = norm(system.rhs);
  if (!system.layout.null_space.empty() && system.layout.null_space.is_shared_with_adjoint) {
    Vector<T> consistent = system.rhs;
    system.layout.null_space.project_out(consistent);
    axpy<T>(-1, system.rhs, consistent);
    if (norm(consistent) > 1e-6 * size) {
      context.warn(
          fmt::format("the system has no solution: the right-hand side is not orthogonal to null_space, so "
                      "the residual cannot fall below {:.2g}",
                      norm(consistent) / size));
    }
  }
  if (!system.solution) return;
  Vector<T> r(system.rhs.n_elem);
  const double residual = system.matrix.residual(system.rhs, *system.solution, r);
  if (backward_error(system.matrix, system.rhs, *system.solution).error > 1e-5 ||
      (size > 0 && residual > 1e-2 * size)) {
    context.warn(
        fmt::format("{}: solution does not solve the system: it leaves a residual of {:.2g}, where |f| is "
                    "{:.2g}; `error` is still the distance from it",
                    context.text("solution"), residual, size));
  }
}

/// Gives system `index` its columns of `rhs` and `solutions`, of which either or both may be empty.
template <class T>
void set_rhs_and_solution(GivenSystem<T>& system, const arma::Mat<T>& rhs, const arma::Mat<T>& solutions,
                          std::size_t index, Context& context) {
  if (!solutions.is_empty()) system.solution = solutions.col(index % solutions.n_cols);
  if (!rhs.is_empty()) {
    system.rhs = rhs.col(index % rhs.n_cols);
    // With a coupling, this is only a part of the right-hand side.
    if (!context.has("coupling")) warn_of_contradictions(system, context);
  } else if (system.solution) {
    system.rhs = system.matrix(*system.solution);
  } else {
    manufacture_rhs(system, context);
  }
}

/// Scales each row of the system by a power of two, which causes no rounding errors. Returns those factors.
template <class T>
Vector<T> equilibrate_rows(GivenSystem<T>& system) {
  std::vector<double> largest(system.matrix.rows());
  system.matrix.for_each(
      [&](Index row, Index, T value) { largest[row] = std::max(largest[row], std::abs(value)); });
  Vector<T> factors(largest.size());
  for (std::size_t i = 0; i < largest.size(); ++i)
    factors[i] = std::isnormal(largest[i]) ? std::ldexp(1.0, -std::ilogb(largest[i])) : 1;
  system.matrix = product(Sparse<T>::diagonal_matrix(factors), system.matrix);
  system.rhs %= factors;
  return factors;
}

}  // namespace splitlab
