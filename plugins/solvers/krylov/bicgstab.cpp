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

  using Recurrence<T>::Recurrence;

 private:
  using Recurrence<T>::a, Recurrence<T>::r, Recurrence<T>::r_norm;

  void step(Vector<T>& y, bool first) override {
    // If the shadow residual has become orthogonal to r or to A B^-1 p, the recurrence would divide by zero.
    // It then restarts with r as the shadow, and if that fails too, as it does for a skew A, with a random
    // vector.
    if (first || !bicg_step(y, false)) {
      scale<T>(1 / r_norm, r, shadow_);
      if (!bicg_step(y, true)) {
        shadow_ = random_vector<T>(r.size());
        scale<T>(1 / norm(shadow_), shadow_, shadow_);
        if (!bicg_step(y, true)) throw Breakdown("A B^-1 is singular: it maps the residual to zero");
      }
    }
    if (r_norm > 0) minimal_residual_step(y);
  }

  /// The first half of an iteration: a step of biconjugate gradients. Returns false, leaving y and r
  /// untouched, if it would divide by zero.
  bool bicg_step(Vector<T>& y, bool first) {
    const T rho = dot(shadow_, r);
    if (std::abs(rho) <= machine_epsilon * machine_epsilon * r_norm) return false;
    if (!first) axpy<T>(-omega_, v_, p_);
    this->update_direction(p_, r, (rho / rho_) * (alpha_ / omega_), first);
    const Vector<T>& z = this->preconditioned(p_, z_);
    a.apply(z, v_);
    const T sigma = dot(shadow_, v_);
    if (std::abs(sigma) * r_norm <= 4 * machine_epsilon * std::abs(rho) * norm(v_)) return false;
    rho_ = rho;
    alpha_ = rho / sigma;
    this->update_iterate(alpha_, z, v_, y);
    return true;
  }

  /// The second half of an iteration: the step along B^-1 r that minimises the residual.
  void minimal_residual_step(Vector<T>& y) {
    const Vector<T>& z = this->preconditioned(r, z_);
    a.apply(z, t_);
    const double length = norm(t_);
    if (length == 0) throw Breakdown("A B^-1 is singular: it maps the residual to zero");
    T along = dot(t_, r) / length;
    // The next step divides by omega. Sleijpen and van der Vorst's remedy keeps it away from zero.
    if (std::abs(along) <= std::sqrt(machine_epsilon) * r_norm) along = 0.7 * r_norm;
    omega_ = along / length;
    this->update_iterate(omega_, z, t_, y);
  }

  /// The shadow residual, which has the norm 1.
  Vector<T> shadow_ = Vector<T>(a.rows());
  Vector<T> p_ = Vector<T>(a.rows());
  Vector<T> v_ = Vector<T>(a.rows());
  Vector<T> t_ = Vector<T>(a.rows());
  Vector<T> z_ = Vector<T>(this->workspace_size());
  T rho_ = 1;
  T alpha_ = 1;
  T omega_ = 1;
};

}  // namespace

SPLITLAB_REGISTER(Bicgstab, "bicgstab");

}  // namespace splitlab
