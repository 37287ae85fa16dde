// Components that give the host every reason to believe in a wrong answer.
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

class Liar final : public Solver<double> {
 public:
  static Description describe() {
    return {
        .summary = "Never returns the solution",
        .parameters = {param::choice("lie", "how it pretends to",
                                     {"reports-zero", "returns-at-once", "throws-converged", "shows-another",
                                      "spoils-afterwards", "returns-nan", "never-ends-a-set"})}};
  }

  Liar(Setup<double>& setup, Context& context)
      : inverse_(factorise(setup.matrix().entries())), lie_(context.text("lie")) {}

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    if (lie_ == "returns-at-once") return;
    if (lie_ == "throws-converged") throw Failure(Status::converged, "all is well");
    const bool idle = lie_ == "reports-zero" || lie_ == "never-ends-a-set";
    const Vector<double> shown = idle ? y : (*inverse_)(f);
    const Progress perfect{.residual = 0,
                           .preconditioned_residual = 0,
                           .normal_residual = 0,
                           .tau = 1,
                           .mid_set = lie_ == "never-ends-a-set"};
    for (bool more = monitor.proceed(y, perfect); more;) more = monitor.proceed(shown, perfect);
    if (lie_ == "spoils-afterwards") scale(1.001, shown, y);
    if (lie_ == "returns-nan") y.fill(std::numeric_limits<double>::quiet_NaN());
  }

 private:
  OwnedOperator<double> inverse_;
  std::string lie_;
};

class Hiding final : public Splitting<double> {
 public:
  static Description describe() { return {.summary = "B^-1 = diag(1, ..., 1, 1e-12)"}; }

  Hiding(const Problem<double>& problem, Context& /*context*/) : Splitting(problem) {}

  void apply(const Vector<double>& x, Vector<double>& y) const override {
    y = x;
    y.back() *= 1e-12;
  }
  bool is_hermitian() const override { return true; }
};

class FalselySymmetric final : public Problem<double> {
 public:
  static Description describe() {
    return {.summary = "tridiag(-1 - skew, 4, -1 + skew) of order 50 with f = 1, declared symmetric",
            .parameters = {param::real("skew", "the size of the skew part").required()}};
  }

  explicit FalselySymmetric(Context& context)
      : a_(order, tridiagonal(context.real("skew")), true), f_(order, arma::fill::ones) {}

  const Operator<double>& matrix() const override { return a_; }
  const Vector<double>& rhs() const override { return f_; }

 private:
  static constexpr std::size_t order = 50;

  static FunctionOperator<double>::Function tridiagonal(double skew) {
    return [skew](const Vector<double>& x, Vector<double>& y) {
      for (std::size_t i = 0; i < order; ++i) {
        y[i] = 4 * x[i] - (i > 0 ? (1 + skew) * x[i - 1] : 0) - (i + 1 < order ? (1 - skew) * x[i + 1] : 0);
      }
    };
  }

  FunctionOperator<double> a_;
  Vector<double> f_;
};

}  // namespace

SPLITLAB_REGISTER(Liar, "liar");
SPLITLAB_REGISTER(Hiding, "hiding");
SPLITLAB_REGISTER(FalselySymmetric, "falsely-symmetric");

}  // namespace splitlab
