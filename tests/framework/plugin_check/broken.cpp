// Components that each break one promise.
#include <csignal>

#include <splitlab/capabilities/parts.hpp>
#include <splitlab/capabilities/series.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

enum class Fault {
  nonlinear,
  accumulating,
  lopsided,
  narrow,
  sloppy,
  unsteady,
  crashing,
  partial,
  normalising,
  forgetful,
  deaf,
  boastful,
  quitting,
  stale,
  secretive,
  worn_out,
  erratic,
  outdated,
  misspelt,
  undeclared,
  unsolved,
  hopeful,
  unrestarted,
  overlong,
};

/// A new value on every call.
double drift() {
  static int calls = 0;
  return 1 + 1e-3 * ++calls;
}

template <Fault fault>
class BrokenSplitting : public Splitting<double> {
 public:
  static Description describe() { return {}; }
  BrokenSplitting(const Problem<double>& problem, Context& context) : Splitting<double>(problem) {
    if (fault == Fault::unsteady) factor_ = drift();
    if (fault == Fault::crashing) std::raise(SIGKILL);
    if (fault == Fault::misspelt) context.real("omega");
    if (fault == Fault::undeclared) context.real_or("omgea", 1);
  }

  void apply(const Vector<double>& x, Vector<double>& y) const override {
    axpby(factor_, x, fault == Fault::accumulating ? 1 : 0, y);
    if (fault == Fault::nonlinear) y[0] = std::abs(y[0]) + 1;
    if (fault == Fault::lopsided) y[0] += x[1];
  }
  double apply_dot_roughly(const Vector<double>& x, Vector<double>& y) const override {
    apply(x, y);
    if (fault == Fault::sloppy) y[0] = 0;
    return dot(x, y);
  }
  bool is_hermitian() const override { return fault == Fault::lopsided; }
  std::optional<Bounds> bounds() const override {
    return fault == Fault::narrow ? std::optional(Bounds{2, 3}) : std::nullopt;
  }

 private:
  double factor_ = 1;
};

struct NoParts final : BrokenSplitting<Fault::partial>, HasParts<double> {
  using BrokenSplitting::BrokenSplitting;
  const Parts<double>& parts() const override { return none; }
  Parts<double> none;
};

/// The minimal residual iteration.
template <class T, Fault fault>
class BrokenSolver : public Solver<T> {
 public:
  static Description describe() { return {.default_splitting = ""}; }
  BrokenSolver(Setup<T>& setup, Context& /*context*/) : problem_(setup.problem()) {}

  void solve(const Vector<T>& given, Vector<T>& y, Monitor<T>& monitor) override {
    const Vector<T>& f = fault == Fault::stale ? problem_.rhs() : given;
    const Operator<T>& a = problem_.matrix();
    if (fault == Fault::forgetful) y.zeros();
    if (fault == Fault::normalising) scale<T>(norm(f) / norm(f), y, y);
    Vector<T> r(a.rows());
    const double share = fault == Fault::boastful ? 0.5 : 1;
    while (monitor.proceed(y, {.residual = share * a.residual(f, y, r)}) ||
           (fault == Fault::deaf && monitor.steps() == 1 && ++ignored_ == 1)) {
      if (fault == Fault::quitting && monitor.steps() == 3) return;
      axpy<T>(step(r, a(r)), r, y);
    }
  }

 protected:
  virtual T step(const Vector<T>& r, const Vector<T>& ar) const { return dot(ar, r) / dot(ar, ar); }

 private:
  const Problem<T>& problem_;
  int ignored_ = 0;
};

template <class T>
struct Unconjugated final : BrokenSolver<T, Fault::partial> {
  using BrokenSolver<T, Fault::partial>::BrokenSolver;
  T step(const Vector<T>& r, const Vector<T>& ar) const override {
    T above = 0, below = 0;
    for (std::size_t i = 0; i < r.n_elem; ++i) above += ar[i] * r[i], below += ar[i] * ar[i];
    return above / below;
  }
};

/// The minimal residual iteration, which in its later solves takes shorter steps.
template <Fault fault>
class RememberingSolver final : public Solver<double>, public Updatable<double> {
 public:
  static Description describe() {
    return {.default_splitting = "", .keeps_state = fault != Fault::secretive};
  }
  RememberingSolver(Setup<double>& setup, Context& /*context*/) : a_(&setup.problem().matrix()) {}

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    Vector<double> r(f.n_elem);
    while (monitor.proceed(y, {.residual = a_->residual(f, y, r)})) {
      const Vector<double> ar = (*a_)(r);
      axpy(damping_ * dot(ar, r) / dot(ar, ar), r, y);
    }
    damping_ = fault == Fault::worn_out || fault == Fault::secretive ? 0
               : fault == Fault::erratic                             ? 0.9 / drift()
                                                                     : 0.9;
  }
  bool update(const Problem<double>& problem, bool /*has_same_pattern*/) override {
    if (fault != Fault::outdated) a_ = &problem.matrix();
    return true;
  }

 private:
  const Operator<double>* a_;
  double damping_ = 1;
};

