// Conjugate gradients on the two normal equations of C = A B^-1, without forming either.
#include "recurrence.hpp"

namespace splitlab {
namespace {

/// What the two methods share: a direction d built from the gradients g = C* r.
template <class T>
class NormalEquations : public Recurrence<T> {
 public:
  explicit NormalEquations(const Setup<T>& setup)
      : Recurrence<T>(setup),
        d(this->a.columns()),
        q(this->a.rows()),
        adjoint_(this->a.columns()),
        room_(this->room_size()) {}

 protected:
  /// The next step needs A* r anyway, so the monitor gets its size for nothing.
  Progress progress() override {
    this->a.apply_adjoint(this->r, adjoint_);
    return {.residual = this->unit * this->r_size, .normal_residual = this->unit * norm(adjoint_)};
  }

  /// g = C* r, good until `multiply`. `first`: r may have changed since `progress`.
  const Vector<T>& gradient(bool first) {
    if (first) this->a.apply_adjoint(this->r, adjoint_);
    if (this->b.is_identity()) return adjoint_;
    this->b.apply_adjoint(adjoint_, room_);
    return room_;
  }

  /// d = gain g + beta d. The gain keeps d near 1, or q would be of the size of A squared.
  void turn(const Vector<T>& g, double beta, bool first) {
    if (first) gain = 1 / unit_of(norm(g));
    this->renew(d, g, beta, first, gain);
  }

  /// q = C d. Returns B^-1 d, the direction in which y moves.
  const Vector<T>& multiply() {
    const Vector<T>& p = this->solved(d, adjoint_);
    this->a.apply(p, q);
    return p;
  }

  Vector<T> d;
  Vector<T> q;
  double gain = 1;

 private:
  Vector<T> adjoint_;
  Vector<T> room_;
};

template <class T>
class Craig final : public NormalEquations<T> {
 public:
  static Description describe() {
    return {.summary = "Craig's method: the solution nearest the start, of any consistent system",
            .takes_rectangular = true,
            .needs_fixed_splitting = true};
  }

  Craig(Setup<T>& setup, Context& /*context*/) : NormalEquations<T>(setup) {}

 private:
  void step(Vector<T>& y, bool first) override {
    const double growth = this->r_size / std::exchange(r_before_, this->r_size);
    const double carried = first ? 0 : growth * growth * d_size_;
    this->turn(this->gradient(first), growth * growth, first);
    d_size_ = norm(this->d);
    if (d_size_ <= 4 * rounding * carried) {
      throw Breakdown(
          "the system is inconsistent: the direction A* p is zero; cgls finds a least-squares solution");
    }
    const double ratio = this->r_size / d_size_;
    this->move(ratio * ratio * this->gain, this->multiply(), this->q, y);
  }

  double r_before_ = 1;
  double d_size_ = 0;
};

template <class T>
class Cgls final : public NormalEquations<T> {
 public:
  static Description describe() {
    return {
        .summary = "Conjugate gradients for least squares; stop an inconsistent system on normal-residual",
        .takes_rectangular = true,
        .needs_fixed_splitting = true};
  }

  Cgls(Setup<T>& setup, Context& /*context*/) : NormalEquations<T>(setup) {}

 private:
  void step(Vector<T>& y, bool first) override {
    const Vector<T>& g = this->gradient(first);
    const double g_size = norm(g);
    if (g_size <= rounding * c_size_ * this->r_size) {
      throw Failure(Status::stagnated,
                    "this is the least-squares solution, and its residual is not zero; to accept it, use the "
                    "measure normal-residual",
                    FailureReason::inconsistent_system);
    }
    const double growth = g_size / std::exchange(g_before_, g_size);
    this->turn(g, growth * growth, first);
    // (d, g) is gain |g|^2 in exact arithmetic, but unlike that it cannot raise the residual once g is noise.
    const double slope = std::real(dot(this->d, g));
    const Vector<T>& p = this->multiply();
    const double q_size = norm(this->q);
    if (q_size == 0) throw Breakdown("A is singular to working precision: A p is zero");
    c_size_ = std::max(c_size_, q_size / norm(this->d));
    this->move(slope / q_size / q_size, p, this->q, y);
  }

  double g_before_ = 1;
  /// A lower bound of |C|.
  double c_size_ = 0;
};

}  // namespace

SPLITLAB_REGISTER(Craig, "craig");
SPLITLAB_REGISTER(Cgls, "cgls");

}  // namespace splitlab
