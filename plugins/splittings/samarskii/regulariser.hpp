#pragma once

#include <splitlab/plugin.hpp>

#include "common/diffusion_problem.hpp"
#include "common/sparse_part.hpp"

namespace splitlab {

/// The Laplacian on another problem's nodes, as a problem for which any splitting can be built.
class LaplacianProblem final : public DiffusionProblem {
 public:
  using DiffusionProblem::DiffusionProblem;

  const Vector<double>& rhs() const override {
    if (zero_rhs_.is_empty()) zero_rhs_.zeros(stencil_.rows());
    return zero_rhs_;
  }
  Bounds ellipticity() const override { return {1, 1, true}; }
  Parts<double> directions() const override {
    if (!diffusion_->fills_box())
      throw Unsupported("the directions commute only on a whole box; try alternating-triangular");
    return DiffusionProblem::directions();
  }

 private:
  /// It is allocated on demand, since few splittings ask for it.
  mutable Vector<double> zero_rhs_;
};

/// True if each entry of A equals that of R, to within its rounding.
template <class T>
bool agree_to_rounding(const Sparse<T>& a, const Sparse<T>& r) {
  bool agree = true;
  combine<T>(1, a, -1, r).for_each([&](Index row, Index column, T difference) {
    agree = agree && std::abs(difference) <= 1e-14 * std::abs(r.at(row, column));
  });
  return agree;
}

/// The declarations of `others`, followed by those of `regulariser`, `c1` and `c2`. Without `by_default`, R
/// is A if that has constant coefficients, and otherwise the Laplacian.
inline std::vector<Parameter> regulariser_parameters(const std::optional<std::string>& by_default,
                                                     std::vector<Parameter> others) {
  Parameter choice = param::file(
      "regulariser", "R: A itself, the Laplacian on the problem's grid, or a matrix", {"self", "laplacian"});
  choice.default_value = by_default;
  if (!by_default) choice.help += "; by default A if its coefficients are constant";
  others.push_back(choice);
  others.push_back(param::real("c1", "c1 R <= A; by default from the coefficients").above(0));
  others.push_back(param::real("c2", "A <= c2 R; by default from the coefficients").above(0));
  return others;
}

/// The regulariser: an operator R that is simpler than A and spectrally equivalent to it, c1 R <= A <= c2 R,
/// as in (19) of Samarskii, "Two-level iterative schemes". The splittings of this folder make one during
/// their set-up, build B from R, and get the bounds of B^-1 A from bounds_from().
template <class T>
class Regulariser {
 public:
  /// Takes the R that the parameter `regulariser` names. Pass `rescaled` if the caller will scale R, since c1
  /// and c2 then cannot be derived from the coefficients.
  Regulariser(const Problem<T>& problem, Context& context, bool rescaled = false)
      : original_(problem), a_(problem.matrix()) {
    // R is A itself, unless the parameter names another.
    c_ = Bounds{.lower = 1, .upper = 1, .attained = true};
    const auto* coefficients = capability<HasCoefficients>(original_);
    if (coefficients != nullptr && !coefficients->has_mixed_terms() &&
        coefficients->diffusion().is_uniform()) {
      uniform_ = coefficients->diffusion();
    }
    if (!context.has("regulariser")) context.use("regulariser", std::string(uniform_ ? "self" : "laplacian"));
    if (const std::string source = context.text("regulariser"); source == "laplacian") {
      use_laplacian();
    } else if (source != "self") {
      use_matrix(read_matrix_like(a_, source));
    }
    if (rescaled) c_.reset();
    read_constants(context);
  }

  /// Takes an R that the caller has made.
  Regulariser(const Problem<T>& problem, Context& context, Sparse<T> r)
      : original_(problem), a_(problem.matrix()) {
    use_matrix(std::move(r));
    read_constants(context);
  }

