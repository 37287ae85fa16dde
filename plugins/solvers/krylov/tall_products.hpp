// Products of a few long vectors with a small matrix, and with each other. Each function reads its vectors
// from memory once, in pieces that stay in the cache, and gives the same bits on any number of threads.
#pragma once

#include <deque>
#include <vector>

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// The columns of a tall matrix, which lie in separate vectors.
template <class T>
struct TallMatrix {
  static constexpr std::size_t piece_length = 8192 / sizeof(T);

  std::size_t rows = 0;
  std::vector<T*> columns;

  TallMatrix() = default;
  /// The first `count` of `vectors`.
  TallMatrix(std::deque<Vector<T>>& vectors, std::size_t count) { append(vectors, 0, count); }

  void append(std::deque<Vector<T>>& vectors, std::size_t first, std::size_t end) {
    for (std::size_t j = first; j < end; ++j) {
      rows = vectors[j].n_elem;
      columns.push_back(vectors[j].memptr());
    }
  }

  /// The kernels take several columns at a time. Where too few are left, they get the last one again.
  T* column_or_last(std::size_t j) const { return columns[std::min(j, columns.size() - 1)]; }
};

/// Returns X* Y.
template <class T>
arma::Mat<T> adjoint_product(const TallMatrix<T>& x, const TallMatrix<T>& y) {
  constexpr std::size_t piece = TallMatrix<T>::piece_length;
  const std::size_t ranges = std::clamp<std::size_t>(x.rows / (4 * piece), 1, 64);
  const std::size_t height = x.columns.size(), width = y.columns.size();
  // Each range has sums of its own, with a margin for the repeated columns.
  std::vector<arma::Mat<T>> sums(ranges, arma::Mat<T>(height + 3, width + 1));
  const auto add_piece = [&](arma::Mat<T>& sum, std::size_t begin, std::size_t end) {
    for (std::size_t j = 0; j < height; j += 4) {
      const T *x0 = x.columns[j], *x1 = x.column_or_last(j + 1), *x2 = x.column_or_last(j + 2),
              *x3 = x.column_or_last(j + 3);
      for (std::size_t l = 0; l < width; l += 2) {
        const T *p = y.columns[l], *q = y.column_or_last(l + 1);
        T p0 = 0, p1 = 0, p2 = 0, p3 = 0, q0 = 0, q1 = 0, q2 = 0, q3 = 0;
#pragma omp simd simdlen(8) reduction(+ : p0, p1, p2, p3, q0, q1, q2, q3)
        for (std::size_t i = begin; i < end; ++i) {
          const T a = conjugate(x0[i]), b = conjugate(x1[i]), c = conjugate(x2[i]), d = conjugate(x3[i]);
          p0 += a * p[i], p1 += b * p[i], p2 += c * p[i], p3 += d * p[i];
          q0 += a * q[i], q1 += b * q[i], q2 += c * q[i], q3 += d * q[i];
        }
        T *left = &sum.at(j, l), *right = &sum.at(j, l + 1);
        left[0] += p0, left[1] += p1, left[2] += p2, left[3] += p3;
        right[0] += q0, right[1] += q1, right[2] += q2, right[3] += q3;
      }
    }
  };
  const auto add_ranges = [&](std::size_t first, std::size_t last) {
    for (std::size_t range = first; range < last; ++range) {
      const std::size_t end = range_start(x.rows, range + 1, ranges);
      for (std::size_t begin = range_start(x.rows, range, ranges); begin < end; begin += piece)
        add_piece(sums[range], begin, std::min(begin + piece, end));
    }
  };
  for_ranges(ranges, add_ranges, x.rows / ranges);
  for (std::size_t range = 1; range < ranges; ++range) sums[0] += sums[range];
  return sums[0].submat(0, 0, arma::size(height, width));
}

/// Sets Y = X S. No column of Y may be one of X.
template <class T>
void multiply(const TallMatrix<T>& x, const arma::Mat<T>& s, const TallMatrix<T>& y) {
  constexpr std::size_t piece = TallMatrix<T>::piece_length;
  const auto set_piece = [&](std::size_t begin, std::size_t end) {
    for (T* column : y.columns) std::fill(column + begin, column + end, T(0));
    for (std::size_t j = 0; j < s.n_rows; j += 4) {
      const T *x0 = x.columns[j], *x1 = x.column_or_last(j + 1), *x2 = x.column_or_last(j + 2),
              *x3 = x.column_or_last(j + 3);
      for (std::size_t l = 0; l < s.n_cols; ++l) {
        const auto weight = [&](std::size_t k) { return j + k < s.n_rows ? s.at(j + k, l) : T(0); };
        const T a = weight(0), b = weight(1), c = weight(2), d = weight(3);
        T* sum = y.columns[l];
#pragma omp simd simdlen(8)
        for (std::size_t i = begin; i < end; ++i) sum[i] += a * x0[i] + b * x1[i] + c * x2[i] + d * x3[i];
      }
    }
  };
  // The threads share out whole pieces, so that their number cannot change how an entry is rounded.
  const auto set_pieces = [&](std::size_t first, std::size_t last) {
    for (std::size_t k = first; k < last; ++k) set_piece(k * piece, std::min((k + 1) * piece, x.rows));
  };
  for_ranges((x.rows + piece - 1) / piece, set_pieces, piece);
}

}  // namespace splitlab