template <Fault fault>
class BrokenProblem final : public Problem<double> {
 public:
  static Description describe() { return {}; }
  explicit BrokenProblem(Context& /*context*/) {
    if (fault == Fault::unsolved) u_[0] += 1;
    if (fault == Fault::unsteady) scale(drift(), f_, f_);
  }
  const Operator<double>& matrix() const override { return a_; }
  const Vector<double>& rhs() const override { return f_; }
  const Vector<double>* solution() const override { return fault == Fault::unsolved ? &u_ : nullptr; }
  std::optional<Bounds> bounds() const override { return Bounds{fault == Fault::narrow ? 1.5 : 1, 2}; }

 private:
  Sparse<double> a_ = Sparse<double>::diagonal_matrix({1, 2});
  Vector<double> u_ = {1, 1};
  Vector<double> f_ = {1, 2};
};

template <Fault fault>
class BrokenStrategy final : public Strategy {
 public:
  static Description describe() { return {}; }
  BrokenStrategy(const SchemeTraits& traits, Context& /*context*/) : tau_(1 / traits.bounds().upper) {}
  Step next(Products& /*products*/) override {
    if (fault == Fault::unrestarted) return {.tau = tau_ * (1 + 1.0 / ++steps_)};
    return {.tau = fault == Fault::overlong ? 3 * tau_ : tau_};
  }
  std::optional<double> predicted(std::int64_t steps) const override {
    return fault == Fault::hopeful ? std::optional(std::pow(0.5, steps)) : std::nullopt;
  }

 private:
  double tau_;
  int steps_ = 0;
};

[[maybe_unused]] const bool enrolled[] = {
    plugin::enrol<BrokenSplitting<Fault::nonlinear>>("nonlinear"),
    plugin::enrol<BrokenSplitting<Fault::accumulating>>("accumulating"),
    plugin::enrol<BrokenSplitting<Fault::lopsided>>("lopsided"),
    plugin::enrol<BrokenSplitting<Fault::narrow>>("narrow"),
    plugin::enrol<BrokenSplitting<Fault::sloppy>>("sloppy"),
    plugin::enrol<BrokenSplitting<Fault::unsteady>>("unsteady"),
    plugin::enrol<BrokenSplitting<Fault::crashing>>("crashing"),
    plugin::enrol<BrokenSplitting<Fault::misspelt>>("misspelt"),
    plugin::enrol<BrokenSplitting<Fault::undeclared>>("undeclared"),
    plugin::enrol<NoParts>("partial"),
    plugin::enrol<BrokenSolver<double, Fault::normalising>>("normalising"),
    plugin::enrol<BrokenSolver<double, Fault::forgetful>>("forgetful"),
    plugin::enrol<BrokenSolver<double, Fault::deaf>>("deaf"),
    plugin::enrol<BrokenSolver<double, Fault::boastful>>("boastful"),
    plugin::enrol<BrokenSolver<double, Fault::quitting>>("quitting"),
    plugin::enrol<BrokenSolver<double, Fault::stale>>("stale"),
    plugin::enrol<RememberingSolver<Fault::secretive>>("secretive"),
    plugin::enrol<RememberingSolver<Fault::worn_out>>("worn-out"),
    plugin::enrol<RememberingSolver<Fault::erratic>>("erratic"),
    plugin::enrol<RememberingSolver<Fault::outdated>>("outdated"),
    plugin::enrol<Unconjugated>("unconjugated"),
    plugin::enrol<BrokenProblem<Fault::unsolved>>("unsolved"),
    plugin::enrol<BrokenProblem<Fault::narrow>>("narrow"),
    plugin::enrol<BrokenProblem<Fault::unsteady>>("unsteady"),
    plugin::enrol<BrokenStrategy<Fault::hopeful>>("hopeful"),
    plugin::enrol<BrokenStrategy<Fault::unrestarted>>("unrestarted"),
    plugin::enrol<BrokenStrategy<Fault::overlong>>("overlong"),
    plugin::enrol<BrokenStrategy<Fault::partial>>("twin"),
    plugin::enrol<BrokenStrategy<Fault::partial>>("twin"),
};

}  // namespace
}  // namespace splitlab
