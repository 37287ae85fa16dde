// Estimates of extreme eigenvalues and of the spectral norm by Lanczos's method.
#include <cmath>
#include <limits>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/spectra.hpp>

// LAPACK's routine for selected eigenpairs of a symmetric tridiagonal matrix, which Armadillo does not wrap.
extern "C" void dstevx_(const char* job, const char* range, const int* order, double* diagonal,
                        double* off_diagonal, const double* above, const double* below, const int* first,
                        const int* last, const double* tolerance, int* found, double* values, double* vectors,
                        const int* stride, double* work, int* index_work, int* failed, int* info, std::size_t,
                        std::size_t);

namespace splitlab {
namespace {

struct RitzValue {
  double value;
  /// A bound on the distance from `value` to the nearest eigenvalue of the operator.
  double error;
};

/// The Ritz value of the given rank, where 1 is the least, from Lanczos's tridiagonal matrix. `off_diagonal`
/// ends with the entry that the next step would add, which gives the error bound.
RitzValue ritz_value(std::vector<double> diagonal, std::vector<double> off_diagonal, int rank) {
  const auto order = static_cast<int>(diagonal.size());
  const double coupling = off_diagonal.back(), unused = 0, tolerance = 2 * std::numeric_limits<double>::min();
  std::vector<double> values(order), vector(order), work(5 * diagonal.size());
  std::vector<int> index_work(5 * diagonal.size()), failed(order);
  int found = 0, info = 0;
  dstevx_("V", "I", &order, diagonal.data(), off_diagonal.data(), &unused, &unused, &rank, &rank, &tolerance,
          &found, values.data(), vector.data(), &order, work.data(), index_work.data(), failed.data(), &info,
          1, 1);
  return {values[0], coupling * (info == 0 ? std::abs(vector.back()) : 1)};
}

/// Runs Lanczos's three-term recurrence for B^-1 A in the B inner product, until accept(least, greatest) is
/// true of the extreme Ritz values, the Krylov space is exhausted, or a limit on the steps is reached.
/// Returns those two values. It keeps no basis, only the current vector v = B^-1 r, with r and the r before
/// it.
template <class T, class Accept>
std::pair<RitzValue, RitzValue> extreme_ritz_values(const Operator<T>& a, const Operator<T>* inverse_b,
                                                    const NullSpace<T>& null_space, Accept accept) {
  Vector<T> previous_r(a.rows()), r(a.rows()), v(a.rows()), next = random_vector<T>(a.rows());
  // Makes `next` the current r, scaled so that (r, B^-1 r) = 1, and returns the norm that it had.
  const auto normalise_next = [&]() -> double {
    previous_r.swap(r);
    null_space.project_out(next);
    const double length = norm(next);
    if (length == 0) return 0;
    scale<T>(1 / length, next, r);
    if (inverse_b == nullptr) {
      v = r;
      return length;
    }
    inverse_b->apply(r, v);
    const double square = std::real(dot(r, v));
    if (!(square > 0)) throw Unsupported("B is indefinite, so B^-1 A has no bounds to estimate");
    scale<T>(1 / std::sqrt(square), r, r);
    scale<T>(1 / std::sqrt(square), v, v);
    return length * std::sqrt(square);
  };
  normalise_next();

  const std::size_t most_steps = std::min<std::size_t>(100 + 20 * a.rows(), 50000);
  std::vector<double> diagonal, off_diagonal;
  double beta = 0, largest_alpha = 0;
  for (std::size_t next_test = 16;;) {
    const double alpha = std::real(a.apply_dot(v, next));
    axpy<T>(-alpha, r, next);
    axpy<T>(-beta, previous_r, next);
    beta = normalise_next();
    if (!std::isfinite(alpha + beta))
      throw Breakdown("Lanczos's method overflowed while estimating a spectrum");
    diagonal.push_back(alpha);
    off_diagonal.push_back(beta);
    largest_alpha = std::max(largest_alpha, std::abs(alpha));
    const bool last = beta <= 1e-14 * largest_alpha || diagonal.size() == most_steps;
    if (!last && diagonal.size() < next_test) continue;
    next_test += next_test / 4;
    const RitzValue least = ritz_value(diagonal, off_diagonal, 1);
    const RitzValue greatest = ritz_value(diagonal, off_diagonal, static_cast<int>(diagonal.size()));
    if (last || accept(least, greatest)) return {least, greatest};
  }
}

}  // namespace

template <class T>
Bounds lanczos_bounds(const Operator<T>& a, const Operator<T>* inverse_b, const NullSpace<T>& null_space) {
  constexpr double noise = 8 * std::numeric_limits<double>::epsilon();
  const auto has_converged = [](RitzValue least, RitzValue greatest) {
    const double size = std::max(std::abs(least.value), std::abs(greatest.value));
    const auto within = [&](RitzValue end, double tolerance) {
      return end.error <= tolerance * std::abs(end.value) || std::abs(end.value) <= noise * size;
    };
    return within(least, 1e-2) && within(greatest, 2e-3);
  };
  const auto [least, greatest] = extreme_ritz_values(a, inverse_b, null_space, has_converged);
  // An estimate that has not converged must not make a definite operator look indefinite.
  const double lower =
      least.value > 0 ? std::max(least.value - least.error, least.value / 2) : least.value - least.error;
  const bool singular = std::abs(least.value) <= noise * std::abs(greatest.value);
  return {.lower = singular ? 0 : lower, .upper = greatest.value + greatest.error, .estimated = true};
}

template <class T>
double spectral_norm(const Operator<T>& a) {
  // The norm is the root of the greatest eigenvalue of A* A. Each product is scaled, since the square of the
  // norm may overflow or underflow.
  Vector<T> image = a(random_vector<T>(a.columns()));
  const double size = norm(image);
  if (size == 0) return 0;
  const FunctionOperator<T> normal(a.columns(), [&](const Vector<T>& x, Vector<T>& y) {
    a.apply(x, image);
    scale<T>(1 / size, image, image);
    a.apply_adjoint(image, y);
    scale<T>(1 / size, y, y);
  });
  const auto has_converged = [](RitzValue, RitzValue greatest) {
    return greatest.error <= 1e-5 * greatest.value;
  };
  const auto ends = extreme_ritz_values<T>(normal, nullptr, NullSpace<T>(), has_converged);
  return size * std::sqrt(ends.second.value);
}

template Bounds lanczos_bounds(const Operator<double>&, const Operator<double>*, const NullSpace<double>&);
template Bounds lanczos_bounds(const Operator<Complex>&, const Operator<Complex>*, const NullSpace<Complex>&);
template double spectral_norm(const Operator<double>&);
template double spectral_norm(const Operator<Complex>&);

}  // namespace splitlab
