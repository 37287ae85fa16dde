#pragma once

#include "gram_schmidt.hpp"

namespace splitlab {

/// Arnoldi's process: an orthonormal basis of the Krylov space, and the least-squares problem of GMRES on it,
/// which Givens rotations keep triangular.
///
/// In each cycle the solver writes the residual to first(), calls begin(), calls extend() once for each step,
/// and gets its correction from add_minimiser().
///
/// A cycle of GCRO-DR begins with begin_after() instead. The basis then starts with orthonormal vectors C
/// that are the operator's images of known vectors U, and the correction is sought in U and the Krylov space.
template <class T>
class Arnoldi {
 public:
  /// Allocates the vectors for `steps` steps. A longer cycle allocates more as it goes.
  Arnoldi(std::size_t order, std::size_t steps) : order_(order) { reserve(steps); }

  /// The first basis vector, in which the caller puts the residual before calling `begin`.
  Vector<T>& first() { return basis_[0]; }
  /// Starts a cycle. `length` is the norm of the vector in first().
  void begin(double length) {
    scale<T>(1 / length, basis_[0], basis_[0]);
    rotated_rhs_[0] = length;
    size_ = 0;
    is_invariant_ = false;
  }

  /// Starts a cycle whose basis keeps its first `kept` vectors, which must be orthonormal. The caller has put
  /// the residual, of norm `length`, in the next one.
  void begin_after(std::size_t kept, double length) {
    if (kept == 0) return begin(length);
    gram_schmidt_.assume_orthogonal(kept);
    const double rest = orthonormalise(kept, rotated_rhs_);
    rotated_rhs_[kept] = rest;
    for (std::size_t j = 0; j < kept; ++j) {
      std::ranges::fill(columns_[j], T(0));
      columns_[j][j] = 1;
      rotations_[j] = {1, 0};
    }
    size_ = kept;
    is_invariant_ = rest <= 4 * std::numeric_limits<double>::epsilon() * length;
  }

  /// Makes basis vector j orthonormal to those before it, and writes its components along them to the first j
  /// places of `components`. Returns the norm of what was left of it.
  double orthonormalise(std::size_t j, std::vector<T>& components) {
    Vector<T>& w = basis_[j];
    std::fill_n(components.begin(), j, T(0));
    double rest = j == 0 ? norm(w) : 0;
    // A second pass restores orthogonality if most of the vector has cancelled in the first.
    for (int pass = 0; j > 0 && pass < 2; ++pass) {
      weights_.resize(j);
      rest = gram_schmidt_.orthogonalise(basis_, w, weights_);
      double removed = 0;
      for (std::size_t i = 0; i < j; ++i) {
        components[i] += weights_[i];
        removed = std::hypot(removed, std::abs(weights_[i]));
      }
      if (rest >= removed) break;
    }
    if (std::isnormal(rest)) scale<T>(1 / rest, w, w);
    return rest;
  }

  /// Adds a basis vector. image(v, w) must set w to the operator times v. Returns false, and adds nothing, if
  /// the operator has proved singular on the basis.
  template <class Image>
  bool extend(Image image) {
    const std::size_t k = size_;
    reserve(k + 1);
    Vector<T>& w = basis_[k + 1];
    std::vector<T>& h = columns_[k];
    image(basis_[k], w);
    const double subdiagonal = gram_schmidt_.orthogonalise(basis_, w, h);
    double length = subdiagonal;
    for (const T& entry : h) length = std::hypot(length, std::abs(entry));
    for (std::size_t j = 0; j < k; ++j) rotate(rotations_[j], h[j], h[j + 1]);
    const double pivot = std::hypot(std::abs(h[k]), subdiagonal),
                 noise = 4 * std::numeric_limits<double>::epsilon() * length;
    if (!(pivot > noise)) return false;
    rotations_[k] = {h[k] / pivot, subdiagonal / pivot};
    h[k] = pivot;
    rotated_rhs_[k + 1] = 0;
    rotate(rotations_[k], rotated_rhs_[k], rotated_rhs_[k + 1]);
    is_invariant_ = subdiagonal <= noise;
    if (!is_invariant_) scale<T>(1 / subdiagonal, w, w);
    ++size_;
    return true;
  }

