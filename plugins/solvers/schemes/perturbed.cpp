// Simple iteration on perturbed data: (17) and Theorem 3 of Samarskii, "Two-level iterative schemes".
#include <splitlab/core/stopwatch.hpp>
#include <splitlab/plugin.hpp>

#include "common/chebyshev.hpp"

namespace splitlab {
namespace {

/// A perturbation of a Hermitian M > 0: its energy (M x, x) is multiplied by `inside` on a random subspace,
/// and by `outside` on the M-orthogonal complement. It meets the condition (18) with equality, and in general
/// does not commute with M.
template <class T>
class PerturbedOperator {
 public:
  PerturbedOperator(const Operator<T>& m, double inside, double outside, std::uint64_t seed)
      : m_(m), inside_(inside), outside_(outside) {
    constexpr std::size_t largest_rank = 16;
    const std::size_t rank = inside == outside ? 0 : std::min(largest_rank, m.rows() / 2);
    std::vector<Vector<T>> basis;
    for (std::size_t k = 0; k < rank; ++k) {
      Vector<T> w = random_vector<T>(m.rows(), seed * largest_rank + k);
      for (std::size_t j = 0; j < k; ++j) axpy<T>(-dot(images_[j], w), basis[j], w);
      Vector<T> image = m(w);
      const double length = std::sqrt(std::real(dot(w, image)));
      scale<T>(1 / length, w, w);
      scale<T>(1 / length, image, image);
      basis.push_back(std::move(w));
      images_.push_back(std::move(image));
    }
  }

  void apply(const Vector<T>& x, Vector<T>& y) const {
    m_.apply(x, y);
    scale<T>(outside_, y, y);
    for (const Vector<T>& image : images_) axpy<T>((inside_ - outside_) * dot(image, x), image, y);
  }

 private:
  const Operator<T>& m_;
  double inside_;
  double outside_;
  /// M times each vector of an M-orthonormal basis of the subspace.
  std::vector<Vector<T>> images_;
};

/// The error bound of Theorem 3, as the paper prints it and as corrected. The norm is that of D, which is A
/// or B.
struct Theorem3 {
  Bounds g;
  double alpha = 0;
  bool in_a_norm = true;
  /// The data of the bound: |y_0 - u|_D, |f|_{D^-1}, and the largest |f~_k - f|_{D^-1} so far.
  double start = 0;
  double f_norm = 0;
  double noise = 0;

  /// True if the perturbation is as small as the theorem requires.
  bool applies() const { return alpha <= g.lower / (4 * g.upper + g.lower); }

  /// The factor by which the first error has fallen after n steps.
  double decay(std::int64_t n) const {
    const double rho = optimal_factor(g);
    return std::pow(rho + 2 * alpha * (1 + rho) / (1 - alpha), static_cast<double>(n));
  }

  double printed(std::int64_t n) const {
    const double r = decay(n);
    return r * start + alpha * std::sqrt((1 + alpha) / (1 - alpha)) * (1 + r) * f_norm +
           2 * (1 - r) / g.lower * noise;
  }

  double corrected(std::int64_t n) const {
    const double r = decay(n);
    return r * start + (in_a_norm ? 1 : 1 / g.lower) * alpha / (1 - alpha) * (1 + r) * f_norm +
           (in_a_norm ? g.upper : 1) * 2 * (1 - r) / ((1 - alpha) * g.lower) * noise;
  }
};

/// Records in the history the error beside each of the two bounds, all divided by |y_0 - u|_D.
template <class T>
class Theorem3Record {
 public:
  Theorem3Record(const Setup<T>& setup, const Theorem3& theorem, const Vector<T>& f, const Vector<T>& start)
      : setup_(setup),
        inverse_(factorise(setup.matrix().entries(), setup.problem().layout().null_space)),
        u_((*inverse_)(f)),
        theorem_(theorem) {
    theorem_.start = error(start);
    theorem_.f_norm = dual_norm(f);
  }

  double first_error() const { return theorem_.start; }

  void add_noise(const Vector<T>& noise) { theorem_.noise = std::max(theorem_.noise, dual_norm(noise)); }

  void add_step(const Vector<T>& y, Monitor<T>& monitor) const {
    const double unit = theorem_.start > 0 ? theorem_.start : 1;
    const auto bound = [&](double value) {
      return theorem_.applies() ? std::optional(value / unit) : std::nullopt;
    };
    const double value = error(y) / unit;
    monitor.record("theorem-3", value, bound(theorem_.corrected(monitor.steps())));
    monitor.record("theorem-3-printed", value, bound(theorem_.printed(monitor.steps())));
  }

 private:
  static double root_of_product(const Vector<T>& x, const Vector<T>& y) {
    return std::sqrt(std::abs(dot(x, y)));
  }

