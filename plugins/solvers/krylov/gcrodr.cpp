// GCRO-DR: restarted GMRES that keeps a subspace over its restarts, and from one system to the next. The
// subspace is in recycled_space.hpp.
#include <splitlab/capabilities/series.hpp>
#include <splitlab/plugin.hpp>

#include "recycled_space.hpp"

namespace splitlab {
namespace {

/// Parks, de Sturler, Mackey, Johnson and Maiti, "Recycling Krylov subspaces for sequences of linear
/// systems", for the operator A B^-1. A cycle makes the residual least over U and the Krylov space of (I - C
/// C*) A B^-1, where C = A B^-1 U is orthonormal. While U is empty, that is a cycle of GMRES.
template <class T>
class Gcrodr final : public Solver<T>, public Updatable<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "GMRES that recycles a subspace over its restarts and over the systems of a series; an "
            "iteration is one Arnoldi step",
        .parameters = {param::integer("restart",
                                      "the dimension of a cycle's search space, with the recycled vectors; "
                                      "0: never restart")
                           .at_least(0)
                           .by_default(30),
                       param::integer("recycle",
                                      "harmonic Ritz vectors kept, fewer than `restart`; by default 10, or "
                                      "half of `restart` if that is less")
                           .at_least(0)},
        .needs_fixed_splitting = true,
        .keeps_state = true};
  }

  Gcrodr(Setup<T>& setup, Context& context) : Gcrodr(setup, sizes_of(context, setup.matrix().rows())) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    const auto image = [&](const Vector<T>& v, Vector<T>& w) { apply_preconditioned(v, w); };
    const typename Monitor<T>::Iterate iterate = [&]() -> const Vector<T>& { return current_iterate(y); };
    const auto show_step = [&] {
      iterate_is_current_ = false;
      return monitor.proceed_lazily(iterate, progress(arnoldi_.residual()));
    };
    double length = a_.residual(f, y, residual_);
    bool should_continue = monitor.proceed(y, progress(length));
    while (should_continue) {
      if (!std::isnormal(length)) throw Failure(Status::stagnated, "the residual has vanished");
      monitor.begin_cycle();
      const std::size_t kept = begin_cycle(length);
      bool regular = true;
      while (should_continue && !arnoldi_.is_invariant() && (regular = arnoldi_.extend(image))) {
        should_continue = show_step();
        if (arnoldi_.size() == dimension_ || monitor.has_drifted()) break;
      }
      // If no Arnoldi step could be taken, as when r lies in the span of C, the correction from U is the
      // step.
      if (kept > 0 && arnoldi_.size() == kept) should_continue = show_step();
      // The work that is counted must not depend on whether the host looked at this iterate.
      if (should_continue) iterate_is_current_ = false;
      if (arnoldi_.size() > 0) y = current_iterate(y);
      has_cycle_to_recycle_ = true;
      if (!should_continue) return;
      const double before = std::exchange(length, a_.residual(f, y, residual_));
      if (length < before) continue;
      // The recycled space may be to blame, so the solver gives up only after a cycle without it.
      recycled_.clear();
      has_cycle_to_recycle_ = false;
      if (kept > 0) continue;
      if (!regular) throw Breakdown("the operator is singular, or not finite, on the Krylov subspace");
      throw Failure(Status::stagnated, "a whole cycle did not reduce the residual");
    }
  }

  bool update(const Problem<T>& /*problem*/, bool /*has_same_pattern*/) override {
    recycle_last_cycle();
    recycled_.follow([&](const Vector<T>& v, Vector<T>& w) { apply_preconditioned(v, w); });
    return true;
  }

 private:
  /// The paper's m and k, cut down to what the order of A allows.
  struct Sizes {
    std::size_t dimension;
    std::size_t recycled;
    /// One more than `recycled` if a conjugate pair may need it and a cycle still has room for a step.
    std::size_t most_recycled;
  };

  static Sizes sizes_of(Context& context, std::size_t order) {
    constexpr std::int64_t usual_recycle = 10;
    const std::int64_t restart = context.integer("restart");
    if (!context.has("recycle"))
      context.use("recycle", restart > 0 ? std::min(usual_recycle, restart / 2) : usual_recycle);
    const std::int64_t recycle = context.integer("recycle");
    if (restart > 0 && recycle >= restart) {
      throw InputError(
          "gcrodr: recycle = {} must be less than restart = {}, which includes the recycled vectors", recycle,
          restart);
    }
    const std::size_t m = std::min<std::size_t>(restart > 0 ? restart : order, order);
    const std::size_t k = std::min<std::size_t>(recycle, m - 1);
    return {m, k, is_complex<T> || k == 0 ? k : std::min(k + 1, m - 1)};
  }

  Gcrodr(Setup<T>& setup, const Sizes& sizes)
      : a_(setup.matrix()),
        b_(setup.splitting()),
        dimension_(sizes.dimension),
        arnoldi_(a_.rows(), std::min<std::size_t>(dimension_, sizes.most_recycled + 100)),
        recycled_(arnoldi_, sizes.recycled, sizes.most_recycled) {}

  /// Takes the new U from the last cycle. This waits until U is needed, so a single system does not pay for
  /// it after its last step.
  void recycle_last_cycle() {
    if (std::exchange(has_cycle_to_recycle_, false)) recycled_.renew();
  }

  /// Starts Arnoldi's process from C and the residual, whose norm is `length`. Returns the size of C.
  std::size_t begin_cycle(double length) {
    recycle_last_cycle();
    arnoldi_.basis()[recycled_.size()].swap(residual_);
    arnoldi_.begin_after(recycled_.size(), length);
    return recycled_.size();
  }

  /// Sets w = A B^-1 v.
  void apply_preconditioned(const Vector<T>& v, Vector<T>& w) {
    if (b_.is_identity()) return a_.apply(v, w);
    b_.apply(v, work_);
    a_.apply(work_, w);
  }

  /// Forms the current iterate of the cycle that began at y, unless that has been done since the last step.
  const Vector<T>& current_iterate(const Vector<T>& y) {
    if (std::exchange(iterate_is_current_, true)) return iterate_;
    Vector<T>& combination = b_.is_identity() ? iterate_ : work_;
    combination.zeros();
    arnoldi_.add_minimiser_after(recycled_.size(), recycled_.vectors(), combination);
    if (!b_.is_identity()) b_.apply(work_, iterate_);
    axpy<T>(1, y, iterate_);
    return iterate_;
  }

  Progress progress(double length) const {
    Progress known{.residual = length};
    if (b_.is_identity()) known.preconditioned_residual = length;
    return known;
  }

  const Operator<T>& a_;
  const Splitting<T>& b_;
  std::size_t dimension_;
  Arnoldi<T> arnoldi_;
  RecycledSpace<T> recycled_;
  /// True if `arnoldi_` holds a finished cycle from which U has not yet been renewed.
  bool has_cycle_to_recycle_ = false;
  Vector<T> residual_ = Vector<T>(a_.rows(), arma::fill::none);
  Vector<T> work_ = Vector<T>(a_.rows(), arma::fill::none);
  Vector<T> iterate_ = Vector<T>(a_.rows(), arma::fill::none);
  bool iterate_is_current_ = false;
};
SPLITLAB_REGISTER(Gcrodr, "gcrodr");

}  // namespace
}  // namespace splitlab
