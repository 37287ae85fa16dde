#pragma once

#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/linalg/ordered_cholesky.hpp>
#include <splitlab/linalg/triangular.hpp>

#include "dissection.hpp"

// Exact solves with the B of `dkm`, which is a positive definite matrix plus a skew-Hermitian one.
namespace splitlab {

/// Colours the unknowns red and black so that K couples only unknowns of different colours. The result is
/// empty if that is impossible.
template <class T>
std::optional<std::array<Indices, 2>> red_black_colouring(const Sparse<T>& k) {
  std::vector<int> colour(k.rows(), -1);
  Indices pending;
  std::array<Indices, 2> classes;
  for (Index seed = 0; seed < static_cast<Index>(k.rows()); ++seed) {
    if (colour[seed] < 0) colour[pending.emplace_back(seed)] = 0;
    while (!pending.empty()) {
      const Index node = pending.back();
      pending.pop_back();
      for (Index place = k.starts()[node]; place < k.starts()[node + 1]; ++place) {
        const Index neighbour = k.indices()[place];
        if (colour[neighbour] == colour[node]) return std::nullopt;
        if (colour[neighbour] < 0) colour[pending.emplace_back(neighbour)] = 1 - colour[node];
      }
    }
    classes[colour[seed]].push_back(seed);
  }
  return classes;
}

/// True if K couples only neighbours along the axes of a 2D grid.
template <class T>
bool is_five_point(const Sparse<T>& k, const Grid& grid) {
  const auto width = static_cast<Index>(grid.nodes(0));
  bool fits = grid.dim == 2 && grid.size() == k.rows();
  k.for_each([&](Index row, Index column, T) {
    const Index distance = std::abs(row - column);
    fits = fits && (distance == width || (distance == 1 && std::max(row, column) % width != 0));
  });
  return fits;
}

/// The inverse of weight (D + K), by elimination of the red unknowns. With the subscripts r and b for the
/// colours and C = Dr^-1 Krb, the solution of (D + K) y = x is given by
/// (Db + Krb* C) y_b = x_b + C* x_r and y_r = Dr^-1 x_r - C y_b.
template <class T>
class RedBlackInverse final : public Operator<T> {
 public:
  /// `is_ordered` says that the black unknowns are already listed in a good order for elimination.
  RedBlackInverse(double weight, const Vector<T>& d, const Sparse<T>& k, std::array<Indices, 2> colours,
                  bool is_ordered)
      : red_(std::move(colours[0])),
        black_(std::move(colours[1])),
        inverse_d_(inverted_diagonal(d)),
        factor_(1 / weight),
        black_rhs_(black_.size()),
        black_solution_(black_.size()) {
    Indices place(k.rows());
    for (const Indices* colour : {&red_, &black_}) {
      for (std::size_t i = 0; i < colour->size(); ++i) place[(*colour)[i]] = static_cast<Index>(i);
    }
    build_c(k, place);
    const Sparse<T> schur = schur_complement(d, k, place, is_ordered);
    schur_inverse_ = is_ordered ? cholesky_in_order(schur) : cholesky(schur);
  }

  std::size_t rows() const override { return red_.size() + black_.size(); }

