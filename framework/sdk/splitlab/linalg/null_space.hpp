#pragma once

#include <vector>

#include <splitlab/linalg/sparse.hpp>

namespace splitlab {

/// The null space of a singular matrix A, kept as an orthogonal basis. It is empty for a regular matrix.
///
/// A basis vector is stored on its own part of the domain only. So the constants on thousands of separate
/// rooms take no more memory, and no more time to project out, than one vector does.
template <class T>
class NullSpace {
 public:
  NullSpace() = default;
  /// The span of the columns of `vectors`. A column is dropped if all but 1e-10 of it lies in the span of the
  /// earlier ones.
  explicit NullSpace(const arma::Mat<T>& vectors);
  /// The span of one vector, or the empty space if `vector` is null.
  explicit NullSpace(const Vector<T>* vector) : NullSpace(vector ? NullSpace(*vector) : NullSpace()) {}
  /// The vectors that are constant on one of the disjoint `sets` of unknowns, and zero elsewhere.
  static NullSpace constants_on(const std::vector<Indices>& sets, std::size_t unknowns);

  bool empty() const { return parts_.empty(); }
  std::size_t dimension() const;
  /// An orthonormal basis, a column for each vector. It is dense, so look at dimension() first.
  arma::Mat<T> basis() const;
  /// The vector that spans a space of dimension 1; null for any other dimension.
  const Vector<T>* single_vector() const { return dimension() == 1 ? parts_[0].vectors.data() : nullptr; }
  /// A combination of all the basis vectors with random weights. One product with it tests the whole space.
  Vector<T> random_member() const;

  /// Removes from x its component in the null space.
  void project_out(Vector<T>& x) const;
  /// As many unknowns as the space has dimensions, such that no null vector vanishes at all of them.
  /// Prescribing these unknowns makes the solution of A y = f unique.
  Indices pinned_unknowns() const;
  /// The null vectors that vanish outside `unknowns`, renumbered in the order of that list. They are null
  /// vectors of the submatrix of A on those rows and columns.
  NullSpace restricted(const Indices& unknowns) const;

  /// True if the space is also the null space of A*, as it is when A is Hermitian. Then a right-hand side is
  /// made consistent by project_out.
  bool is_shared_with_adjoint = true;

 private:
  /// The basis vectors that are nonzero on one set of unknowns. The sets of different parts are disjoint.
  struct Part {
    /// The unknowns to which the entries of the vectors belong. It is empty if the vectors are stored at full
    /// length, as those of a space with one part always are.
    Indices support;
    std::vector<Vector<T>> vectors;

    Index unknown(std::size_t k) const { return support.empty() ? static_cast<Index>(k) : support[k]; }
  };

  NullSpace(std::vector<Part> parts, std::size_t unknowns);

  std::vector<Part> parts_;
  std::size_t unknowns_ = 0;
};

extern template class NullSpace<double>;
extern template class NullSpace<Complex>;

}  // namespace splitlab
