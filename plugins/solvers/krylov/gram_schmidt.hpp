#pragma once

#include <deque>
#include <numeric>

#include <splitlab/linalg/kernel.hpp>

namespace splitlab {

/// Modified Gram-Schmidt against a basis that grows by one vector from call to call.
template <class T>
class GramSchmidt {
 public:
  using Basis = std::deque<Vector<T>>;

  /// Takes from w its components along the first h.size() vectors, which it stores in h. Returns the length
  /// left.
  double orthogonalise(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
    return w.n_elem < least_uncached_order ? one_by_one(basis, w, h) : in_two_passes(basis, w, h);
  }

  /// x -= the combination of the first `count` vectors with these weights.
  static void subtract(const Basis& basis, const std::vector<T>& weights, std::size_t count, Vector<T>& x) {
    if (x.n_elem >= least_uncached_order) {
      subtract_in_one_pass(basis, weights.data(), count, x);
    } else {
      for (std::size_t j = count; j-- > 0;) axpy<T>(-weights[j], basis[j], x);
    }
  }

  void make_room(std::size_t vectors) {
    while (overlaps_.size() < vectors) overlaps_.emplace_back(overlaps_.size());
    sums_.resize(ranges * vectors);
  }

 private:
  static constexpr std::size_t least_uncached_order = 200000;
  /// Fixed, so that the rounding is the same on any number of threads.
  static constexpr std::size_t ranges = 64;
  static constexpr std::size_t piece = 16384;

  /// The second pass begins where the first ended, which is still in the cache.
  enum class Way { forth, back };

  /// Each subtraction is fused with the next product. Within the cache, the widest vectors pay.
  static double one_by_one(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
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

  /// The same projector as h = (I + L)^-1 V* w, with L the strict lower triangle of V* V. It reads and writes
  /// w once, not once for each vector.
  double in_two_passes(const Basis& basis, Vector<T>& w, std::vector<T>& h) {
    const std::size_t count = h.size();
    take_products(basis, count, w);
    for (std::size_t j = 0; j < count; ++j) {
      Products total{};
      for (std::size_t range = 0; range < ranges; ++range) total += sums_[range * count + j];
      if (j + 1 < count) overlaps_[count - 1][j] = conjugate(total.with_newest);
      h[j] = total.with_w;
      for (std::size_t i = 0; i < j; ++i) h[j] -= overlaps_[j][i] * h[i];
    }
    return subtract_in_one_pass(basis, h.data(), count, w);
  }

  /// w -= V h. Returns |w|.
  static double subtract_in_one_pass(const Basis& basis, const T* h, std::size_t count, Vector<T>& w) {
    std::array<double, ranges> squares{};
    for_pieces<Way::back>(w.n_elem, [&basis, &squares, h, count, x = w.memptr()](
                                        std::size_t range, std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t j = 0; j < count; j += 4) {
        const auto weight = [&](std::size_t k) { return j + k < count ? h[j + k] : T(0); };
        const T a = weight(0), b = weight(1), c = weight(2), d = weight(3);
        const Four v = four_from(basis, j, count);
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

  void take_products(const Basis& basis, std::size_t count, const Vector<T>& w) {
    std::fill_n(sums_.begin(), ranges * count, Products{});
    for_pieces<Way::forth>(
        w.n_elem, [&basis, count, sums = sums_.data(), x = w.memptr(), newest = basis[count - 1].memptr()](
                      std::size_t range, std::size_t begin, std::size_t end) {
          for (std::size_t j = 0; j < count; j += 4) {
            const Four v = four_from(basis, j, count);
            T x0 = 0, x1 = 0, x2 = 0, x3 = 0, n0 = 0, n1 = 0, n2 = 0, n3 = 0;
#pragma omp simd reduction(+ : x0, x1, x2, x3, n0, n1, n2, n3)
            for (std::size_t i = begin; i < end; ++i) {
              const T a = conjugate(v[0][i]), b = conjugate(v[1][i]), c = conjugate(v[2][i]),
                      d = conjugate(v[3][i]);
              x0 += a * x[i], x1 += b * x[i], x2 += c * x[i], x3 += d * x[i];
              n0 += a * newest[i], n1 += b * newest[i], n2 += c * newest[i], n3 += d * newest[i];
            }
            const std::array<Products, 4> found = {{{x0, n0}, {x1, n1}, {x2, n2}, {x3, n3}}};
            for (std::size_t k = 0; k < 4 && j + k < count; ++k) sums[range * count + j + k] += found[k];
          }
        });
  }

  /// Four streams at once draw more from the memory than one. The last vector fills any spare places.
  using Four = std::array<const T*, 4>;
  static Four four_from(const Basis& basis, std::size_t first, std::size_t count) {
    const auto at = [&](std::size_t k) { return basis[std::min(first + k, count - 1)].memptr(); };
    return {at(0), at(1), at(2), at(3)};
  }

  /// Calls body(range, begin, end) on pieces that fit in the cache; those of one range come in order.
  template <Way way, class Body>
  static void for_pieces(std::size_t order, Body body) {
    const auto pieces = [=](std::size_t first, std::size_t last) {
      for (std::size_t k = first; k < last; ++k) {
        const std::size_t range = way == Way::forth ? k : first + last - 1 - k;
        const std::size_t end = range_start(order, range + 1, ranges);
        for (std::size_t begin = range_start(order, range, ranges); begin < end; begin += piece)
          body(range, begin, std::min(begin + piece, end));
      }
    };
    for_ranges(ranges, pieces, order / ranges);
  }

  /// Of one basis vector.
  struct Products {
    T with_w = 0;
    T with_newest = 0;

    void operator+=(const Products& more) {
      with_w += more.with_w;
      with_newest += more.with_newest;
    }
  };

  /// The rows of L.
  std::vector<std::vector<T>> overlaps_;
  std::vector<Products> sums_;
};

}  // namespace splitlab
