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
/// block, wherever they lie, and of those whose diagonal has the opposite sign to that of the first block.
/// The result is empty if there are no such rows.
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
  /// The (2,1) block without `sign`, if it differs from B*, as it does when Dirichlet rows are kept without
  /// eliminating their columns. It is never set in a system that `saddle_of` returns.
  std::optional<Sparse<T>> lower;
  /// True if D annihilates the constant pressure without being zero, as a pressure stabilisation does.
  bool d_annihilates_constants = false;

  /// Extracts the blocks. Throws Unsupported unless the two off-diagonal ones are adjoint up to a sign.
  static SaddleSystem from_matrix(const Sparse<T>& matrix, SaddleLayout layout);
  /// The same for any off-diagonal blocks. It sets `lower` if they are not adjoint.
  static SaddleSystem from_any_matrix(const Sparse<T>& matrix, SaddleLayout layout);
  Sparse<T> matrix() const;
  /// The system with A + weight penalty() for A. Unsupported unless D has a zero row.
  SaddleSystem augmented(double weight) const;
  /// 1 for each constraint whose row of D is zero, and 0 for the others. Only the former augment A.
  Vector<T> exact_constraints() const;
  /// B times the rows of the (2,1) block that are exact constraints. For D = 0 this is B B*.
  Sparse<T> penalty() const;
  /// The (1,1) block M as it was before the augmentation.
  Sparse<T> original_a() const;

  std::size_t velocities() const { return layout.first.size(); }
  std::size_t pressures() const { return layout.second.size(); }
  const Sparse<T>& lower_block() const { return lower ? *lower : e; }
  bool has_zero_block() const { return d.values().empty(); }
  /// The pressure that the system leaves undetermined, or null.
  const Vector<T>* null_pressure() const {
    return constant_pressure && (has_zero_block() || d_annihilates_constants) ? &*constant_pressure : nullptr;
  }

  /// -1 if the diagonal of A is negative or zero, as in a negated system, and otherwise 1. The Dirichlet
  /// rows, which hold only a diagonal entry, are left out of account.
  double first_block_sign() const;
  /// For each row of A, first_block_sign(), except that a Dirichlet row has the sign of its own entry.
  Vector<T> first_row_signs() const;

  /// Splits y into u and p. Here and below, the outputs must already have their sizes.
  void split(const Vector<T>& y, Vector<T>& u, Vector<T>& p) const;
  void join(const Vector<T>& u, const Vector<T>& p, Vector<T>& y) const;
  /// Splits a right-hand side or a residual of matrix() into f and g, and removes `sign` from g.
  void split_rhs(const Vector<T>& rhs, Vector<T>& f, Vector<T>& g) const;
  Vector<T> joined(const Vector<T>& u, const Vector<T>& p) const;

  /// Throws Unsupported unless the (2,1) block is B*.
  void require_adjoint_blocks() const;
  /// Throws Breakdown, naming a row, if the columns of [B; D] depend on one another.
  void require_full_rank() const;
  /// Makes both checks: the rows of B* are the constraints, and are independent.
  void require_independent_constraints() const {
    require_adjoint_blocks();
    require_full_rank();
  }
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