  std::size_t size() const { return size_; }
  /// True if the Krylov space is invariant, so that there is no next basis vector.
  bool is_invariant() const { return is_invariant_; }
  /// The least residual norm that the basis so far allows.
  double residual() const { return std::abs(rotated_rhs_[size_]); }

  /// Adds to x the combination of the basis that makes the residual least.
  void add_minimiser(Vector<T>& x) { add_minimiser(basis_, x); }
  /// Adds to x the combination of other vectors with the same weights, as flexible GMRES needs.
  void add_minimiser(const std::deque<Vector<T>>& vectors, Vector<T>& x) {
    find_weights();
    GramSchmidt<T>::subtract(vectors, weights_, size_, x);
  }
  /// Adds to x the minimiser of a cycle that kept `kept` vectors, which are the images of the first of `u`.
  void add_minimiser_after(std::size_t kept, const std::deque<Vector<T>>& u, Vector<T>& x) {
    find_weights();
    if (kept > 0) GramSchmidt<T>::subtract(u, weights_, kept, x);
    std::fill_n(weights_.begin(), kept, T(0));
    GramSchmidt<T>::subtract(basis_, weights_, size_, x);
  }

  std::deque<Vector<T>>& basis() { return basis_; }

  /// The factor R of the Hessenberg matrix H = Q R.
  arma::Mat<T> triangular_factor() const {
    arma::Mat<T> r(size_, size_);
    for (std::size_t j = 0; j < size_; ++j) std::ranges::copy(columns_[j], r.colptr(j));
    return r;
  }
  /// The factor Q, which has a row for each basis vector.
  arma::Mat<T> orthonormal_factor() const {
    arma::Mat<T> adjoint(size_ + 1, size_ + 1, arma::fill::eye);
    for (std::size_t column = 0; column <= size_; ++column) {
      for (std::size_t j = 0; j < size_; ++j)
        rotate(rotations_[j], adjoint.at(j, column), adjoint.at(j + 1, column));
    }
    return adjoint.submat(0, 0, arma::size(size_, is_invariant_ ? size_ : size_ + 1)).t();
  }

 private:
  /// Solves the least-squares problem, and leaves the negated solution in `weights_`.
  void find_weights() {
    weights_.resize(size_);
    for (std::size_t j = 0; j < size_; ++j) weights_[j] = -rotated_rhs_[j];
    for (std::size_t j = size_; j-- > 0;) {
      weights_[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) weights_[i] -= columns_[j][i] * weights_[j];
    }
  }

  struct Rotation {
    T cosine;
    double sine;
  };

  static void rotate(const Rotation& rotation, T& upper, T& lower) {
    const T rotated = conjugate(rotation.cosine) * upper + rotation.sine * lower;
    lower = rotation.cosine * lower - rotation.sine * upper;
    upper = rotated;
  }

  void reserve(std::size_t steps) {
    if (basis_.size() > steps) return;
    while (basis_.size() <= steps) basis_.emplace_back(order_, arma::fill::none);
    while (columns_.size() < steps) columns_.emplace_back(columns_.size() + 1);
    gram_schmidt_.reserve(steps);
    rotations_.resize(steps);
    weights_.reserve(steps);
    rotated_rhs_.resize(steps + 1);
  }

  std::size_t order_;
  std::size_t size_ = 0;
  bool is_invariant_ = false;
  std::deque<Vector<T>> basis_;
  GramSchmidt<T> gram_schmidt_;
  /// The columns of the Hessenberg matrix, after the rotations.
  std::vector<std::vector<T>> columns_;
  std::vector<Rotation> rotations_;
  std::vector<T> rotated_rhs_, weights_;
};

}  // namespace splitlab
