// B = (E + omega R1)(E + omega R2) with R2 = R1*: (21) and Theorem 4 of Samarskii, "Two-level iterative
// schemes". With scaling, the diagonal D of R takes the place of E: B = (D + omega R1) D^-1 (D + omega R2).
#include "regulariser.hpp"

namespace splitlab {
namespace {

/// R as the sum R1 + R2 of a lower and an upper triangle, each with half of its diagonal. The weight D is the
/// diagonal of R with scaling, and otherwise the identity E.
template <class T>
class Triangles {
 public:
  Triangles(const Operator<T>& r, bool scaled) : r_(r.entries()), diagonal_(r_.diagonal()), d_(diagonal_) {
    if (!r_.is_hermitian()) {
      throw Unsupported(
          FailureReason::not_hermitian,
          "alternating-triangular needs a symmetric (Hermitian) R; try regulariser=laplacian, or ssor");
    }
    for (std::size_t i = 0; i < diagonal_.size(); ++i) {
      if (std::real(diagonal_[i]) <= 0) {
        throw Unsupported("R is not positive definite: the diagonal entry of row {} is {}", i + 1,
                          std::real(diagonal_[i]));
      }
      if (!scaled) d_[i] = 1;
    }
  }

  /// The product (shift D + omega R1) D^-1 (shift D + omega R2), which is B if shift = 1.
  TriangularProduct<T> factors(double shift, double omega) const {
    Vector<T> middle = d_;
    axpby<T>(omega / 2, diagonal_, shift, middle);
    const Sparse<T> lower = combine<T>(omega, r_.strictly_lower(), 1, Sparse<T>::diagonal_matrix(middle));
    return {lower, inverted_diagonal(d_), lower.adjoint()};
  }

  /// Estimates the greatest delta with R >= delta D.
  double delta() const {
    const Sparse<T> inverse_d = Sparse<T>::diagonal_matrix(inverted_diagonal(d_));
    return positive(lanczos_bounds<T>(r_, &inverse_d).lower);
  }

  /// Estimates the least Delta with R1 D^-1 R2 <= (Delta/4) R. The left side is inverted by two triangular
  /// solves, so R need not be factored.
  double big_delta() const {
    // This omega makes the product about as large as R, which avoids overflow and underflow.
    const double omega = std::sqrt(norm(d_) / norm(diagonal_));
    const TriangularProduct<T> square = factors(0, omega);
    const FunctionOperator<T> inverse(
        r_.rows(), [&](const Vector<T>& x, Vector<T>& y) { square.solve(x, y); }, true);
    return 4 / (omega * omega * positive(lanczos_bounds<T>(r_, &inverse).lower));
  }

 private:
  static double positive(double eigenvalue) {
    if (eigenvalue <= 0)
      throw Unsupported(
          "R is indefinite or singular, and Samarskii's Theorem 4 needs it positive definite; try "
          "regulariser=laplacian");
    return eigenvalue;
  }

  const Sparse<T>& r_;
  Vector<T> diagonal_;
  Vector<T> d_;
};

/// The constants delta and Delta, as `lower` and `upper`, if R has constant coefficients. They hold on a part
/// of the box too.
std::optional<Bounds> known_deltas(const std::optional<Diffusion>& r) {
  if (!r || r->shift < 0) return std::nullopt;
  double big_delta = r->shift;
  for (int axis = 0; axis < r->grid.dim; ++axis) big_delta += 4 * r->uniform_weight(axis);
  return Bounds{.lower = r->bounds().lower, .upper = big_delta};
}

template <class T>
class AlternatingTriangular final : public Splitting<T> {
 public:
  static Description describe() {
    return {
        .summary = "B = (E + omega R1)(E + omega R2) with the triangles of R (Samarskii, Theorem 4)",
        .parameters = regulariser_parameters(
            "self",
            {param::real("omega", "by default 2/sqrt(delta Delta)").above(0),
             param::real("delta", "R >= delta E; by default from the grid, or estimated").above(0),
             param::real("big_delta", "Delta in |R2 x|^2 <= (Delta/4)(R x, x); by default likewise").above(0),
             param::choice("scaling", "diagonal puts the diagonal of R in the place of E",
                           {"none", "diagonal"})})};
  }

  AlternatingTriangular(const Problem<T>& problem, Context& context) : Splitting<T>(problem) {
    const Regulariser<T> r(problem, context);
    const bool scaled = context.text("scaling") == "diagonal";
    const Triangles<T> triangles(r.matrix(), scaled);
    const auto deltas = deltas_of(triangles, scaled ? std::nullopt : known_deltas(r.uniform()), context);
    const double mean = deltas ? std::sqrt(deltas->lower) * std::sqrt(deltas->upper) : 1;
    const double omega = context.real_or("omega", 2 / mean);
    b_.emplace(triangles.factors(1, omega));
    if (!deltas) return;
    // 2 omega R <= B <= (1/delta + omega + omega^2 Delta/4) R, which at the best omega is Theorem 4.
    bounds_ = r.bounds_from(Bounds{.lower = 1 / (1 / deltas->lower + omega * (1 + omega * deltas->upper / 4)),
                                   .upper = 1 / (2 * omega),
                                   .estimated = deltas->estimated});
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { b_->solve(x, y); }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { b_->multiply(x, y); }
  bool is_hermitian() const override { return true; }
  std::optional<Bounds> bounds() const override { return bounds_; }

 private:
  /// The constants delta and Delta: given, known or estimated. The result is empty if they would have to be
  /// estimated although the user has given omega.
  static std::optional<Bounds> deltas_of(const Triangles<T>& triangles, const std::optional<Bounds>& known,
                                         Context& context) {
    const bool estimated = !known && !(context.has("delta") && context.has("big_delta"));
    if (estimated && context.has("omega")) return std::nullopt;
    if (!context.has("delta")) context.use("delta", known ? known->lower : triangles.delta());
    if (!context.has("big_delta")) context.use("big_delta", known ? known->upper : triangles.big_delta());
    return Bounds{.lower = context.real("delta"), .upper = context.real("big_delta"), .estimated = estimated};
  }

  std::optional<TriangularProduct<T>> b_;
  std::optional<Bounds> bounds_;
};

}  // namespace

SPLITLAB_REGISTER(AlternatingTriangular, "alternating-triangular");

}  // namespace splitlab
