// Conjugate gradients on the two normal equations of C = A B^-1, without forming either.
#include "recurrence.hpp"

namespace splitlab {
namespace {

/// The base of Craig's method and CGLS. Each one's step() calls gradient(), update_d() and multiply() in that
/// order, to build the search direction d from the gradient g = C* r and to find q = C d.
template <class T>
class NormalEquations : public Recurrence<T> {
 public:
  using Recurrence<T>::Recurrence;

 protected:
  /// The next step needs A* r anyway, so it is computed here, and the monitor gets its norm for nothing.
  Progress progress() override {
    this->a.apply_adjoint(this->r, adjoint_);
    return {.residual = this->r_scale * this->r_norm, .normal_residual = this->r_scale * norm(adjoint_)};
  }

  /// Returns g = C* r, which stays valid until `multiply` is called. If `first` is true, r may have changed
  /// since `progress` computed A* r.
  const Vector<T>& gradient(bool first) {
    if (first) this->a.apply_adjoint(this->r, adjoint_);
    if (this->b.is_identity()) return adjoint_;
    this->b.apply_adjoint(adjoint_, workspace_);
    return workspace_;
  }

  /// Sets d = gain g + beta d. The gain keeps |d| near 1; without it q would be of the order of |A|^2, and
  /// might overflow.
  void update_d(const Vector<T>& g, double beta, bool first) {
    if (first) gain = 1 / power_of_two_below(norm(g));
    this->update_direction(d, g, beta, first, gain);
  }

  /// Sets q = C d. Returns B^-1 d, the direction along which y moves.
  const Vector<T>& multiply() {
    const Vector<T>& p = this->preconditioned(d, adjoint_);
    this->a.apply(p, q);
    return p;
  }

  Vector<T> d = Vector<T>(this->a.columns());
  Vector<T> q = Vector<T>(this->a.rows());
  double gain = 1;

 private:
  Vector<T> adjoint_ = Vector<T>(this->a.columns());
  Vector<T> workspace_ = Vector<T>(this->workspace_size());
};

/// Conjugate gradients on C C* z = f, with y = B^-1 C* z. It minimises the norm of B times the error.
template <class T>
class Craig final : public NormalEquations<T> {
 public:
  static Description describe() {
    return {.summary = "Craig's method: the solution nearest the start, of any consistent system",
            .takes_rectangular = true,
            .needs_fixed_splitting = true};
  }

  using NormalEquations<T>::NormalEquations;

 private:
  void step(Vector<T>& y, bool first) override {
    const double growth = this->r_norm / std::exchange(previous_r_norm_, this->r_norm);
    const double carried = first ? 0 : growth * growth * d_norm_;
    this->update_d(this->gradient(first), growth * growth, first);
    d_norm_ = norm(this->d);
    if (d_norm_ <= 4 * machine_epsilon * carried) {
      throw Breakdown(
          "the system is inconsistent: the direction A* p is zero; cgls finds a least-squares solution");
    }
    const double ratio = this->r_norm / d_norm_;
    this->update_iterate(ratio * ratio * this->gain, this->multiply(), this->q, y);
  }

  double previous_r_norm_ = 1;
  double d_norm_ = 0;
};

/// Conjugate gradients on C* C x = C* f, with y = B^-1 x. It minimises the residual.
template <class T>
class Cgls final : public NormalEquations<T> {
 public:
  static Description describe() {
    return {
        .summary = "Conjugate gradients for least squares; stop an inconsistent system on normal-residual",
        .takes_rectangular = true,
        .needs_fixed_splitting = true};
  }

  using NormalEquations<T>::NormalEquations;

 private:
  void step(Vector<T>& y, bool first) override {
    const Vector<T>& g = this->gradient(first);
    const double g_norm = norm(g);
    if (g_norm <= machine_epsilon * c_norm_ * this->r_norm) {
      throw Failure(Status::stagnated,
                    "this is the least-squares solution, and its residual is not zero; to accept it, use the "
                    "measure normal-residual",
                    FailureReason::inconsistent_system);
    }
    const double growth = g_norm / std::exchange(previous_g_norm_, g_norm);
    this->update_d(g, growth * growth, first);
    // (d, g) is gain |g|^2 in exact arithmetic, but unlike that it cannot raise the residual once g is noise.
    const double slope = std::real(dot(this->d, g));
    const Vector<T>& p = this->multiply();
    const double q_norm = norm(this->q);
    if (q_norm == 0) throw Breakdown("A is singular to working precision: A p is zero");
    c_norm_ = std::max(c_norm_, q_norm / norm(this->d));
    this->update_iterate(slope / q_norm / q_norm, p, this->q, y);
  }

  double previous_g_norm_ = 1;
  /// The greatest |C d|/|d| so far, which is a lower bound on |C|.
  double c_norm_ = 0;
};

}  // namespace

SPLITLAB_REGISTER(Craig, "craig");
SPLITLAB_REGISTER(Cgls, "cgls");

}  // namespace splitlab
