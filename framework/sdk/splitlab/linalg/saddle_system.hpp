#pragma once

#include <optional>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// Which unknowns of a saddle-point system form each block. They need not be contiguous.
struct SaddleLayout {
  Indices first;
  Indices second;

  /// The first `split` unknowns, and the rest.
  static SaddleLayout contiguous(std::size_t split, std::size_t order);
};

/// The blocks of `matrix` as its diagonal suggests them: a zero block wherever its rows lie, or else the rows
/// with a negative diagonal. Empty if there are none.
template <class T>
std::optional<SaddleLayout> find_saddle_layout(const Sparse<T>& matrix);

/// A u + B p = f, B* u - D p = g, with the second row multiplied by `sign`.
template <class T>
struct SaddleSystem {
  SaddleLayout layout;
  Sparse<T> a;
  Sparse<T> b;
  /// B*, with a row for each constraint.
  Sparse<T> e;
  /// It stores no zeros, so a zero block has no entries.
  Sparse<T> d;
  double sign = 1;
  /// Of an augmented Lagrangian: A is M + gamma B B*, and f includes gamma B g.
  double gamma = 0;
  /// The constant pressure of length 1, if B annihilates it and it is an eigenvector of D.
  std::optional<Vector<T>> constant_pressure;
  /// The constraints are known to be independent, but for that pressure.
  bool independent = false;

  /// Unsupported unless the two off-diagonal blocks are adjoint up to a sign.
  static SaddleSystem from_matrix(const Sparse<T>& matrix, SaddleLayout layout);
  Sparse<T> matrix() const;
  /// The system with A + weight B B* for A. Unsupported unless D = 0.
  SaddleSystem augmented(double weight) const;
  /// M
  Sparse<T> original_a() const;

  std::size_t velocities() const { return layout.first.size(); }
  std::size_t pressures() const { return layout.second.size(); }
  bool has_zero_block() const { return d.values().empty(); }
  /// The pressure that the system leaves undetermined, or null.
  const Vector<T>* null_pressure() const {
    return constant_pressure && has_zero_block() ? &*constant_pressure : nullptr;
  }

  /// u and p of y. Here and below, the outputs already have their sizes.
  void split(const Vector<T>& y, Vector<T>& u, Vector<T>& p) const;
  void join(const Vector<T>& u, const Vector<T>& p, Vector<T>& y) const;
  /// f and g of a right-hand side or a residual of matrix(), with the sign taken off.
  void split_rhs(const Vector<T>& rhs, Vector<T>& f, Vector<T>& g) const;
  Vector<T> joined(const Vector<T>& u, const Vector<T>& p) const;

  /// Throws Breakdown, naming a row, if the constraints depend on one another.
  void require_independent_constraints() const;
  /// A^-1, by Cholesky's method if A is Hermitian. Throws Breakdown if such an A is not positive definite.
  OwnedOperator<T> inverse_a() const;

  /// Of version 1, whose layer defines it: a right-hand side as that of the system without augmentation.
  Vector<T> original_rhs(const Vector<T>& rhs) const;
};

/// [A, B; B*, -D]
template <class T>
Sparse<T> saddle_matrix(const Sparse<T>& a, const Sparse<T>& b, const Sparse<T>& d);

template <class T>
Sparse<T> zero_matrix(std::size_t order) {
  return {order, order, {}};
}

extern template struct SaddleSystem<double>;
extern template struct SaddleSystem<Complex>;

}  // namespace splitlab
