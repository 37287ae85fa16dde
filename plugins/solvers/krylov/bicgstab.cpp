// BiCGStab of van der Vorst, preconditioned on the right. A step has two products with A.
#include "recurrence.hpp"

namespace splitlab {
namespace {

template <class T>
class Bicgstab final : public Recurrence<T> {
 public:
  static Description describe() {
    return {.summary = "BiCGStab, for any square A; a step has two products with A",
            .needs_fixed_splitting = true};
  }

  Bicgstab(Setup<T>& setup, Context& /*context*/)
      : Recurrence<T>(setup),
        shadow_(a.rows()),
        p_(a.rows()),
        v_(a.rows()),
        t_(a.rows()),
        z_(this->room_size()) {}

 private:
  using Recurrence<T>::a, Recurrence<T>::r, Recurrence<T>::r_size;

  void step(Vector<T>& y, bool first) override {
    // When the shadow has become orthogonal to what it must divide by, begin again: with the residual as the
    // shadow, and if that fails too, as it does for a skew A, with a random one.
    if (first || !project(y, false)) {
      scale<T>(1 / r_size, r, shadow_);
      if (!project(y, true)) {
        shadow_ = random_vector<T>(r.size());
        scale<T>(1 / norm(shadow_), shadow_, shadow_);
        if (!project(y, true)) throw Breakdown("A B^-1 is singular: it maps the residual to zero");
      }
    }
    if (r_size > 0) smooth(y);
  }

  /// The step of biconjugate gradients. False, with y and r untouched, if it would divide by zero.
  bool project(Vector<T>& y, bool first) {
    const T rho = dot(shadow_, r);
    if (std::abs(rho) <= rounding * rounding * r_size) return false;
    if (!first) axpy<T>(-omega_, v_, p_);
    this->renew(p_, r, (rho / rho_) * (alpha_ / omega_), first);
    const Vector<T>& z = this->solved(p_, z_);
    a.apply(z, v_);
    const T sigma = dot(shadow_, v_);
    if (std::abs(sigma) * r_size <= 4 * rounding * std::abs(rho) * norm(v_)) return false;
    rho_ = rho;
    alpha_ = rho / sigma;
    this->move(alpha_, z, v_, y);
    return true;
  }

  /// The step of least residual.
  void smooth(Vector<T>& y) {
    const Vector<T>& z = this->solved(r, z_);
    a.apply(z, t_);
    const double length = norm(t_);
    if (length == 0) throw Breakdown("A B^-1 is singular: it maps the residual to zero");
    T along = dot(t_, r) / length;
    // The next step divides by omega. Sleijpen and van der Vorst's remedy keeps it away from zero.
    if (std::abs(along) <= std::sqrt(rounding) * r_size) along = 0.7 * r_size;
    omega_ = along / length;
    this->move(omega_, z, t_, y);
  }

  /// Of length 1.
  Vector<T> shadow_;
  Vector<T> p_;
  Vector<T> v_;
  Vector<T> t_;
  Vector<T> z_;
  T rho_ = 1;
  T alpha_ = 1;
  T omega_ = 1;
};

}  // namespace

SPLITLAB_REGISTER(Bicgstab, "bicgstab");

}  // namespace splitlab
