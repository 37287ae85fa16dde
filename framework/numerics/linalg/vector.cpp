// Inner products, norms and fused vector updates, vectorised and threaded.
#include <splitlab/linalg/vector.hpp>

#include <cmath>
#include <random>
#include <stdexcept>

#include <splitlab/linalg/kernel.hpp>

namespace splitlab {
namespace {

template <class T>
std::size_t common_size(const Vector<T>& x, const Vector<T>& y) {
  if (x.n_elem != y.n_elem) throw std::logic_error("vectors of different sizes were combined");
  return x.n_elem;
}

}  // namespace

template <class T>
T dot(const Vector<T>& x, const Vector<T>& y) {
  return sum_over_ranges(common_size(x, y),
                         [u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
                           T sum = 0;
#pragma omp simd reduction(+ : sum)
                           for (std::size_t i = begin; i < end; ++i) sum += conjugate(u[i]) * v[i];
                           return sum;
                         });
}

template <class T>
double norm_from_squares(double squares, const Vector<T>& x) {
  if (std::isnan(squares) || squares_are_safe(squares)) return std::sqrt(squares);
  double largest = 0;
  for (const T& entry : x) largest = std::max(largest, std::abs(entry));
  if (largest == 0 || std::isinf(largest)) return largest;
  double sum = 0;
  for (const T& entry : x) sum += squared_modulus(entry / largest);
  return largest * std::sqrt(sum);
}

template <class T>
double norm(const Vector<T>& x) {
  const double squares = sum_over_ranges(x.n_elem, [u = x.memptr()](std::size_t begin, std::size_t end) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = begin; i < end; ++i) sum += squared_modulus(u[i]);
    return sum;
  });
  return norm_from_squares(squares, x);
}

template <class T>
void axpy(Scalar<T> a, const Vector<T>& x, Vector<T>& y) {
  for_ranges(common_size(x, y), [a, u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) v[i] += a * u[i];
  });
}

template <class T>
void axpby(Scalar<T> a, const Vector<T>& x, Scalar<T> b, Vector<T>& y) {
  // With b = 0, y may hold anything, a NaN included.
  if (b == T(0)) return scale<T>(a, x, y);
  for_ranges(common_size(x, y), [a, b, u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) v[i] = a * u[i] + b * v[i];
  });
}

template <class T>
void scale(Scalar<T> a, const Vector<T>& x, Vector<T>& y) {
  for_ranges(common_size(x, y), [a, u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t i = begin; i < end; ++i) v[i] = a * u[i];
  });
}

template <class T>
double axpy_norm(Scalar<T> a, const Vector<T>& x, Vector<T>& y) {
  const double squares = sum_over_ranges(
      common_size(x, y), [a, u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (std::size_t i = begin; i < end; ++i) {
          v[i] += a * u[i];
          sum += squared_modulus(v[i]);
        }
        return sum;
      });
  return norm_from_squares(squares, y);
}

template <class T>
double advance(Scalar<T> a, const Vector<T>& p, const Vector<T>& q, Vector<T>& y, Vector<T>& r) {
  // With a rectangular A, y and r differ in length, and cannot share a loop.
  if (common_size(p, y) != common_size(q, r)) {
    axpy<T>(a, p, y);
    return axpy_norm<T>(-a, q, r);
  }
  const double squares =
      sum_over_ranges(y.n_elem, [a, direction = p.memptr(), image = q.memptr(), iterate = y.memptr(),
                                 residual = r.memptr()](std::size_t begin, std::size_t end) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (std::size_t i = begin; i < end; ++i) {
          iterate[i] += a * direction[i];
          residual[i] -= a * image[i];
          sum += squared_modulus(residual[i]);
        }
        return sum;
      });
  return norm_from_squares(squares, r);
}

template <class T>
void project_out(const Vector<T>& direction, Vector<T>& x) {
  axpy<T>(-dot(direction, x) / dot(direction, direction), direction, x);
}

template <class T>
Vector<T> random_vector(std::size_t size, std::uint64_t seed) {
  // The C++ standard fixes this engine's output, but not that of its distributions, so the bits are converted
  // here.
  std::mt19937_64 engine(seed);
  const auto draw = [&] { return static_cast<double>(engine() >> 11) * 0x1p-52 - 1; };
  Vector<T> x(size, arma::fill::none);
  for (T& entry : x) {
    entry = draw();
    if constexpr (is_complex<T>) entry.imag(draw());
  }
  return x;
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type
#define SPLITLAB_VECTOR_KERNELS(T)                                                           \
  template T dot(const Vector<T>&, const Vector<T>&);                                        \
  template double norm(const Vector<T>&);                                                    \
  template double norm_from_squares(double, const Vector<T>&);                               \
  template void axpy<T>(T, const Vector<T>&, Vector<T>&);                                    \
  template void axpby<T>(T, const Vector<T>&, T, Vector<T>&);                                \
  template void scale<T>(T, const Vector<T>&, Vector<T>&);                                   \
  template double axpy_norm<T>(T, const Vector<T>&, Vector<T>&);                             \
  template double advance<T>(T, const Vector<T>&, const Vector<T>&, Vector<T>&, Vector<T>&); \
  template void project_out(const Vector<T>&, Vector<T>&);                                   \
  template Vector<T> random_vector<T>(std::size_t, std::uint64_t)
// NOLINTEND(bugprone-macro-parentheses)
SPLITLAB_VECTOR_KERNELS(double);
SPLITLAB_VECTOR_KERNELS(Complex);

}  // namespace splitlab
