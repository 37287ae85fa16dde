// B = (E + omega1 R1)(E + omega2 R2) with R1 R2 = R2 R1: (22) and Theorem 5 of Samarskii, "Two-level
// iterative schemes".

#include "regulariser.hpp"

namespace splitlab {
namespace {

/// The parameters omega1 and omega2.
using Omegas = std::pair<double, double>;

/// The best omegas, by Theorem 5, if the spectra of R1 and R2 lie in x and y. The paper prints the two
/// interchanged.
Omegas theorem_5(const Bounds& x, const Bounds& y) {
  if (x.upper <= 0 || y.lower <= 0 || x.lower * (1 + y.lower * (1 / x.upper + 1 / y.upper)) + y.lower <= 0) {
    throw Unsupported(
        "Theorem 5 needs Delta1, delta2 > 0 and delta1 (1 + delta2 (1/Delta1 + 1/Delta2)) + delta2 > 0, but "
        "the spectra of R1 and R2 are [{:.6g}, {:.6g}] and [{:.6g}, {:.6g}]",
        x.lower, x.upper, y.lower, y.upper);
  }
  const double sum = x.lower + y.lower + x.upper + y.upper;
  const double c0 = y.lower * (y.upper / sum) - x.lower * (x.upper / sum);
  // These are delta1 + c0 and Delta1 + c0, written as products to avoid cancellation.
  const double lower = (x.lower + y.lower) * ((x.lower + y.upper) / sum);
  const double upper = (x.upper + y.lower) * ((x.upper + y.upper) / sum);
  const double mean = std::sqrt(lower) * std::sqrt(upper);  // 1/omega0
  return {1 / (mean + c0), 1 / (mean - c0)};
}

/// The range of (l1 + l2)/((1 + omega1 l1)(1 + omega2 l2)), the eigenvalues of B^-1 R, for l1 in x and l2 in
/// y. That is monotone in each of l1 and l2, so its extremes are at the corners. At the best omegas they are
/// the G1 and G2 of Theorem 5.
Bounds corner_bounds(const Bounds& x, const Bounds& y, const Omegas& omega) {
  const auto at = [&](double l1, double l2) {
    return (l1 + l2) / (1 + omega.first * l1) / (1 + omega.second * l2);
  };
  const auto [least, most] =
      std::minmax({at(x.lower, y.lower), at(x.lower, y.upper), at(x.upper, y.lower), at(x.upper, y.upper)});
  return {least, most, x.attained && y.attained, x.estimated || y.estimated};
}

/// Tests on a random vector whether the two parts commute.
bool commute(const Part<double>& first, const Part<double>& second, double tolerance) {
  // Each part may be huge or tiny, so x is scaled to keep their product in range.
  Vector<double> x = random_vector<double>(first.rows());
  if (const double size = norm(second(x)); size > 0) scale(1 / size, x, x);
  const Vector<double> one_way = first(second(x));
  Vector<double> other_way = second(first(x));
  return axpy_norm(-1.0, one_way, other_way) <= tolerance * norm(one_way);
}

class Commuting final : public Splitting<double> {
 public:
  static Description describe() {
    return {
        .summary = "B = (E + omega1 R1)(E + omega2 R2) with the two directions of R (Samarskii, Theorem 5)",
        .parameters = regulariser_parameters(
            std::nullopt,
            {param::files("files", "R1 and R2, two commuting matrices, in place of the directions"),
             param::real("omega", "sets both omega1 and omega2").above(0),
             param::real("omega1", "by default that of Theorem 5").above(0),
             param::real("omega2", "by default that of Theorem 5").above(0),
             param::choice("omegas", "printed interchanges them, as the paper does, and keeps its bounds",
                           {"corrected", "printed"})})};
  }

