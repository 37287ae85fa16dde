#pragma once

#include <deque>
#include <numeric>

#include <splitlab/linalg/kernel.hpp>

namespace splitlab {

/// Modified Gram-Schmidt against a basis that grows by one vector from call to call. Short vectors are
/// orthogonalised in the usual way; long ones, which do not fit in the cache, by an equivalent form that
/// makes two passes over memory.
template <class T>
class GramSchmidt {
 public:
  using Basis = std::deque<Vector<T>>;

  /// Removes from w its components along the first h.size() basis vectors, and stores them in h. Returns the
  /// norm of what is left.
  double orthogonalise(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
    return w.n_elem < least_uncached_order ? orthogonalise_one_by_one(basis, w, h)
                                           : orthogonalise_in_two_passes(basis, w, h);
  }

  /// Subtracts from x the combination of the first `count` basis vectors with these weights.
  static void subtract(const Basis& basis, const std::vector<T>& weights, std::size_t count, Vector<T>& x) {
    if (x.n_elem >= least_uncached_order) {
      subtract_in_one_pass(basis, weights.data(), count, x);
    } else {
      for (std::size_t j = count; j-- > 0;) axpy<T>(-weights[j], basis[j], x);
    }
  }

  /// Declares the first `count` basis vectors orthogonal, where they were not made so by this object.
  void assume_orthogonal(std::size_t count) {
    for (std::size_t j = 0; j < count; ++j) std::ranges::fill(overlaps_[j], T(0));
  }

  void reserve(std::size_t vectors) {
    while (overlaps_.size() < vectors) overlaps_.emplace_back(overlaps_.size());
    sums_.resize(ranges * vectors);
  }

 private:
  static constexpr std::size_t least_uncached_order = 200000;
  /// The number of ranges into which a vector is cut for the threads. It is fixed, so that the rounding is
  /// the same on any number of threads.
  static constexpr std::size_t ranges = 64;
  static constexpr std::size_t piece_length = 16384;

  /// The order in which a thread visits its ranges. The second pass goes backward, so that it begins with the
  /// data that the first left in the cache.
  enum class Traversal { forward, backward };

  /// The usual algorithm, with each subtraction fused with the next inner product. The data are in the cache,
  /// where the widest SIMD instructions pay.
  static double orthogonalise_one_by_one(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
    const std::size_t last = h.size() - 1;
    h[0] = dot(basis[0], w);
    for (std::size_t j = 0; j < last; ++j) {
      h[j + 1] =
          sum_over_ranges(w.n_elem, [weight = h[j], done = basis[j].memptr(), next = basis[j + 1].memptr(),
                                     x = w.memptr()](std::size_t begin, std::size_t end) {
            T sum = 0;
#pragma omp simd simdlen(8) reduction(+ : sum)
            for (std::size_t i = begin; i < end; ++i) {
              x[i] -= weight * done[i];
              sum += conjugate(next[i]) * x[i];
            }
            return sum;
          });
    }
    return axpy_norm<T>(-h[last], basis[last], w);
  }

  /// Modified Gram-Schmidt in the form h = (I + L)^-1 V* w, where V is the basis and L the strict lower
  /// triangle of V* V. It passes over w twice in all, not once for each basis vector.
  double orthogonalise_in_two_passes(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
    const std::size_t count = h.size();
    compute_inner_products(basis, count, w);
    for (std::size_t j = 0; j < count; ++j) {
      InnerProducts total{};
      for (std::size_t range = 0; range < ranges; ++range) total += sums_[range * count + j];
      if (j + 1 < count) overlaps_[count - 1][j] = conjugate(total.with_newest);
      h[j] = total.with_w;
      for (std::size_t i = 0; i < j; ++i) h[j] -= overlaps_[j][i] * h[i];
    }
    return subtract_in_one_pass(basis, h.data(), count, w);
  }

