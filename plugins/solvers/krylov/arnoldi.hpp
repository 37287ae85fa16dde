#pragma once

#include "gram_schmidt.hpp"

namespace splitlab {

/// An orthonormal Krylov basis with the least-squares problem of GMRES on it, kept triangular by Givens
/// rotations.
template <class T>
class Arnoldi {
 public:
  /// Room for `steps` is made now; a longer cycle makes its own.
  Arnoldi(std::size_t order, std::size_t steps) : order_(order) { make_room(steps); }

  /// Where the caller puts the residual before `begin`.
  Vector<T>& first() { return basis_[0]; }
  void begin(double length) {
    scale<T>(1 / length, basis_[0], basis_[0]);
    rotated_rhs_[0] = length;
    size_ = 0;
    is_complete_ = false;
  }

  /// One step with image(v, w), which sets w to the operator times v. False, and no step, if the operator has
  /// proved singular on the basis.
  template <class Image>
  bool extend(Image image) {
    const std::size_t k = size_;
    make_room(k + 1);
    Vector<T>& w = basis_[k + 1];
    std::vector<T>& h = columns_[k];
    image(basis_[k], w);
    const double below = gram_schmidt_.orthogonalise(basis_, w, h);
    double length = below;
    for (const T& entry : h) length = std::hypot(length, std::abs(entry));
    for (std::size_t j = 0; j < k; ++j) rotate(rotations_[j], h[j], h[j + 1]);
    const double pivot = std::hypot(std::abs(h[k]), below),
                 noise = 4 * std::numeric_limits<double>::epsilon() * length;
    if (!(pivot > noise)) return false;
    rotations_[k] = {h[k] / pivot, below / pivot};
    h[k] = pivot;
    rotated_rhs_[k + 1] = 0;
    rotate(rotations_[k], rotated_rhs_[k], rotated_rhs_[k + 1]);
    is_complete_ = below <= noise;
    if (!is_complete_) scale<T>(1 / below, w, w);
    ++size_;
    return true;
  }

  std::size_t size() const { return size_; }
  /// The subspace is invariant: there is no next vector.
  bool is_complete() const { return is_complete_; }
  double residual() const { return std::abs(rotated_rhs_[size_]); }

  /// Adds to x the combination of the basis that makes the residual least.
  void add_minimiser(Vector<T>& x) { add_minimiser(basis_, x); }
  /// The same combination of other vectors.
  void add_minimiser(const std::deque<Vector<T>>& vectors, Vector<T>& x) {
    for (std::size_t j = 0; j < size_; ++j) weights_[j] = -rotated_rhs_[j];
    for (std::size_t j = size_; j-- > 0;) {
      weights_[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) weights_[i] -= columns_[j][i] * weights_[j];
    }
    GramSchmidt<T>::subtract(vectors, weights_, size_, x);
  }

 private:
  struct Rotation {
    T cosine;
    double sine;
  };

  static void rotate(const Rotation& rotation, T& upper, T& lower) {
    const T turned = conjugate(rotation.cosine) * upper + rotation.sine * lower;
    lower = rotation.cosine * lower - rotation.sine * upper;
    upper = turned;
  }

  void make_room(std::size_t steps) {
    if (basis_.size() > steps) return;
    while (basis_.size() <= steps) basis_.emplace_back(order_, arma::fill::none);
    while (columns_.size() < steps) columns_.emplace_back(columns_.size() + 1);
    gram_schmidt_.make_room(steps);
    rotations_.resize(steps);
    weights_.resize(steps);
    rotated_rhs_.resize(steps + 1);
  }

  std::size_t order_;
  std::size_t size_ = 0;
  bool is_complete_ = false;
  std::deque<Vector<T>> basis_;
  GramSchmidt<T> gram_schmidt_;
  std::vector<std::vector<T>> columns_;
  std::vector<Rotation> rotations_;
  std::vector<T> rotated_rhs_, weights_;
};

}  // namespace splitlab
