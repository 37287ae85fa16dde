#pragma once

#include <vector>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A matrix that is tridiagonal along disjoint lines of unknowns, with any coefficients on any domain.
class LineMatrix {
 public:
  /// Each row of `matrix` has at most one entry on either side of the diagonal.
  explicit LineMatrix(const Sparse<double>& matrix);

  std::size_t rows() const { return links_.size(); }
  /// Replaces the skew-symmetric addition K: K(i, j) = skew[i] = -K(j, i), where j follows i on its line.
  void set_skew(const Vector<double>& skew);
  void apply(const Vector<double>& x, Vector<double>& y) const;
  /// y = (E + tau A)^-1 x, without pivoting, which suits A + A* >= 0. Factors are kept while tau and A stay.
  void solve_shifted(double tau, const Vector<double>& x, Vector<double>& y);

 private:
  /// A row and its neighbours. At the end of a line it is its own neighbour, with a zero coefficient.
  struct Link {
    Index row;
    Index before;
    Index after;
  };

  void interleave_lines();
  void factor(double tau);

  /// In the order of elimination.
  std::vector<Link> links_;
  Vector<double> lower_;
  Vector<double> diagonal_;
  Vector<double> upper_;
  Vector<double> skew_;
  /// The tau of the factors, or 0.
  double factored_tau_ = 0;
  Vector<double> inverse_pivots_;
  Vector<double> forward_;
  Vector<double> backward_;
};

}  // namespace splitlab
