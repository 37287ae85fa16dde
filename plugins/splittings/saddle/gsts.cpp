#include "bordered_splitting.hpp"

namespace splitlab {
namespace {

/// The greatest distance from a point of `from` to its nearest point of `to`. Each distance is divided by the
/// modulus of its point, if that exceeds 1.
double directed_distance(const Vector<Complex>& from, const Vector<Complex>& to) {
  double farthest = 0;
  for (const Complex& point : from)
    farthest = std::max(farthest, arma::abs(to - point).min() / std::max(1.0, std::abs(point)));
  return farthest;
}

/// The generalised skew-Hermitian triangular splitting (GSTS) of Krukier and Martynova, (13): B = (Bc +
/// omega1 KL) Bc^-1 (Bc + omega2 KU), where Bc = diag(B1, B2), and KL and KU are the off-diagonal blocks.
template <class T>
class Gsts final : public BorderedSplitting<T> {
 public:
  static Description describe() {
    return {.summary =
                "Generalised skew-Hermitian triangular splitting of a saddle-point system (Krukier and "
                "Martynova, (13))",
            .parameters = BorderedSplitting<T>::parameters(
                param::real("omega", "both weights at once").by_default(1.0).at_least(0),
                "weight of the lower triangle", "weight of the upper triangle")};
  }

  Gsts(const Problem<T>& problem, Context& context)
      : BorderedSplitting<T>(problem, context), matrix_(problem.matrix()) {
    if (omega1_ == 0 && omega2_ == 0) throw InputError("omega1 and omega2 must not both be 0");
  }

  /// Compares the spectrum of B^-1 A with the one that Theorem 2 derives from the spectrum of B2^-1 S.
  void analyse(Context& context) const override {
    if (!system_.has_zero_block()) return;
    if (system_.gamma > 0 && system_.null_pressure() == nullptr) report_conditions(context);
    const Vector<Complex> ratios = schur_ratios();
    const double omega = omega1_ * omega2_ - omega1_ - omega2_;
    std::vector<Complex> roots;
    for (const Complex& ratio : ratios) {  // (18)
      const Complex half = (1.0 - omega * ratio) / 2.0;
      for (const double sign : {-1, 1}) roots.push_back(half + sign * std::sqrt(half * half - ratio));
    }
    const Vector<Complex> spectrum =
        spectrum_of(matrix_.rows(), [this](const Vector<T>& x, Vector<T>& y) { this->apply(matrix_(x), y); });
    const double missed = directed_distance(roots, spectrum);
    roots.emplace_back(1);
    context.report("theorem2_gap", std::max(missed, directed_distance(spectrum, roots)));

    context.report("schur_ratio_lower", arma::real(ratios).min());
    context.report("schur_ratio_upper", arma::real(ratios).max());
  }

 private:
  using BorderedSplitting<T>::omega1_;
  using BorderedSplitting<T>::omega2_;
  using BorderedSplitting<T>::system_;

  void solve_blocks(Vector<T>& r1, Vector<T>& r2, Vector<T>& z1, Vector<T>& z2, bool adjoint) const override {
    // Since KL* = -KU, the adjoint is the same solve with the two weights exchanged and negated.
    const double lower = adjoint ? -omega2_ : omega1_, upper = adjoint ? -omega1_ : omega2_;
    this->solve_b1(r1, z1, adjoint);
    system_.e.apply(z1, z2);
    axpy<T>(lower, z2, r2);
    this->solve_b2(r2, z2, adjoint);
    if (upper == 0) return;
    system_.b.apply(z2, z1);
    axpy<T>(-upper, z1, r1);
    this->solve_b1(r1, z1, adjoint);
  }

  /// Reports the condition numbers that the choice of gamma after (12) is said to minimise.
  void report_conditions(Context& context) const {
    const auto condition = [](const Operator<T>& matrix) {
      const Vector<Complex> squares = spectrum_of(
          matrix.rows(), [&](const Vector<T>& x, Vector<T>& y) { matrix.apply_adjoint(matrix(x), y); });
      return std::sqrt(arma::real(squares).max() / arma::real(squares).min());
    };
    context.report("first_block_condition", condition(system_.a));
    context.report("condition", condition(matrix_));
  }

  static Vector<Complex> spectrum_of(std::size_t order,
                                     const typename FunctionOperator<T>::Function& function) {
    return eigenvalues(dense<T>(FunctionOperator<T>(order, function)));
  }

  /// The eigenvalues of B2^-1 S, where S is the exact Schur complement.
  Vector<Complex> schur_ratios() const {
    return spectrum_of(system_.pressures(), [this](const Vector<T>& x, Vector<T>& y) {
      Vector<T> z(system_.velocities());
      this->solve_b1(system_.b(x), z);
      this->solve_b2(system_.e(z), y);
    });
  }

  const Operator<T>& matrix_;
};

SPLITLAB_REGISTER(Gsts, "gsts");

}  // namespace
}  // namespace splitlab
