#pragma once

#include <splitlab/linalg/files.hpp>
#include <splitlab/linalg/saddle_system.hpp>
#include <splitlab/linalg/triangular.hpp>

// Sparse approximations of the Schur complement S = B* A^-1 B + D.
namespace splitlab {

/// The matrix B* diag(A)^-1 B + D, with the system's own (2,1) block for B* if the two differ. It is
/// assembled only if more than its diagonal is asked for, since one dense row of B would make it dense.
template <class T>
class SchurEstimate final : public Operator<T> {
 public:
  explicit SchurEstimate(const SaddleSystem<T>& system) : system_(system) {}

  std::size_t rows() const override { return system_.pressures(); }
  void apply(const Vector<T>& x, Vector<T>& y) const override { entries().apply(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { entries().apply_adjoint(x, y); }

  bool is_hermitian() const override {
    if (system_.lower) return entries().is_hermitian();
    const auto is_real = [](T entry) { return std::abs(std::imag(entry)) <= 1e-14 * std::abs(entry); };
    return system_.d.is_hermitian() && std::ranges::all_of(system_.a.diagonal(), is_real);
  }

  const Sparse<T>& entries() const override {
    if (!entries_) {
      const Sparse<T> weighted = product(Sparse<T>::diagonal_matrix(inverse_diagonal_of_a()), system_.b);
      entries_ = combine<T>(1, product(system_.lower_block(), weighted), 1, system_.d);
    }
    return *entries_;
  }

  Vector<T> diagonal() const override {
    const Vector<T> weight = inverse_diagonal_of_a();
    Vector<T> sums = system_.d.diagonal();
    system_.b.for_each([&](Index row, Index column, T value) {
      sums[column] +=
          (system_.lower ? system_.lower->at(column, row) * value : squared_modulus(value)) * weight[row];
    });
    return sums;
  }

 private:
  Vector<T> inverse_diagonal_of_a() const {
    try {
      return inverted_diagonal(system_.a.diagonal());
    } catch (const Breakdown& reason) {
      throw Breakdown("in the (1,1) block, {}; form=augmented may mend that", reason.what());
    }
  }

  const SaddleSystem<T>& system_;
  mutable std::optional<Sparse<T>> entries_;
};

/// Reads a square matrix with a row for each constraint, or its diagonal as one column. Error messages call
/// the matrix `name`.
template <class T>
Sparse<T> read_pressure_matrix(const std::string& file, std::string_view name, std::size_t constraints) {
  Sparse<T> matrix = read_matrix_as<T>(file);
  if (matrix.rows() != constraints || (matrix.columns() != constraints && matrix.columns() != 1)) {
    throw InputError("{}: {} is {} x {}, but there are {} constraints", file, name, matrix.rows(),
                     matrix.columns(), constraints);
  }
  return matrix.columns() == 1 ? Sparse<T>::diagonal_matrix(matrix(Vector<T>{T{1}})) : matrix;
}

}  // namespace splitlab
