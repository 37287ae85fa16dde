// The method of conjugate residuals, which minimises the B^-1 norm of the residual over the Krylov space.
#include "recurrence.hpp"

namespace splitlab {
namespace {

template <class T>
class Cr final : public Recurrence<T> {
 public:
  static Description describe() {
    return {.summary = "Conjugate residuals, for a Hermitian definite A and B",
            .needs_hermitian = true,
            .needs_fixed_splitting = true};
  }

  using Recurrence<T>::Recurrence;

 private:
  using Recurrence<T>::a, Recurrence<T>::b, Recurrence<T>::r;

  void step(Vector<T>& y, bool first) override {
    if (first) this->preconditioned(r, z_);
    const Vector<T>& z = b.is_identity() ? r : z_;
    const double rho = a_form_.checked(std::real(a.apply_dot(z, az_)));
    const double beta = rho / std::exchange(rho_, rho);
    this->update_direction(p_, z, beta, first);
    this->update_direction(q_, az_, beta, first);  // q = A p
    if (b.is_identity()) {
      const double length = norm(q_);
      if (length == 0) throw Breakdown("A is singular: A p is zero");
      return this->update_iterate(rho / length / length, p_, q_, y);
    }
    const Vector<T>& w = this->preconditioned(q_, az_);
    const double alpha = rho / b_form_.checked(std::real(dot(q_, w)));
    this->update_iterate(alpha, p_, q_, y);
    axpy<T>(-alpha, w, z_);
  }

  /// The preconditioned residual B^-1 r. It is not stored if B is the identity.
  Vector<T> z_ = Vector<T>(this->workspace_size());
  Vector<T> az_ = Vector<T>(a.rows());
  Vector<T> p_ = Vector<T>(a.rows());
  Vector<T> q_ = Vector<T>(a.rows());
  double rho_ = 1;
  DefinitenessCheck a_form_{"A is indefinite or singular: (A r, r) is zero or has changed sign; try minres"};
  DefinitenessCheck b_form_{"B is indefinite: (A p, B^-1 A p) is zero or has changed sign"};
};

}  // namespace

SPLITLAB_REGISTER(Cr, "cr");

}  // namespace splitlab
