// NullSpace keeps an orthogonal basis, in parts whose supports are disjoint. The basis vectors are not
// normalised.
#include <splitlab/linalg/null_space.hpp>

#include <algorithm>

namespace splitlab {
namespace {

/// The matrix [inside; outside] has orthogonal columns. This finds their linear combinations that vanish on
/// the rows `outside`, and returns those on the rows `inside`. They are orthogonal too.
template <class T>
arma::Mat<T> combinations_vanishing_outside(arma::Mat<T> inside, arma::Mat<T> outside) {
  if (outside.is_empty() || outside.is_zero()) return inside;
  for (std::size_t j = 0; j < inside.n_cols; ++j) {
    const double length = std::hypot(arma::norm(inside.col(j)), arma::norm(outside.col(j)));
    inside.col(j) /= length;
    outside.col(j) /= length;
  }
  // An eigenvalue is the share of a combination's squared length that lies outside.
  arma::vec shares;
  arma::Mat<T> combinations;
  arma::eig_sym(shares, combinations, arma::Mat<T>(outside.t() * outside), "std");
  const auto count = std::count_if(shares.begin(), shares.end(), [](double share) { return share < 1e-14; });
  return inside * arma::Mat<T>(combinations.memptr(), combinations.n_rows, count);
}

}  // namespace

template <class T>
NullSpace<T>::NullSpace(std::vector<Part> parts, std::size_t unknowns)
    : parts_(std::move(parts)), unknowns_(unknowns) {
  if (parts_.size() != 1) return;
  Part& only = parts_[0];
  for (Vector<T>& vector : only.vectors) {
    Vector<T> full(unknowns);
    for (std::size_t k = 0; k < vector.n_elem; ++k) full[only.unknown(k)] = vector[k];
    vector = std::move(full);
  }
  only.support = {};
}

template <class T>
NullSpace<T>::NullSpace(const arma::Mat<T>& vectors) : parts_(1), unknowns_(vectors.n_rows) {
  for (std::size_t j = 0; j < vectors.n_cols; ++j) {
    Vector<T> vector(vectors.colptr(j), vectors.n_rows);
    const double length = norm(vector);
    if (!squares_are_safe(length * length) && length > 0) scale<T>(1 / length, vector, vector);
    const double length_before = norm(vector);
    // One pass of Gram and Schmidt leaves nearly parallel vectors far from orthogonal.
    project_out(vector);
    project_out(vector);
    if (norm(vector) > 1e-10 * length_before) parts_[0].vectors.push_back(std::move(vector));
  }
  if (parts_[0].vectors.empty()) parts_.clear();
}

template <class T>
NullSpace<T> NullSpace<T>::constants_on(const std::vector<Indices>& sets, std::size_t unknowns) {
  std::vector<Part> parts;
  for (const Indices& set : sets) {
    if (!set.empty()) parts.push_back({set, {Vector<T>(set.size(), arma::fill::ones)}});
  }
  return {std::move(parts), unknowns};
}

template <class T>
std::size_t NullSpace<T>::dimension() const {
  std::size_t count = 0;
  for (const Part& part : parts_) count += part.vectors.size();
  return count;
}

template <class T>
arma::Mat<T> NullSpace<T>::basis() const {
  arma::Mat<T> columns(unknowns_, dimension());
  std::size_t j = 0;
  for (const Part& part : parts_) {
    for (const Vector<T>& vector : part.vectors) {
      const double factor = 1 / norm(vector);
      for (std::size_t k = 0; k < vector.n_elem; ++k) columns.at(part.unknown(k), j) = factor * vector[k];
      ++j;
    }
  }
  return columns;
}

template <class T>
Vector<T> NullSpace<T>::random_member() const {
  const Vector<double> weights = random_vector<double>(dimension());
  Vector<T> member(unknowns_);
  const double* weight = weights.memptr();
  for (const Part& part : parts_) {
    for (const Vector<T>& vector : part.vectors) {
      const double factor = (2 + *weight++) / norm(vector);
      for (std::size_t k = 0; k < vector.n_elem; ++k) member[part.unknown(k)] += factor * vector[k];
    }
  }
  return member;
}

template <class T>
void NullSpace<T>::project_out(Vector<T>& x) const {
  Vector<T> gathered;
  for (const auto& [support, vectors] : parts_) {
    gathered.set_size(support.size());
    for (std::size_t k = 0; k < support.size(); ++k) gathered[k] = x[support[k]];
    for (const Vector<T>& vector : vectors) splitlab::project_out(vector, support.empty() ? x : gathered);
    for (std::size_t k = 0; k < support.size(); ++k) x[support[k]] = gathered[k];
  }
}

template <class T>
Indices NullSpace<T>::pinned_unknowns() const {
  Indices pins;
  // The pins are the pivots of Gaussian elimination on the basis.
  for (Part part : parts_) {
    for (auto vector = part.vectors.begin(); vector != part.vectors.end(); ++vector) {
      const auto by_modulus = [](T x, T y) { return std::abs(x) < std::abs(y); };
      const std::size_t pivot =
          std::max_element(vector->begin(), vector->end(), by_modulus) - vector->begin();
      pins.push_back(part.unknown(pivot));
      for (auto later = vector + 1; later != part.vectors.end(); ++later)
        axpy<T>(-(*later)[pivot] / (*vector)[pivot], *vector, *later);
    }
  }
  return pins;
}

template <class T>
NullSpace<T> NullSpace<T>::restricted(const Indices& unknowns) const {
  if (empty()) return {};
  Indices new_number(unknowns_, -1);
  for (std::size_t k = 0; k < unknowns.size(); ++k) new_number[unknowns[k]] = static_cast<Index>(k);
  std::vector<Part> kept;
  for (const Part& part : parts_) {
    const std::size_t length = part.vectors[0].n_elem;
    Part restriction;
    for (std::size_t k = 0; k < length; ++k) {
      if (new_number[part.unknown(k)] >= 0) restriction.support.push_back(new_number[part.unknown(k)]);
    }
    if (restriction.support.empty()) continue;
    arma::Mat<T> inside(restriction.support.size(), part.vectors.size());
    arma::Mat<T> outside(length - inside.n_rows, inside.n_cols);
    T *next_inside = inside.memptr(), *next_outside = outside.memptr();
    for (const Vector<T>& vector : part.vectors) {
      for (std::size_t k = 0; k < length; ++k)
        *(new_number[part.unknown(k)] >= 0 ? next_inside++ : next_outside++) = vector[k];
    }
    inside = combinations_vanishing_outside(std::move(inside), std::move(outside));
    for (std::size_t j = 0; j < inside.n_cols; ++j)
      restriction.vectors.emplace_back(inside.colptr(j), inside.n_rows);
    if (!restriction.vectors.empty()) kept.push_back(std::move(restriction));
  }
  NullSpace result(std::move(kept), unknowns.size());
  result.is_shared_with_adjoint = is_shared_with_adjoint;
  return result;
}

template class NullSpace<double>;
template class NullSpace<Complex>;

}  // namespace splitlab
