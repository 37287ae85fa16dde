#pragma once

#include <splitlab/grid/diffusion.hpp>
#include <splitlab/linalg/files.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {

/// `regulariser`, `c1` and `c2` after `others`. Without `by_default`, the splitting decides.
std::vector<Parameter> regulariser_parameters(const std::optional<std::string>& by_default,
                                              std::vector<Parameter> others = {});

/// Reads a matrix that must have the shape of A.
template <class T>
Sparse<T> read_matrix_like(const Operator<T>& a, const std::string& file) {
  Sparse<T> matrix = read_matrix_as<T>(file);
  if (matrix.rows() != a.rows() || matrix.columns() != a.columns()) {
    throw InputError("{} is {} x {}, but A is {} x {}", file, matrix.rows(), matrix.columns(), a.rows(),
                     a.columns());
  }
  return matrix;
}

/// The operator R from which B is built, with c1 R <= A <= c2 R: (19) of Samarskii, "Two-level iterative
/// schemes".
template <class T>
class Regulariser {
 public:
  /// `rescaled`: the caller will change R, so the coefficients say nothing of c1 and c2.
  Regulariser(const Problem<T>& problem, Context& context, bool rescaled = false);
  /// An R that the caller has made.
  Regulariser(const Problem<T>& problem, Context& context, Sparse<T> r);

  /// The problem whose matrix is R.
  const Problem<T>& problem() const { return own_ ? *own_ : original_; }
  const Operator<T>& matrix() const { return problem().matrix(); }
  /// The constant coefficients of R, if it has them. On a domain, R is that operator's restriction.
  const std::optional<Diffusion>& uniform() const { return uniform_; }
  bool fills_box() const { return uniform_ && uniform_->unknowns() == a_.rows(); }

  /// g1 = c1 G1 and g2 = c2 G2, from G1 B <= R <= G2 B (20); nothing unless both pairs are known.
  std::optional<Bounds> bounds_from(const std::optional<Bounds>& of_r) const;

 private:
  void take_self();
  void take_laplacian();
  void take_matrix(Sparse<T> r);
  void take_given_constants(Context& context);

  const Problem<T>& original_;
  const Operator<T>& a_;
  /// Null if R is A.
  std::unique_ptr<Problem<T>> own_;
  std::optional<Diffusion> uniform_;
  std::optional<Bounds> c_;
};

extern template class Regulariser<double>;
extern template class Regulariser<Complex>;

}  // namespace splitlab