  void apply(const Vector<T>& x, Vector<T>& y) const override { solve(1, x.memptr(), y.memptr()); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { solve(-1, x.memptr(), y.memptr()); }

 private:
  /// Solves with weight (D + sign K). A sign of -1 gives the adjoint.
  void solve(double sign, const T* x, T* y) const {
    T* rhs = black_rhs_.memptr();
    for (std::size_t i = 0; i < black_.size(); ++i) rhs[i] = x[black_[i]];
    for (std::size_t i = 0; i < red_.size(); ++i) {
      const T value = sign * x[red_[i]];
      for (Index at = starts_[i]; at < starts_[i + 1]; ++at) rhs[columns_[at]] += conjugate(c_[at]) * value;
    }
    schur_inverse_->apply(black_rhs_, black_solution_);
    const T* answer = black_solution_.memptr();
    for (std::size_t i = 0; i < red_.size(); ++i) {
      T sum = 0;
      for (Index at = starts_[i]; at < starts_[i + 1]; ++at) sum += c_[at] * answer[columns_[at]];
      y[red_[i]] = factor_ * (inverse_d_[red_[i]] * x[red_[i]] - sign * sum);
    }
    for (std::size_t i = 0; i < black_.size(); ++i) y[black_[i]] = factor_ * answer[i];
  }

  /// Computes C = Dr^-1 Krb. `place` has the index of each unknown within its colour.
  void build_c(const Sparse<T>& k, const Indices& place) {
    columns_.reserve(k.values().size() / 2);
    c_.reserve(k.values().size() / 2);
    for (const Index red : red_) {
      for (Index at = k.starts()[red]; at < k.starts()[red + 1]; ++at) {
        columns_.push_back(place[k.indices()[at]]);
        c_.push_back(inverse_d_[red] * k.values()[at]);
      }
      starts_.push_back(static_cast<Index>(c_.size()));
    }
  }

  /// The Schur complement Db - Kbr C on the black unknowns, or only its upper triangle.
  Sparse<T> schur_complement(const Vector<T>& d, const Sparse<T>& k, const Indices& place, bool upper) const {
    Indices starts = {0}, indices, last_row(black_.size(), -1);
    std::vector<T> values, sums(black_.size());
    indices.reserve(2 * c_.size());
    values.reserve(2 * c_.size());
    for (Index row = 0; row < static_cast<Index>(black_.size()); ++row) {
      indices.push_back(last_row[row] = row);
      sums[row] = d[black_[row]];
      for (Index at = k.starts()[black_[row]]; at < k.starts()[black_[row] + 1]; ++at) {
        const Index red = place[k.indices()[at]];
        for (Index next = starts_[red]; next < starts_[red + 1]; ++next) {
          const Index column = columns_[next];
          if (upper && column < row) continue;
          if (std::exchange(last_row[column], row) != row) indices.push_back(column);
          sums[column] -= k.values()[at] * c_[next];
        }
      }
      std::sort(indices.begin() + starts.back(), indices.end());
      while (values.size() < indices.size())
        values.push_back(std::exchange(sums[indices[values.size()]], T{}));
      starts.push_back(static_cast<Index>(indices.size()));
    }
    return {black_.size(), std::move(starts), std::move(indices), std::move(values)};
  }

  Indices red_, black_;
  Vector<T> inverse_d_;
  double factor_;
  /// C in compressed rows. The columns within a row are not sorted.
  Indices starts_ = {0}, columns_;
  std::vector<T> c_;
  OwnedOperator<T> schur_inverse_;
  mutable Vector<T> black_rhs_, black_solution_;
};

/// The largest |K|/D for which the red unknowns are eliminated. Elimination squares that ratio in the
/// condition number, so beyond this the solve would lose half of its digits.
inline constexpr double largest_safe_coupling = 1e4;

/// The inverse of B = weight (D + K), with D positive definite and K skew-Hermitian. If D is diagonal and K
/// couples only red unknowns with black ones, as on a five-point grid, eliminating the red unknowns leaves a
/// positive definite matrix of half the order, which Cholesky's method factors. Any other B gets an LU
/// factorisation. `grid` may be null; otherwise it has an unknown at each node.
template <class T>
OwnedOperator<T> shifted_skew_inverse(double weight, const Sparse<T>& d, const Sparse<T>& k,
                                      const Grid* grid) {
  const Vector<T> diagonal = d.diagonal();
  bool is_safe = d.values().size() == d.rows() && !k.values().empty();
  k.for_each([&](Index row, Index, T value) {
    is_safe = is_safe && std::abs(value) < largest_safe_coupling * std::real(diagonal[row]);
  });
  if (is_safe && grid != nullptr && is_five_point(k, *grid))
    return std::make_unique<RedBlackInverse<T>>(weight, diagonal, k, red_black_dissection(*grid), true);
  if (auto colours = is_safe ? red_black_colouring(k) : std::nullopt)
    return std::make_unique<RedBlackInverse<T>>(weight, diagonal, k, *std::move(colours), false);
  return lu(combine<T>(weight, d, weight, k));
}

}  // namespace splitlab
