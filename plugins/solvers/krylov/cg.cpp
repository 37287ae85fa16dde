// Conjugate gradients in the form of Hestenes and Stiefel.
#include <splitlab/core/stopwatch.hpp>

#include "common/chebyshev.hpp"
#include "recurrence.hpp"

namespace splitlab {
namespace {

template <class T>
class Cg final : public Recurrence<T> {
 public:
  static Description describe() {
    return {.summary = "Conjugate gradients, for a Hermitian definite A and B",
            .needs_hermitian = true,
            .needs_fixed_splitting = true};
  }

  Cg(Setup<T>& setup, Context& context)
      : Recurrence<T>(setup, context), find_bounds_(setup.scheme_traits().bounds) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    monitor.predict("energy-error", [this](std::int64_t steps) { return error_bound(steps); });
    Recurrence<T>::solve(f, y, monitor);
  }

 private:
  using Recurrence<T>::a, Recurrence<T>::b, Recurrence<T>::r, Recurrence<T>::r_norm, Recurrence<T>::r_scale;

  void step(Vector<T>& y, bool first) override {
    const Vector<T>& z = b.is_identity() ? r : q_;
    const double rho = b_form_.checked(precondition());                        // z = B^-1 r, rho = (r, z)
    first ? scale<T>(1, z, p_) : update_y_and_p(z, rho / rho_before_, y);      // p = z + beta p
    const double curvature = a_form_.checked(std::real(a.apply_dot(p_, q_)));  // q = A p, and (p, q)
    const double alpha = rho / curvature;
    pending_alpha_ = alpha * r_scale;      // y += alpha p, later
    r_norm = axpy_norm<T>(-alpha, q_, r);  // r -= alpha q
    rho_before_ = rho;
  }

  /// Sets q = B^-1 r, unless B is the identity, and returns (r, B^-1 r).
  double precondition() { return b.is_identity() ? r_norm * r_norm : std::real(b.apply_dot_roughly(r, q_)); }

  /// Applies the pending update to y, and sets p = z + beta p. Since alpha and beta are real, a complex entry
  /// is treated as two real ones.
  void update_y_and_p(const Vector<T>& z, double beta, Vector<T>& y) {
    const double alpha = std::exchange(pending_alpha_, 0);
    const auto* zs = reinterpret_cast<const double*>(z.memptr());
    auto* ps = reinterpret_cast<double*>(p_.memptr());
    auto* ys = reinterpret_cast<double*>(y.memptr());
    for_ranges(p_.size() * (is_complex<T> ? 2 : 1), [=](std::size_t begin, std::size_t end) {
#pragma omp simd
      for (std::size_t i = begin; i < end; ++i) {
        ys[i] += alpha * ps[i];
        ps[i] = zs[i] + beta * ps[i];
      }
    });
  }

  void apply_pending_update(Vector<T>& y) override {
    if (pending_alpha_ != 0) axpy<T>(std::exchange(pending_alpha_, 0), p_, y);
  }

  /// Chebyshev's bound on the energy error after so many steps. The spectral bounds may cost a Lanczos run,
  /// so they are found at the first call.
  std::optional<double> error_bound(std::int64_t steps) {
    const Untimed prediction;
    try {
      if (!bounds_) bounds_ = find_bounds_();
    } catch (const Failure&) {
      bounds_ = Bounds{};
    }
    return bounds_->lower > 0 ? std::optional(chebyshev_factor(*bounds_, steps)) : std::nullopt;
  }

  std::function<Bounds()> find_bounds_;
  std::optional<Bounds> bounds_;
  Vector<T> p_ = Vector<T>(a.rows(), arma::fill::none);
  Vector<T> q_ = zero_vector<T>(a.rows());
  /// The update y += alpha p is put off until p is next changed, so that one pass over memory does both. This
  /// is its alpha, or 0 if no update is pending.
  double pending_alpha_ = 0;
  double rho_before_ = 0;
  DefinitenessCheck a_form_{"A is indefinite or singular: (A p, p) is zero or has changed sign; try minres"};
  DefinitenessCheck b_form_{"B is indefinite: (r, B^-1 r) is zero or has changed sign"};
};

}  // namespace

SPLITLAB_REGISTER(Cg, "cg");

}  // namespace splitlab