  double error(Vector<T> z) const {
    axpy<T>(-1, u_, z);
    if (theorem_.in_a_norm) return root_of_product(z, setup_.matrix()(z));
    Vector<T> bz(z.size());
    setup_.splitting().multiply(z, bz);
    return root_of_product(z, bz);
  }

  double dual_norm(const Vector<T>& x) const {
    return root_of_product(x, theorem_.in_a_norm ? (*inverse_)(x) : setup_.splitting()(x));
  }

  const Setup<T>& setup_;
  OwnedOperator<T> inverse_;
  Vector<T> u_;
  Theorem3 theorem_;
};

template <class T>
class Perturbed final : public Solver<T> {
 public:
  static Description describe() {
    return {
        .summary = "Simple iteration with the optimal step on perturbed A, B and f (Samarskii, Theorem 3)",
        .parameters = bounds_parameters(
            {param::real("alpha", "relative change of the energy of A, below 1").by_default(0.0).at_least(0),
             param::real("alpha_b", "the same for B; by default alpha").at_least(0),
             param::real("noise", "|f~ - f|/|f| at each step").by_default(0.0).at_least(0),
             param::choice("perturbation", "down and up multiply A, B and f by 1 - size and 1 + size",
                           {"random", "down", "up"}),
             param::integer("seed", "of the random perturbation").by_default(std::int64_t{1}).at_least(0)}),
        .needs_hermitian = true,
        .needs_fixed_splitting = true};
  }

  Perturbed(Setup<T>& setup, Context& context)
      : setup_(setup),
        context_(context),
        theorem_(theorem_for(setup, context, std::max(alpha_a_, alpha_b_))),
        a_(setup.matrix(), inside(alpha_a_), outside(alpha_a_), 2 * seed_),
        inverse_b_(setup.splitting(), 1 / inside(alpha_b_), 1 / outside(alpha_b_), 2 * seed_ + 1) {}

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    std::optional<Theorem3Record<T>> record;
    if (const Untimed recording; monitor.is_recording()) {
      record.emplace(setup_, theorem_, f, y);
      context_.report("first_error", record->first_error());
    }
    const double tau = optimal_tau(theorem_.g);
    Vector<T> r(f.size());
    Vector<T> v(f.size());
    for (bool more = monitor.proceed(y);; more = monitor.proceed(y, {.tau = tau})) {
      if (const Untimed recording; record) record->add_step(y, monitor);
      if (!more) return;
      const Vector<T> noise = noise_at(monitor.steps(), f);
      if (const Untimed recording; record) record->add_noise(noise);
      // This is the step (17), with the perturbed A, B and f.
      a_.apply(y, r);
      axpby<T>(1, f, -1, r);
      axpy<T>(1, noise, r);
      inverse_b_.apply(r, v);
      axpy<T>(tau, v, y);
    }
  }

 private:
  static Theorem3 theorem_for(Setup<T>& setup, Context& context, double alpha) {
    if (alpha >= 1) throw InputError("alpha and alpha_b must be below 1, or the operators are not positive");
    const Theorem3 theorem{.g = bounds_for(setup.scheme_traits(), context),
                           .alpha = alpha,
                           .in_a_norm = setup.stopping().norm == "A"};
    if (!theorem.applies()) context.warn("alpha exceeds xi/(4 + xi), so Theorem 3 gives no bound");
    return theorem;
  }

  /// The factors by which PerturbedOperator multiplies the energy, outside and inside its subspace.
  double outside(double alpha) const { return 1 + sign_ * alpha; }
  double inside(double alpha) const { return random_ ? 1 + alpha : outside(alpha); }

  /// The perturbation f~_k - f of the right-hand side at a step.
  Vector<T> noise_at(std::int64_t step, const Vector<T>& f) const {
    Vector<T> noise = random_ ? random_vector<T>(f.size(), ((seed_ + 1) << 32U) + step) : f;
    scale<T>(random_ ? noise_ * norm(f) / norm(noise) : sign_ * noise_, noise, noise);
    return noise;
  }

  const Setup<T>& setup_;
  Context& context_;
  bool random_ = context_.text("perturbation") == "random";
  double sign_ = context_.text("perturbation") == "up" ? 1 : -1;
  std::uint64_t seed_ = context_.integer("seed");
  double alpha_a_ = context_.real("alpha");
  double alpha_b_ = context_.real_or("alpha_b", alpha_a_);
  double noise_ = context_.real("noise");
  Theorem3 theorem_;
  PerturbedOperator<T> a_;
  PerturbedOperator<T> inverse_b_;
};

}  // namespace

SPLITLAB_REGISTER(Perturbed, "perturbed");

}  // namespace splitlab
