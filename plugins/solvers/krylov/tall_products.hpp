// Products of a few long vectors with a small matrix, and with each other. Each function reads its vectors
// from memory once, in pieces that stay in the cache, and gives the same bits on any number of threads.
#pragma once

#include <deque>
#include <vector>

#include <splitlab/linalg/kernel.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

/// The columns of a tall matrix, which lie in separate vectors.
///
/// The kernels see each column as an array of doubles, and work on two results at a time: two real columns,
/// or the real and imaginary parts of a complex one. Complex products would spend half their time on
/// shuffles.
template <class T>
struct TallMatrix {
  static constexpr std::size_t piece_length = 1024;
  using Piece = std::array<double, piece_length>;
  /// The columns of a result that one call of a kernel serves.
  static constexpr std::size_t columns_at_once = is_complex<T> ? 1 : 2;

  /// The number of doubles in a column.
  std::size_t length = 0;
  std::vector<double*> columns;

  /// The first `count` of `vectors`.
  TallMatrix(std::deque<Vector<T>>& vectors, std::size_t count) { append(vectors, 0, count); }

  void append(std::deque<Vector<T>>& vectors, std::size_t first, std::size_t end) {
    for (std::size_t j = first; j < end; ++j) {
      length = vectors[j].n_elem * (is_complex<T> ? 2 : 1);
      columns.push_back(reinterpret_cast<double*>(vectors[j].memptr()));
    }
  }

  std::size_t pieces() const { return (length + piece_length - 1) / piece_length; }
  std::size_t size_of(std::size_t piece) const {
    return std::min(piece_length, length - piece * piece_length);
  }
  /// A piece of column j. The kernels take several columns at a time, and past the end get the last one
  /// again.
  double* at(std::size_t piece, std::size_t j) const {
    return columns[std::min(j, columns.size() - 1)] + piece * piece_length;
  }

  /// Adds the inner products of a piece of every column with p and with q to the two arrays of sums, which
  /// have room for three more.
  void add_inner_products(std::size_t piece, const double* p, const double* q, double* with_p,
                          double* with_q) const {
    const std::size_t size = size_of(piece);
    for (std::size_t j = 0; j < columns.size(); j += 4) {
      const double *a = at(piece, j), *b = at(piece, j + 1), *c = at(piece, j + 2), *d = at(piece, j + 3);
      double p0 = 0, p1 = 0, p2 = 0, p3 = 0, q0 = 0, q1 = 0, q2 = 0, q3 = 0;
#pragma omp simd simdlen(8) reduction(+ : p0, p1, p2, p3, q0, q1, q2, q3)
      for (std::size_t i = 0; i < size; ++i) {
        p0 += a[i] * p[i], p1 += b[i] * p[i], p2 += c[i] * p[i], p3 += d[i] * p[i];
        q0 += a[i] * q[i], q1 += b[i] * q[i], q2 += c[i] * q[i], q3 += d[i] * q[i];
      }
      with_p[j] += p0, with_p[j + 1] += p1, with_p[j + 2] += p2, with_p[j + 3] += p3;
      with_q[j] += q0, with_q[j + 1] += q1, with_q[j + 2] += q2, with_q[j + 3] += q3;
    }
  }

  /// Adds to p and q the combinations of a piece of the columns with the weights a and b, which are followed
  /// by seven zeros.
  void add_combinations(std::size_t piece, const double* a, const double* b, Piece& p, Piece& q) const {
    const std::size_t size = size_of(piece);
    for (std::size_t j = 0; j < columns.size(); j += 8) {
      std::array<const double*, 8> x{};
      std::array<double, 8> to_p{}, to_q{};
      for (std::size_t k = 0; k < 8; ++k) x[k] = at(piece, j + k), to_p[k] = a[j + k], to_q[k] = b[j + k];
#pragma omp simd simdlen(8)
      for (std::size_t i = 0; i < size; ++i) {
        double first = p[i], second = q[i];
#pragma GCC unroll 8
        for (std::size_t k = 0; k < 8; ++k) first += to_p[k] * x[k][i], second += to_q[k] * x[k][i];
        p[i] = first, q[i] = second;
      }
    }
  }
};

/// Returns X* Y.
template <class T>
arma::Mat<T> adjoint_product(const TallMatrix<T>& x, const TallMatrix<T>& y) {
  const std::size_t ranges = std::clamp<std::size_t>(x.pieces() / 4, 1, 64);
  const std::size_t height = x.columns.size(), width = y.columns.size();
  // Each range has sums of its own. Those of a complex column l are in columns l and width + l.
  std::vector<arma::mat> sums(ranges, arma::mat(height + 3, 2 * width));
  const auto add_piece = [&](std::size_t piece, arma::mat& sum) {
    for (std::size_t l = 0; l < width; l += y.columns_at_once) {
      const double* p = y.at(piece, l);
      if constexpr (is_complex<T>) {
        // Im (x, y) = Re (x, -i y)
        alignas(64) typename TallMatrix<T>::Piece turned;
        const std::size_t size = y.size_of(piece);
#pragma omp simd
        for (std::size_t i = 0; i < size; i += 2) turned[i] = p[i + 1], turned[i + 1] = -p[i];
        x.add_inner_products(piece, p, turned.data(), sum.colptr(l), sum.colptr(width + l));
      } else {
        x.add_inner_products(piece, p, y.at(piece, l + 1), sum.colptr(l), sum.colptr(l + 1));
      }
    }
  };
  const auto add_ranges = [&](std::size_t first, std::size_t last) {
    for (std::size_t range = first; range < last; ++range) {
      const std::size_t end = x.pieces() * (range + 1) / ranges;
      for (std::size_t piece = x.pieces() * range / ranges; piece < end; ++piece)
        add_piece(piece, sums[range]);
    }
  };
  for_ranges(ranges, add_ranges, x.length / ranges);
  for (std::size_t range = 1; range < ranges; ++range) sums[0] += sums[range];
  const arma::mat total = sums[0].head_rows(height);
  if constexpr (is_complex<T>) {
    return arma::cx_mat(total.head_cols(width), total.tail_cols(width));
  } else {
    return total.head_cols(width);
  }
}

/// Sets Y = X S. No column of Y may be one of X.
template <class T>
void multiply(const TallMatrix<T>& x, const arma::Mat<T>& s, const TallMatrix<T>& y) {
  const std::size_t width = s.n_cols;
  arma::mat weights = arma::join_rows(arma::real(s), arma::imag(s));
  weights.resize(s.n_rows + 7, 2 * width);
  const auto set_pieces = [&](std::size_t first, std::size_t last) {
    for (std::size_t piece = first; piece < last; ++piece) {
      const std::size_t size = x.size_of(piece);
      for (std::size_t l = 0; l < width; l += y.columns_at_once) {
        alignas(64) typename TallMatrix<T>::Piece p{}, q{};
        x.add_combinations(piece, weights.colptr(l), weights.colptr(is_complex<T> ? width + l : l + 1), p, q);
        double* result = y.at(piece, l);
        if constexpr (is_complex<T>) {
          // y = p + i q
#pragma omp simd
          for (std::size_t i = 0; i < size; i += 2)
            result[i] = p[i] - q[i + 1], result[i + 1] = p[i + 1] + q[i];
        } else {
          std::copy_n(p.begin(), size, result);
          if (l + 1 < width) std::copy_n(q.begin(), size, y.at(piece, l + 1));
        }
      }
    }
  };
  for_ranges(x.pieces(), set_pieces, x.piece_length);
}

}  // namespace splitlab
