#pragma once

#include <splitlab/grid/diffusion.hpp>
#include <splitlab/plugin.hpp>

#include "common/sparse_part.hpp"

namespace splitlab {

/// The declarations of `others`, followed by those of `regulariser`, `c1` and `c2`. Without `by_default`, R
/// is A if that has constant coefficients, and otherwise the Laplacian.
std::vector<Parameter> regulariser_parameters(const std::optional<std::string>& by_default,
                                              std::vector<Parameter> others = {});

/// The regulariser: an operator R that is simpler than A and spectrally equivalent to it, c1 R <= A <= c2 R,
/// as in (19) of Samarskii, "Two-level iterative schemes". The splittings of this folder make one during
/// their set-up, build B from R, and get the bounds of B^-1 A from bounds_from().
template <class T>
class Regulariser {
 public:
  /// Takes the R that the parameter `regulariser` names. Pass `rescaled` if the caller will scale R, since c1
  /// and c2 then cannot be derived from the coefficients.
  Regulariser(const Problem<T>& problem, Context& context, bool rescaled = false);
  /// Takes an R that the caller has made.
  Regulariser(const Problem<T>& problem, Context& context, Sparse<T> r);

  /// The problem whose matrix is R.
  const Problem<T>& problem() const { return r_problem_ ? *r_problem_ : original_; }
  const Operator<T>& matrix() const { return problem().matrix(); }
  /// The constant coefficients of R, if it has them. On a domain, R is that operator's restriction.
  const std::optional<Diffusion>& uniform() const { return uniform_; }
  /// True if R has constant coefficients on a whole box, so that sine transforms invert it.
  bool fills_box() const { return uniform_ && uniform_->unknowns() == a_.rows(); }

  /// The bounds g1 = c1 G1 and g2 = c2 G2 of B^-1 A, given those of (20), G1 B <= R <= G2 B. The result is
  /// empty unless both pairs are known and A is Hermitian.
  std::optional<Bounds> bounds_from(const std::optional<Bounds>& r_bounds) const;

 private:
  void use_a_itself();
  void use_laplacian();
  void use_matrix(Sparse<T> r);
  void read_constants(Context& context);

  const Problem<T>& original_;
  const Operator<T>& a_;
  /// The problem made for R. It is null if R is A.
  std::unique_ptr<Problem<T>> r_problem_;
  std::optional<Diffusion> uniform_;
  /// The constants c1 and c2, if they are known.
  std::optional<Bounds> c_;
};

extern template class Regulariser<double>;
extern template class Regulariser<Complex>;

}  // namespace splitlab
