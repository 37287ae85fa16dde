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

/// Finds the two blocks from the diagonal of `matrix`. The second is made of the rows with a zero diagonal
/// block, wherever they lie, or else of those with a negative diagonal. The result is empty if there are no
/// such rows.
template <class T>
std::optional<SaddleLayout> find_saddle_layout(const Sparse<T>& matrix);

/// The blocks of the system A u + B p = f, B* u - D p = g, whose second row is multiplied by `sign`. Whatever
/// they stand for, u is called the velocity and p the pressure.
template <class T>
struct SaddleSystem {
  SaddleLayout layout;
  Sparse<T> a;
  Sparse<T> b;
  /// B*, with a row for each constraint.
  Sparse<T> e;
  /// D stores no zeros, so a zero block has no entries.
  Sparse<T> d;
  double sign = 1;
  /// The weight of an augmented Lagrangian. Then A is M + gamma B B* for the original block M, and f includes
  /// gamma B g.
  double gamma = 0;
  /// The constant pressure of length 1, if B annihilates it and it is an eigenvector of D.
  std::optional<Vector<T>> constant_pressure;
  /// True if the constraints are known to be independent, apart from that constant pressure.
  bool independent = false;

  /// Extracts the blocks. Throws Unsupported unless the two off-diagonal ones are adjoint up to a sign.
  static SaddleSystem from_matrix(const Sparse<T>& matrix, SaddleLayout layout);
  Sparse<T> matrix() const;
  /// The system with A + weight B B* for A. Unsupported unless D = 0.
  SaddleSystem augmented(double weight) const;
  /// The (1,1) block M as it was before the augmentation.
  Sparse<T> original_a() const;

  std::size_t velocities() const { return layout.first.size(); }
  std::size_t pressures() const { return layout.second.size(); }
  bool has_zero_block() const { return d.values().empty(); }
  /// The pressure that the system leaves undetermined, or null.
  const Vector<T>* null_pressure() const {
    return constant_pressure && has_zero_block() ? &*constant_pressure : nullptr;
  }

  /// Splits y into u and p. Here and below, the outputs must already have their sizes.
  void split(const Vector<T>& y, Vector<T>& u, Vector<T>& p) const;
  void join(const Vector<T>& u, const Vector<T>& p, Vector<T>& y) const;
  /// Splits a right-hand side or a residual of matrix() into f and g, and removes `sign` from g.
  void split_rhs(const Vector<T>& rhs, Vector<T>& f, Vector<T>& g) const;
  Vector<T> joined(const Vector<T>& u, const Vector<T>& p) const;

  /// Throws Breakdown, naming a row, if the constraints depend on one another.
  void require_independent_constraints() const;
  /// A^-1, by Cholesky's method if A is Hermitian. Throws Breakdown if such an A is not positive definite.
  OwnedOperator<T> inverse_a() const;

  /// Converts a right-hand side to that of the system without augmentation. It is kept for version 1 of the
  /// SDK, and defined in the compatibility layer.
  Vector<T> original_rhs(const Vector<T>& rhs) const;
};

/// Assembles [A, B; B*, -D].
template <class T>
Sparse<T> saddle_matrix(const Sparse<T>& a, const Sparse<T>& b, const Sparse<T>& d);

template <class T>
Sparse<T> zero_matrix(std::size_t order) {
  return {order, order, {}};
}

extern template struct SaddleSystem<double>;
extern template struct SaddleSystem<Complex>;

}  // namespace splitlab