  /// The problem whose matrix is R.
  const Problem<T>& problem() const { return r_problem_ ? *r_problem_ : original_; }
  const Operator<T>& matrix() const { return problem().matrix(); }
  /// The constant coefficients of R, if it has them. On a domain, R is that operator's restriction.
  const std::optional<Diffusion>& uniform() const { return uniform_; }
  /// True if R has constant coefficients on a whole box, so that sine transforms invert it.
  bool fills_box() const { return uniform_ && uniform_->unknowns() == a_.rows(); }

  /// The bounds g1 = c1 G1 and g2 = c2 G2 of B^-1 A, given those of (20), G1 B <= R <= G2 B. The result is
  /// empty unless both pairs are known and A is Hermitian.
  std::optional<Bounds> bounds_from(const std::optional<Bounds>& r_bounds) const {
    if (!c_ || !r_bounds || !a_.is_hermitian()) return std::nullopt;
    return Bounds{.lower = c_->lower * r_bounds->lower,
                  .upper = c_->upper * r_bounds->upper,
                  .attained = c_->attained && r_bounds->attained,
                  .estimated = r_bounds->estimated};
  }

 private:
  void use_laplacian() {
    const std::optional<GridRegion>& region = original_.layout().grid;
    if (is_complex<T> || !region || region->unknowns() != a_.rows()) {
      throw Unsupported(
          "the Laplacian regulariser needs a problem with one real unknown at each node of a grid");
    }
    uniform_ = Diffusion{.grid = region->grid};
    Diffusion on_domain = *uniform_;
    if (!region->fills_box()) on_domain.restrict_to(region->active_nodes);
    if constexpr (!is_complex<T>) r_problem_ = std::make_unique<LaplacianProblem>(std::move(on_domain));

    c_.reset();
    if (const auto* coefficients = capability<HasCoefficients>(original_)) {
      // With the spectrum of R in [lower, upper], the term shift E lies between shift/lower and shift/upper
      // times R.
      const Bounds r_bounds = uniform_->bounds();
      const double shift = coefficients->diffusion().shift;
      const Bounds k = coefficients->ellipticity();
      c_ = Bounds{.lower = k.lower + std::min(shift / r_bounds.lower, shift / r_bounds.upper),
                  .upper = k.upper + std::max(shift / r_bounds.lower, shift / r_bounds.upper)};
      if (c_->lower <= 0) c_.reset();
    }
  }

  void use_matrix(Sparse<T> r) {
    uniform_.reset();
    c_.reset();
    if (agree_to_rounding(a_.entries(), r)) c_ = Bounds{.lower = 1, .upper = 1, .attained = true};
    Layout<T> layout = original_.layout().for_matrix(r);
    // A nested `subdomains` cuts a matrix from a file by its entries. With a grid it would cut boxes instead,
    // and stored iteration counts would change.
    layout.grid.reset();
    r_problem_ = std::make_unique<MatrixProblem<T>>(std::move(r), std::move(layout));
  }

  void read_constants(Context& context) {
    if (!c_ && context.has("c1") != context.has("c2")) {
      throw InputError("give both c1 and c2, or neither: this problem's coefficients do not yield the other");
    }
    if (!c_ && !context.has("c1")) return;
    const Bounds known = c_.value_or(Bounds{});
    const bool attained = known.attained && !context.has("c1") && !context.has("c2");
    c_ = Bounds{context.real_or("c1", known.lower), context.real_or("c2", known.upper), attained};
    if (c_->lower > c_->upper) throw InputError("c1 = {} exceeds c2 = {}", c_->lower, c_->upper);
  }

  const Problem<T>& original_;
  const Operator<T>& a_;
  /// The problem made for R. It is null if R is A.
  std::unique_ptr<Problem<T>> r_problem_;
  std::optional<Diffusion> uniform_;
  /// The constants c1 and c2, if they are known.
  std::optional<Bounds> c_;
};

}  // namespace splitlab
