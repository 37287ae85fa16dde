#pragma once

#include "arnoldi.hpp"
#include "harmonic_ritz.hpp"
#include "tall_products.hpp"

namespace splitlab {

/// The subspace that GCRO-DR keeps: vectors U whose images C under the operator are orthonormal. C is stored
/// as the first size() vectors of Arnoldi's basis, so that a step orthogonalises against C and the Krylov
/// vectors in one sweep.
///
/// The solver calls renew() between two cycles, and follow() when the operator has changed.
template <class T>
class RecycledSpace {
 public:
  /// The space has up to `wanted` vectors, or up to `most` where that keeps a conjugate pair together.
  RecycledSpace(Arnoldi<T>& arnoldi, std::size_t wanted, std::size_t most)
      : arnoldi_(arnoldi), wanted_(wanted), most_(most), components_(most) {
    for (std::size_t j = 0; j < most; ++j) {
      u_.emplace_back(arnoldi.first().n_elem, arma::fill::none);
      spare_.emplace_back(arnoldi.first().n_elem, arma::fill::none);
    }
  }

  std::size_t size() const { return size_; }
  const std::deque<Vector<T>>& vectors() const { return u_; }
  void clear() { size_ = 0; }

  /// Replaces U by the harmonic Ritz vectors of least modulus from the cycle that has just ended. This needs
  /// no product, because the operator maps the search space V = [U, Krylov vectors] to W Q R, where W is
  /// Arnoldi's basis.
  void renew() {
    const std::size_t dimension = arnoldi_.size();
    if (wanted_ == 0 || dimension == size_) return;
    const arma::Mat<T> q = arnoldi_.orthonormal_factor();
    const TallMatrix<T> w(arnoldi_.basis(), q.n_rows);
    TallMatrix<T> v(u_, size_);
    v.append(arnoldi_.basis(), size_, dimension);

    // The small matrices are those of V with columns of unit length, and of the operator divided by its norm.
    arma::Mat<T> r = arnoldi_.triangular_factor(), overlap(q.n_rows, dimension, arma::fill::eye);
    if (size_ > 0) overlap.head_cols(size_) = adjoint_product(w, TallMatrix<T>(u_, size_));
    Vector<T> unit_scale(dimension, arma::fill::ones);
    for (std::size_t j = 0; j < size_; ++j) unit_scale[j] = 1 / norm(u_[j]);
    r.each_row() %= unit_scale.st();
    overlap.each_row() %= unit_scale.st();
    operator_norm_ = std::max(operator_norm_, arma::abs(r).max());
    r /= operator_norm_;
    arma::Mat<T> p = least_harmonic_ritz_space<T>(r, q.t() * overlap, wanted_, most_);

    // The singular vectors of R P give a basis of the same space whose images are orthonormal.
    arma::Mat<T> left, right;
    arma::vec sigma;
    if (p.is_empty() || !arma::svd_econ(left, sigma, right, arma::Mat<T>(r * p))) return;
    const std::size_t count = arma::accu(sigma > least_image);
    if (count == 0) return clear();
    const arma::vec lengths = 1 / (operator_norm_ * sigma.head(count));
    p = arma::diagmat(unit_scale) * p * right.head_cols(count) * arma::diagmat(lengths);
    multiply<T>(v, p, {spare_, count});
    multiply<T>(w, q * left.head_cols(count), {u_, count});
    for (std::size_t j = 0; j < count; ++j) arnoldi_.basis()[j].swap(u_[j]);

    // C is only as orthonormal as W was, and Gram-Schmidt loses that as the residual falls.
    const TallMatrix<T> c(arnoldi_.basis(), count);
    if (!(adjoint_product(c, c) - arma::eye(count, count)).is_zero(1e-10))
      return orthonormalise_images(lengths);
    u_.swap(spare_);
    size_ = count;
  }

  /// Keeps the span of U, and computes C for a new operator. image(v, w) must set w to the operator times v.
  template <class Image>
  void follow(Image image) {
    operator_norm_ = 0;
    if (size_ == 0) return;
    // U has small images by its choice, so another vector must show how large the operator is.
    const Vector<T> probe = random_vector<T>(u_[0].n_elem);
    image(probe, spare_[0]);
    operator_norm_ = norm(spare_[0]) / norm(probe);
    for (std::size_t j = 0; j < size_; ++j) {
      scale<T>(1 / norm(u_[j]), u_[j], spare_[j]);
      image(spare_[j], arnoldi_.basis()[j]);
    }
    orthonormalise_images(arma::ones(size_));
  }

 private:
  /// An image that is shorter than this, relative to the operator's norm, has too few correct digits.
  static constexpr double least_image = 1e-12;

  /// Makes U from the first spare vectors, which have about these lengths and whose images begin Arnoldi's
  /// basis. It orthonormalises the images, and combines the vectors in the same way. A vector is dropped if
  /// it depends on the others, or if the operator annihilates it.
  void orthonormalise_images(const arma::vec& lengths) {
    const std::size_t count = lengths.n_elem;
    std::deque<Vector<T>>& c = arnoldi_.basis();
    arma::Mat<T> combinations(count, count);
    size_ = 0;
    for (std::size_t j = 0; j < count; ++j) {
      if (size_ < j) c[size_].swap(c[j]);
      const double length = arnoldi_.orthonormalise(size_, components_);
      Vector<T> combination(count);
      combination[j] = 1;
      for (std::size_t i = 0; i < size_; ++i) combination -= components_[i] * combinations.col(i);
      if (std::isnormal(length) && length > least_image * operator_norm_ * norm<T>(combination % lengths))
        combinations.col(size_++) = combination / length;
    }
    multiply<T>({spare_, count}, combinations.head_cols(size_), {u_, size_});
  }

  Arnoldi<T>& arnoldi_;
  std::size_t wanted_, most_;
  std::size_t size_ = 0;
  /// An estimate from below.
  double operator_norm_ = 0;
  std::deque<Vector<T>> u_, spare_;
  std::vector<T> components_;
};

}  // namespace splitlab
