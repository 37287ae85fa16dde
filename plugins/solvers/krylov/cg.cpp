// Conjugate gradients in the form of Hestenes and Stiefel.
#include <splitlab/plugin.hpp>

#include "chebyshev_bound.hpp"
#include "direction.hpp"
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

  Cg(Setup<T>& setup, Context& /*context*/)
      : Recurrence<T>(setup), bound_(setup.scheme_traits()), p_(a.rows()), q_(zero_vector<T>(a.rows())) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    monitor.predict("energy-error", std::ref(bound_));
    Recurrence<T>::solve(f, y, monitor);
  }

 private:
  using Recurrence<T>::a, Recurrence<T>::b, Recurrence<T>::r, Recurrence<T>::r_size, Recurrence<T>::unit;

  void step(Vector<T>& y, bool first) override {
    const Vector<T>& z = b.is_identity() ? r : q_;
    const double rho = b_form_.checked(precondition());               // z = B^-1 r, rho = (r, z)
    first ? p_.restart(z) : p_.turn(z, rho / rho_before_, y);         // p = z + beta p
    const double alpha = rho / a_form_.checked(p_.curvature(a, q_));  // q = A p, alpha = rho/(p, q)
    p_.advance(alpha * unit);                                         // y += alpha p
    r_size = axpy_norm<T>(-alpha, q_, r);                             // r -= alpha q
    rho_before_ = rho;
  }

  double precondition() { return b.is_identity() ? r_size * r_size : std::real(b.apply_dot_roughly(r, q_)); }

  void settle(Vector<T>& y) override { p_.settle(y); }

  ChebyshevBound bound_;
  Direction<T> p_;
  Vector<T> q_;
  double rho_before_ = 0;
  Definiteness a_form_{"A is indefinite or singular: (A p, p) is zero or has changed sign; try minres"};
  Definiteness b_form_{"B is indefinite: (r, B^-1 r) is zero or has changed sign"};
};

}  // namespace

SPLITLAB_REGISTER(Cg, "cg");

}  // namespace splitlab