  Commuting(const Problem<double>& problem, Context& context) : Splitting(problem) {
    const Regulariser<double> r =
        context.has("files") ? parts_from_files(problem, context) : parts_from_directions(problem, context);
    const Bounds x = spectrum_of(*parts_[0]);
    const Bounds y = spectrum_of(*parts_[1]);
    context.report("delta1", x.lower);
    context.report("big_delta1", x.upper);
    context.report("delta2", y.lower);
    context.report("big_delta2", y.upper);
    const bool all_given = context.has("omega") || (context.has("omega1") && context.has("omega2"));
    const bool printed = context.text("omegas") == "printed" && !all_given;
    const Omegas best = all_given ? Omegas{} : theorem_5(x, y);
    Omegas by_default = printed ? Omegas{best.second, best.first} : best;
    if (context.has("omega")) by_default = {context.real("omega"), context.real("omega")};
    omega_ = {context.real_or("omega1", by_default.first), context.real_or("omega2", by_default.second)};
    if (1 + omega_.first * x.lower <= 0 || 1 + omega_.second * y.lower <= 0) {
      throw Unsupported("with omega1 = {:.6g} and omega2 = {:.6g}, B is indefinite", omega_.first,
                        omega_.second);
    }
    bounds_ = r.bounds_from(corner_bounds(x, y, printed ? best : omega_));
  }

  void apply(const Vector<double>& x, Vector<double>& y) const override {
    y = x;
    parts_[0]->solve_shifted(omega_.first, y);
    parts_[1]->solve_shifted(omega_.second, y);
  }

  void multiply(const Vector<double>& x, Vector<double>& y) const override {
    Vector<double> half = (*parts_[1])(x);
    axpby(1.0, x, omega_.second, half);
    parts_[0]->apply(half, y);
    axpby(1.0, half, omega_.first, y);
  }

  bool is_hermitian() const override { return true; }
  std::optional<Bounds> bounds() const override { return bounds_; }

 private:
  /// Takes R1 and R2 to be the two directions of R, which is A itself or the Laplacian on its grid.
  Regulariser<double> parts_from_directions(const Problem<double>& problem, Context& context) {
    Regulariser<double> r(problem, context);
    parts_ = require<HasDirections<double>>(
                 r.problem(), "commuting needs a problem that splits by directions, or R1 and R2 as `files`")
                 .directions();
    if (parts_.size() != 2)
      throw Unsupported("Theorem 5 is for two directions, and this problem has {}", parts_.size());
    if (!parts_[0]->is_hermitian() || !parts_[1]->is_hermitian() || !commute(*parts_[0], *parts_[1], 1e-12)) {
      throw Unsupported(FailureReason::not_hermitian,
                        "the directions of A are not symmetric or do not commute; try regulariser=laplacian");
    }
    return r;
  }

  /// Reads R1 and R2 from the files, and takes R to be their sum.
  Regulariser<double> parts_from_files(const Problem<double>& problem, Context& context) {
    if (context.has("regulariser"))
      throw InputError("give `files` or `regulariser`: R is the sum of the files");
    const Names files = split_list(context.text("files"));
    if (files.size() != 2)
      throw InputError("`files` must name two matrices, R1 and R2, not {}", files.size());
    for (const std::string& file : files) {
      parts_.push_back(std::make_unique<SparsePart<double>>(read_matrix_like(problem.matrix(), file)));
      if (!parts_.back()->is_hermitian())
        throw Unsupported("Theorem 5 needs symmetric parts, and {} is not", file);
    }
    // Files often hold fewer digits than a double.
    if (!commute(*parts_[0], *parts_[1], 1e-7))
      throw Unsupported("{} and {} do not commute; try alternating-triangular", files[0], files[1]);
    return {problem, context, combine(1.0, parts_[0]->entries(), 1.0, parts_[1]->entries())};
  }

  static Bounds spectrum_of(const Part<double>& part) {
    return part.bounds() ? *part.bounds() : lanczos_bounds(part);
  }

  Parts<double> parts_;
  Omegas omega_;
  std::optional<Bounds> bounds_;
};

}  // namespace

SPLITLAB_REGISTER(Commuting, "commuting");

}  // namespace splitlab
