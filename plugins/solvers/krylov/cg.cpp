// Conjugate gradients in the form of Hestenes and Stiefel.
#include <splitlab/core/stopwatch.hpp>

#include "common/chebyshev.hpp"
#include "recurrence.hpp"
#include "search_direction.hpp"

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

  Cg(Setup<T>& setup, Context& /*context*/)
      : Recurrence<T>(setup),
        find_bounds_(setup.scheme_traits().bounds),
        p_(a.rows()),
        q_(zero_vector<T>(a.rows())) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    monitor.predict("energy-error", [this](std::int64_t steps) { return error_bound(steps); });
    Recurrence<T>::solve(f, y, monitor);
  }

 private:
  using Recurrence<T>::a, Recurrence<T>::b, Recurrence<T>::r, Recurrence<T>::r_norm, Recurrence<T>::r_scale;

  void step(Vector<T>& y, bool first) override {
    const Vector<T>& z = b.is_identity() ? r : q_;
    const double rho = b_form_.checked(precondition());               // z = B^-1 r, rho = (r, z)
    first ? p_.restart(z) : p_.update(z, rho / rho_before_, y);       // p = z + beta p
    const double alpha = rho / a_form_.checked(p_.curvature(a, q_));  // q = A p, alpha = rho/(p, q)
    p_.defer_update(alpha * r_scale);                                 // y += alpha p
    r_norm = axpy_norm<T>(-alpha, q_, r);                             // r -= alpha q
    rho_before_ = rho;
  }

  /// Sets q = B^-1 r, unless B is the identity, and returns (r, B^-1 r).
  double precondition() { return b.is_identity() ? r_norm * r_norm : std::real(b.apply_dot_roughly(r, q_)); }

  void apply_pending_update(Vector<T>& y) override { p_.apply_pending_update(y); }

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
  SearchDirection<T> p_;
  Vector<T> q_;
  double rho_before_ = 0;
  DefinitenessCheck a_form_{"A is indefinite or singular: (A p, p) is zero or has changed sign; try minres"};
  DefinitenessCheck b_form_{"B is indefinite: (r, B^-1 r) is zero or has changed sign"};
};

}  // namespace

SPLITLAB_REGISTER(Cg, "cg");

}  // namespace splitlab
