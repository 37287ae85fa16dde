#pragma once

#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/splitting.hpp>

// What the splittings of Krukier and Martynova, "Preconditioning of GMRES by the skew-Hermitian iterations",
// share.
namespace splitlab {

/// The parameters in `list`, followed by `bc`.
std::vector<Parameter> skew_parameters(std::vector<Parameter> list);

/// A = A0 + A1 and A1 = KL + KU, equations (2) to (4), with the chosen Bc.
template <class T>
struct SkewParts {
  SkewParts(const Operator<T>& matrix, const Context& context);

  /// KL. It takes half of A1's diagonal, which a complex A may have, so that KU = -KL* still.
  Sparse<T> lower() const;
  bool has_diagonal_bc() const { return bc.values().size() == bc.rows(); }
  /// An omega for which Bc + (omega/2)^2 K Bc^-1 (-K*) is sure to be positive definite, near the largest
  /// such.
  double safe_omega(const Sparse<T>& k) const;

  const Sparse<T>& a;
  Sparse<T> a1;
  Sparse<T> bc;
};

/// A B whose skew-Hermitian part is a multiple of A1.
template <class T>
class SkewSplitting : public Splitting<T> {
 public:
  SkewSplitting(const Problem<T>& problem, const Context& context)
      : Splitting<T>(problem), parts_(problem.matrix(), context) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { solve_(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { solve_adjoint_(x, y); }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { multiply_(x, y); }
  bool is_hermitian() const override { return hermitian_; }
  /// With tau = omega/2 the matrix B - tau A is Hermitian.
  std::optional<double> natural_tau() const override {
    return omega_ ? std::optional(*omega_ / 2) : std::nullopt;
  }
  /// The Lemma's disc, Theorem 1's factor and the range of omega.
  void analyse(Context& context) const override;

 protected:
  using Function = typename FunctionOperator<T>::Function;

  /// B = (Bc + left KL) Bc^-1 (Bc + right KU) with KU = -KL*: equations (5) and (6).
  void set_product(const Sparse<T>& kl, double left, double right);
  /// The same with `omega`, or `omega1` and `omega2`, from the parameters.
  void set_product(const Sparse<T>& kl, Context& context);
  /// B = B0 + (omega/2) A1, given by its inverse and its product.
  void set_action(double omega, const std::shared_ptr<Operator<T>>& inverse, Function multiply);

  SkewParts<T> parts_;

 private:
  Function solve_, solve_adjoint_, multiply_;
  bool hermitian_ = false;
  /// Set if the skew-Hermitian part of B is (omega/2) A1, which the Lemma needs.
  std::optional<double> omega_;
  bool is_two_sided_ = true;
};

/// `omega`, `omega1` and `omega2` of a product of two factors.
std::vector<Parameter> product_parameters(const std::vector<Parameter>& others = {});

extern template struct SkewParts<double>;
extern template struct SkewParts<Complex>;
extern template class SkewSplitting<double>;
extern template class SkewSplitting<Complex>;

}  // namespace splitlab
