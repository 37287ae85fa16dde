// GMRES, restarted or full, and its flexible form. The basis and the least-squares problem are in
// arnoldi.hpp.
#include <splitlab/plugin.hpp>

#include "arnoldi.hpp"

namespace splitlab {
namespace {

Parameter restart_parameter() {
  return param::integer("restart", "steps in a cycle; 0: never restart").at_least(0).by_default(30);
}

/// Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric linear
/// systems".
template <class T>
class Gmres : public Solver<T> {
 public:
  static Description describe() {
    return {.summary = "Generalised minimal residuals, restarted or full; an iteration is one Arnoldi step",
            .parameters = {restart_parameter(),
                           param::choice("side", "where B^-1 is applied", {"right", "left"})},
            .needs_fixed_splitting = true};
  }

  Gmres(Setup<T>& setup, Context& context, bool flexible = false)
      : a_(setup.matrix()),
        b_(setup.splitting()),
        left_(!flexible && context.text("side") == "left" && !b_.is_identity()),
        right_(!left_ && !b_.is_identity()),
        flexible_(flexible && right_),
        cycle_length_(std::min<std::size_t>(
            context.integer("restart") > 0 ? context.integer("restart") : a_.rows(), a_.rows())),
        arnoldi_(a_.rows(), std::min<std::size_t>(cycle_length_, 100)) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    const auto image = [&](const Vector<T>& v, Vector<T>& w) { apply_preconditioned(v, w); };
    const typename Monitor<T>::Iterate iterate = [&]() -> const Vector<T>& { return current_iterate(y); };
    double length = first_vector(f, y);
    bool should_continue = monitor.proceed(y, progress(length));
    while (should_continue) {
      if (!std::isnormal(length))
        throw Failure(Status::stagnated, "the preconditioned residual has vanished");
      monitor.begin_cycle();
      arnoldi_.begin(length);
      bool regular = true;
      while (should_continue && (regular = arnoldi_.extend(image))) {
        iterate_is_current_ = false;
        should_continue = monitor.proceed_lazily(iterate, progress(arnoldi_.residual()));
        if (arnoldi_.size() == cycle_length_ || arnoldi_.is_invariant() || monitor.has_drifted()) break;
      }
      // The work that is counted must not depend on whether the host looked at this iterate.
      if (should_continue) iterate_is_current_ = false;
      if (arnoldi_.size() > 0) y = current_iterate(y);
      if (!should_continue) return;
      const double before = std::exchange(length, first_vector(f, y));
      if (length < before) continue;
      if (!regular) throw Breakdown("the operator is singular, or not finite, on the Krylov subspace");
      throw Failure(Status::stagnated, "a whole cycle did not reduce the residual");
    }
  }

 private:
  /// Sets w = A B^-1 v, or w = B^-1 A v if the preconditioner is on the left.
  void apply_preconditioned(const Vector<T>& v, Vector<T>& w) {
    if (flexible_ && directions_.size() == arnoldi_.size())
      directions_.emplace_back(v.n_elem, arma::fill::none);
    Vector<T>& z = flexible_ ? directions_[arnoldi_.size()] : work_;
    if (right_) b_.apply(v, z);
    a_.apply(right_ ? z : v, left_ ? work_ : w);
    if (left_) b_.apply(work_, w);
  }

  /// Puts the residual that is minimised, r or B^-1 r, in the first basis vector. Returns its norm.
  double first_vector(const Vector<T>& f, const Vector<T>& y) {
    if (!left_) return a_.residual(f, y, arnoldi_.first());
    a_.residual(f, y, work_);
    b_.apply(work_, arnoldi_.first());
    return norm(arnoldi_.first());
  }

  /// Forms the current iterate of the cycle that began at y, unless that has been done since the last step.
  const Vector<T>& current_iterate(const Vector<T>& y) {
    if (std::exchange(iterate_is_current_, true)) return iterate_;
    if (flexible_) {
      iterate_ = y;
      arnoldi_.add_minimiser(directions_, iterate_);
      return iterate_;
    }
    Vector<T>& combination = right_ ? work_ : iterate_;
    combination.zeros();
    arnoldi_.add_minimiser(combination);
    if (right_) b_.apply(work_, iterate_);
    axpy<T>(1, y, iterate_);
    return iterate_;
  }

  Progress progress(double length) const {
    Progress known;
    if (!left_) known.residual = length;
    if (!right_) known.preconditioned_residual = length;
    return known;
  }

  const Operator<T>& a_;
  const Splitting<T>& b_;
  bool left_, right_, flexible_;
  std::size_t cycle_length_;
  Arnoldi<T> arnoldi_;
  /// B^-1 times each basis vector. Only the flexible method keeps these.
  std::deque<Vector<T>> directions_;
  Vector<T> work_ = Vector<T>(a_.rows(), arma::fill::none);
  Vector<T> iterate_ = Vector<T>(a_.rows(), arma::fill::none);
  bool iterate_is_current_ = false;
};
SPLITLAB_REGISTER(Gmres, "gmres");

/// Saad, "A flexible inner-outer preconditioned GMRES algorithm".
template <class T>
class Fgmres final : public Gmres<T> {
 public:
  static Description describe() {
    return {.summary = "Flexible GMRES, for a B that may vary from step to step; it keeps twice the vectors",
            .parameters = {restart_parameter()}};
  }

  Fgmres(Setup<T>& setup, Context& context) : Gmres<T>(setup, context, true) {}
};
SPLITLAB_REGISTER(Fgmres, "fgmres");

}  // namespace
}  // namespace splitlab
