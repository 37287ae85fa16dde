#pragma once

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// A product B of a lower triangular, a diagonal and an upper triangular matrix, as in SSOR or an incomplete
/// factorisation. Systems with B are solved by one forward and one back substitution.
template <class T>
class TriangularProduct {
 public:
  /// B = lower * diag(middle) * upper. Only the lower triangle of `lower` and the upper one of `upper` are
  /// read, diagonals included. Throws Breakdown, naming the row, if a diagonal holds a zero.
  TriangularProduct(const Sparse<T>& lower, const Vector<T>& middle, const Sparse<T>& upper);

  /// B = (I + lower) diag(1 / inverse_pivots) (I + upper), for the strict triangles that an elimination with
  /// fill leaves. They are taken over without a copy, and their rows need not be sorted. Without `lower`, B
  /// is Hermitian: the adjoint of `upper` takes its place.
  static TriangularProduct from_unit_factors(std::optional<Sparse<T>> lower, std::vector<T> inverse_pivots,
                                             Sparse<T> upper);

  /// y = B^-1 x
  void solve(const Vector<T>& x, Vector<T>& y) const;
  /// y = B^-* x
  void solve_adjoint(const Vector<T>& x, Vector<T>& y) const;
  /// y = B x
  void multiply(const Vector<T>& x, Vector<T>& y) const;

  /// The triangles that from_unit_factors was given. The lower one is null if it was left out.
  const Sparse<T>* given_lower() const { return lower_ ? &lower_->entries : nullptr; }
  const Sparse<T>& given_upper() const { return upper_.entries; }

 private:
  /// A strict triangle, stored in the form that is quickest to substitute with.
  struct Triangle {
    /// All entries but those in `adjacent`.
    Sparse<T> entries;
    /// The entry next to the diagonal in each row, if most rows have one, as on a grid; otherwise empty. It
    /// multiplies the unknown that was found last, which the substitution can then keep in a register.
    std::vector<T> adjacent;
    /// The row of each entry, if rows are very short and `adjacent` is empty. One loop over the entries then
    /// saves a mispredicted branch in nearly every row.
    Indices row_of_entry;
    /// True if the rows hold fill, and so are long enough to repay unrolling and prefetching.
    bool has_fill = false;
  };

  TriangularProduct() = default;
  template <class Factor>
  static Triangle scaled_triangle(const Sparse<T>& matrix, Index side, Factor factor);

  // B = (I + lower_) diag(1 / inverse_pivots_) (I + upper_). If lower_ is absent, upper_* stands for it.
  std::optional<Triangle> lower_;
  std::vector<T> inverse_pivots_;
  Triangle upper_;
};

/// The reciprocals of a matrix's diagonal. Throws Breakdown, naming the row, if it holds a zero.
template <class T>
Vector<T> inverted_diagonal(const Vector<T>& diagonal);

extern template class TriangularProduct<double>;
extern template class TriangularProduct<Complex>;

}  // namespace splitlab