  /// Subtracts V h from w, and returns |w|.
  static double subtract_in_one_pass(const Basis& basis, const T* h, std::size_t count, Vector<T>& w) {
    std::array<double, ranges> squares{};
    for_pieces<Traversal::backward>(w.n_elem, [&basis, &squares, h, count, x = w.memptr()](
                                                  std::size_t range, std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t j = 0; j < count; j += 4) {
        const auto weight = [&](std::size_t k) { return j + k < count ? h[j + k] : T(0); };
        const T a = weight(0), b = weight(1), c = weight(2), d = weight(3);
        const FourVectors v = four_from(basis, j, count);
        // Only the sum after the last group of vectors is the squared norm of the result.
        sum = 0;
#pragma omp simd reduction(+ : sum)
        for (std::size_t i = begin; i < end; ++i) {
          x[i] -= a * v[0][i] + b * v[1][i] + c * v[2][i] + d * v[3][i];
          sum += squared_modulus(x[i]);
        }
      }
      squares[range] += sum;
    });
    return norm_from_squares(std::accumulate(squares.begin(), squares.end(), 0.0), w);
  }

  /// Fills `sums_` with the InnerProducts of each basis vector over each range.
  void compute_inner_products(const Basis& basis, std::size_t count, const Vector<T>& w) {
    std::fill_n(sums_.begin(), ranges * count, InnerProducts{});
    for_pieces<Traversal::forward>(
        w.n_elem, [&basis, count, sums = sums_.data(), x = w.memptr(), newest = basis[count - 1].memptr()](
                      std::size_t range, std::size_t begin, std::size_t end) {
          for (std::size_t j = 0; j < count; j += 4) {
            const FourVectors v = four_from(basis, j, count);
            T x0 = 0, x1 = 0, x2 = 0, x3 = 0, n0 = 0, n1 = 0, n2 = 0, n3 = 0;
#pragma omp simd reduction(+ : x0, x1, x2, x3, n0, n1, n2, n3)
            for (std::size_t i = begin; i < end; ++i) {
              const T a = conjugate(v[0][i]), b = conjugate(v[1][i]), c = conjugate(v[2][i]),
                      d = conjugate(v[3][i]);
              x0 += a * x[i], x1 += b * x[i], x2 += c * x[i], x3 += d * x[i];
              n0 += a * newest[i], n1 += b * newest[i], n2 += c * newest[i], n3 += d * newest[i];
            }
            const std::array<InnerProducts, 4> found = {{{x0, n0}, {x1, n1}, {x2, n2}, {x3, n3}}};
            for (std::size_t k = 0; k < 4 && j + k < count; ++k) sums[range * count + j + k] += found[k];
          }
        });
  }

  /// Basis vectors are read four at a time, since four streams use more of the memory bandwidth than one. If
  /// fewer are left, the last vector is repeated.
  using FourVectors = std::array<const T*, 4>;
  static FourVectors four_from(const Basis& basis, std::size_t first, std::size_t count) {
    const auto at = [&](std::size_t k) { return basis[std::min(first + k, count - 1)].memptr(); };
    return {at(0), at(1), at(2), at(3)};
  }

  /// Calls body(range, begin, end) on pieces that fit in the cache; those of one range come in order.
  template <Traversal traversal, class Body>
  static void for_pieces(std::size_t order, Body body) {
    const auto pieces = [=](std::size_t first, std::size_t last) {
      for (std::size_t k = first; k < last; ++k) {
        const std::size_t range = traversal == Traversal::forward ? k : first + last - 1 - k;
        const std::size_t end = range_start(order, range + 1, ranges);
        for (std::size_t begin = range_start(order, range, ranges); begin < end; begin += piece_length)
          body(range, begin, std::min(begin + piece_length, end));
      }
    };
    for_ranges(ranges, pieces, order / ranges);
  }

  /// The inner products of one basis vector with w and with the newest basis vector.
  struct InnerProducts {
    T with_w = 0;
    T with_newest = 0;

    void operator+=(const InnerProducts& more) {
      with_w += more.with_w;
      with_newest += more.with_newest;
    }
  };

  /// The rows of L, the strict lower triangle of V* V.
  std::vector<std::vector<T>> overlaps_;
  std::vector<InnerProducts> sums_;
};

}  // namespace splitlab
