#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A matrix that is tridiagonal along disjoint lines of unknowns, such as the terms of a difference operator
/// along one axis. The coefficients and the shape of the domain are arbitrary.
class LineMatrix {
 public:
  /// Each row of `matrix` may have at most one entry on either side of the diagonal; otherwise this throws
  /// Unsupported.
  explicit LineMatrix(const Sparse<double>& matrix);

  std::size_t rows() const { return links_.size(); }
  /// Sets a skew-symmetric matrix K that is added to the given one, in place of any earlier K: K(i, j) =
  /// skew[i] = -K(j, i), where j follows i on its line.
  void set_skew(const Vector<double>& skew);
  void apply(const Vector<double>& x, Vector<double>& y) const;
  /// Solves (E + tau A) y = x, where E is the identity. It does not pivot, which is safe for A + A* >= 0. The
  /// factors are reused until tau or K changes.
  void solve_shifted(double tau, const Vector<double>& x, Vector<double>& y);

 private:
  /// A row and its two neighbours on its line. At the end of a line the row is its own neighbour, with a zero
  /// coefficient.
  struct Link {
    Index row;
    Index before;
    Index after;
  };

  void interleave_lines();
  void factor(double tau);

  /// All the rows, in the order of elimination.
  std::vector<Link> links_;
  Vector<double> lower_;
  Vector<double> diagonal_;
  Vector<double> upper_;
  Vector<double> skew_;
  /// The tau for which the three vectors below hold the factors of E + tau A, or 0 if they hold none.
  double factored_tau_ = 0;
  Vector<double> inverse_pivots_;
  Vector<double> forward_;
  Vector<double> backward_;
};

}  // namespace splitlab
