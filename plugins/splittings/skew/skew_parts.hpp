#pragma once

#include <splitlab/linalg/factorisation.hpp>
#include <splitlab/splitting.hpp>

// The common parts of the splittings TKM, PTKM and DKM of Krukier and Martynova, "Preconditioning of GMRES by
// the skew-Hermitian iterations", whose equation numbers are used in this folder.
namespace splitlab {

/// The parameters in `list`, followed by `bc`.
std::vector<Parameter> skew_parameters(std::vector<Parameter> list);

/// The matrices of equations (2) to (4). A = A0 + A1, where A0 is Hermitian and A1 is skew-Hermitian, and A1
/// = KL + KU is split into its lower and upper triangles. Bc is the positive definite matrix that the
/// parameter `bc` chooses.
template <class T>
struct SkewParts {
  SkewParts(const Operator<T>& matrix, const Context& context);

  /// The lower triangle KL. It takes half of the diagonal of A1, which a complex A may have, so that KU =
  /// -KL* always holds.
  Sparse<T> lower() const;
  bool has_diagonal_bc() const { return bc.values().size() == bc.rows(); }
  /// The default omega: one for which Bc - (omega/2)^2 K Bc^-1 K* is certain to be positive definite, and
  /// near the largest such value.
  double safe_omega(const Sparse<T>& k) const;

  const Sparse<T>& a;
  Sparse<T> a1;
  Sparse<T> bc;
};

/// The base class of the splittings whose B is built from Bc and the skew-Hermitian part A1 of A.
///
/// The constructor of a derived class must call set_product() or set_operators() once. That fixes the
/// functions to which apply(), apply_adjoint() and multiply() pass their work in each step.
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
  /// Reports the disc in which the paper's Lemma places the spectrum, the convergence factor of Theorem 1,
  /// and the admissible range of omega.
  void analyse(Context& context) const override;

 protected:
  using Function = typename FunctionOperator<T>::Function;

  /// Sets B = (Bc + left KL) Bc^-1 (Bc + right KU) with KU = -KL*, as in equations (5) and (6).
  void set_product(const Sparse<T>& kl, double left, double right);
  /// The same, with the weights taken from the parameters `omega`, or `omega1` and `omega2`.
  void set_product(const Sparse<T>& kl, Context& context);
  /// Sets a B of the form B0 + (omega/2) A1 with a Hermitian B0, given by its inverse and by its product with
  /// a vector.
  void set_operators(double omega, const std::shared_ptr<Operator<T>>& inverse, Function multiply);

  SkewParts<T> parts_;

 private:
  Function solve_, solve_adjoint_, multiply_;
  bool hermitian_ = false;
  /// Set if the skew-Hermitian part of B is (omega/2) A1, which the Lemma needs.
  std::optional<double> omega_;
  /// True unless the two factors of B have different weights.
  bool is_two_sided_ = true;
};

/// Declares `omega`, `omega1` and `omega2` for a product of two factors, followed by `others` and `bc`.
std::vector<Parameter> product_parameters(const std::vector<Parameter>& others = {});

extern template struct SkewParts<double>;
extern template struct SkewParts<Complex>;
extern template class SkewSplitting<double>;
extern template class SkewSplitting<Complex>;

}  // namespace splitlab
