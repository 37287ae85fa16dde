#pragma once

#include <splitlab/core/metrics.hpp>
#include <splitlab/linalg/files.hpp>
#include <splitlab/plugin.hpp>

// The common parts of the splittings TKM, PTKM and DKM of Krukier and Martynova, "Preconditioning of GMRES by
// the skew-Hermitian iterations", whose equation numbers are used in this folder.
namespace splitlab {

/// The matrix Bc that the parameter `bc` names.
template <class T>
Sparse<T> chosen_bc(const Sparse<T>& a, const Sparse<T>& a1, const std::string& choice) {
  if (choice == "identity") return Sparse<T>::identity(a.rows());
  Sparse<T> bc;
  if (choice == "diagonal" || choice == "row-sums") {
    Vector<T> diagonal = a.diagonal();
    for (T& entry : diagonal) entry = std::real(entry);
    if (choice == "row-sums")
      a1.for_each([&](Index row, Index, T value) { diagonal[row] += std::abs(value); });
    bc = Sparse<T>::diagonal_matrix(diagonal);
  } else {
    bc = read_matrix_as<T>(choice);
    if (bc.rows() != a.rows() || !bc.is_hermitian())
      throw InputError("{}: Bc must be Hermitian and of order {}", choice, a.rows());
  }
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    if (!(std::real(bc.at(row, row)) > 0))
      throw Breakdown("Bc is not positive on the diagonal in row {}", row + 1);
  }
  return bc;
}

/// The least and the greatest eigenvalue of a matrix's Hermitian part.
template <class T>
Bounds hermitian_range(const arma::Mat<T>& matrix) {
  const arma::Mat<T> identity(matrix.n_rows, matrix.n_cols, arma::fill::eye);
  const Vector<double> values = hermitian_eigenvalues<T>((matrix + matrix.t()) / 2.0, identity);
  return {values.front(), values.back()};
}

/// The parameters in `list`, followed by `bc`.
inline std::vector<Parameter> skew_parameters(std::vector<Parameter> list) {
  list.push_back(param::file("bc",
                             "Bc: `identity`, `diagonal` (that of A0), `row-sums` (the same plus the moduli "
                             "in A1's row), or a Hermitian positive definite matrix",
                             {"identity", "diagonal", "row-sums"})
                     .by_default("identity"));
  return list;
}

/// Declares `omega`, `omega1` and `omega2` for a product of two factors, followed by `others` and `bc`.
inline std::vector<Parameter> product_parameters(const std::vector<Parameter>& others = {}) {
  std::vector<Parameter> list = {
      param::real(
          "omega",
          "each factor takes omega/2; by default just inside the range that keeps B positive definite")
          .above(0),
      param::real("omega1", "the weight of KL, if not omega/2").at_least(0),
      param::real("omega2", "the weight of KU, if not omega/2").at_least(0)};
  list.insert(list.end(), others.begin(), others.end());
  return skew_parameters(list);
}

/// The base class of the splittings whose B is built from Bc and the skew-Hermitian part A1 of A. In the
/// notation of equations (2) to (4), A = A0 + A1 with a Hermitian A0, and A1 = KL + KU is split into its
/// lower and upper triangles. Bc is the positive definite matrix that the parameter `bc` chooses.
///
/// The constructor of a derived class must call set_product() or set_operators() once. That fixes the
/// functions to which apply(), apply_adjoint() and multiply() pass their work in each step.
template <class T>
class SkewSplitting : public Splitting<T> {
 public:
  SkewSplitting(const Problem<T>& problem, const Context& context)
      : Splitting<T>(problem),
        a_(problem.matrix().entries()),
        a1_(combine<T>(0.5, a_, -0.5, a_.adjoint())),
        bc_(chosen_bc(a_, a1_, context.text("bc"))) {}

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
  void analyse(Context& context) const override {
    if (!omega_) return;
    const double omega = *omega_;
    arma::Mat<T> b = dense(FunctionOperator<T>(this->rows(), multiply_));
    const Bounds h = hermitian_range(dense(a_)), s = hermitian_range(b);
    context.report("alpha_h", h.lower);
    context.report("beta_h", h.upper);
    context.report("alpha_s", s.lower);
    context.report("beta_s", s.upper);
    if (is_two_sided_) {
      // B0 - Bc = (omega/2)^2 KL Bc^-1 KU
      bc_.for_each([&](Index row, Index column, T value) { b(row, column) -= value; });
      const Bounds c = hermitian_range(dense(bc_)), l = hermitian_range(b);
      const double weight = omega * omega / 4;
      context.report("alpha_c", c.lower);
      context.report("beta_c", c.upper);
      context.report("alpha_l", l.lower / weight);
      context.report("beta_l", l.upper / weight);
      context.report("omega_max", 2 * std::sqrt(-c.lower * weight / l.lower));
    }
    if (h.lower <= 0 || s.lower <= 0) return;
    // One disc covers the circles C1 to C3 of the Lemma. The paper prints C1 with alpha_h where alpha_s
    // belongs.
    const double left = std::min(h.lower / s.upper, 2 / omega),
                 right = std::max(h.upper / s.lower, 2 / omega);
    context.report(spectrum_metrics::disc_centre, (right + left) / 2);
    context.report(spectrum_metrics::disc_radius, (right - left) / 2);
    context.report("asymptotic_factor", (right - left) / (right + left));
  }

 protected:
  using Function = typename FunctionOperator<T>::Function;

  /// The lower triangle KL. It takes half of the diagonal of A1, which a complex A may have, so that KU =
  /// -KL* always holds.
  Sparse<T> lower() const { return combine<T>(1, a1_.strictly_lower(), 0.5, a1_.band(0, 0)); }
  bool has_diagonal_bc() const { return bc_.values().size() == bc_.rows(); }

  /// The default omega: one for which Bc - (omega/2)^2 K Bc^-1 K* is certain to be positive definite, and
  /// near the largest such value.
  double safe_omega(const Sparse<T>& k) const {
    // The bound is |M|_2 <= sqrt(|M|_1 |M|_inf) for M = Bc^-1/2 K Bc^-1/2. A Bc that is not diagonal is
    // replaced by its least eigenvalue.
    Vector<T> weights = bc_.diagonal();
    if (!has_diagonal_bc()) weights.fill(lanczos_bounds(bc_).lower);
    std::vector<double> row_sums(k.rows()), column_sums(k.rows());
    k.for_each([&](Index row, Index column, T value) {
      const double size =
          std::abs(value) / std::sqrt(std::abs(weights[row])) / std::sqrt(std::abs(weights[column]));
      row_sums[row] += size;
      column_sums[column] += size;
    });
    const double bound = std::sqrt(std::ranges::max(row_sums)) * std::sqrt(std::ranges::max(column_sums));
    return bound > 0 ? 0.95 * 2 / bound : 1;
  }

  /// Sets B = (Bc + left KL) Bc^-1 (Bc + right KU) with KU = -KL*, as in equations (5) and (6).
  void set_product(const Sparse<T>& kl, double left, double right) {
    const Sparse<T> first = combine<T>(1, bc_, left, kl), second = combine<T>(1, bc_, -right, kl.adjoint());
    hermitian_ = kl.values().empty();
    is_two_sided_ = left == right;
    if (left == right && left > 0) omega_ = 2 * left;
    if (left * right == 0 && left != right) omega_ = left + right;
    if (has_diagonal_bc() && kl.strictly_upper().values().empty()) {
      const auto b = std::make_shared<TriangularProduct<T>>(first, inverted_diagonal(bc_.diagonal()), second);
      solve_ = [b](const Vector<T>& x, Vector<T>& y) { b->solve(x, y); };
      solve_adjoint_ = [b](const Vector<T>& x, Vector<T>& y) { b->solve_adjoint(x, y); };
      multiply_ = [b](const Vector<T>& x, Vector<T>& y) { b->multiply(x, y); };
      return;
    }
    const std::shared_ptr<Operator<T>> first_inverse = lu(first), second_inverse = lu(second),
                                       bc_inverse = cholesky(bc_);
    solve_ = [=, this, work = Vector<T>(bc_.rows())](const Vector<T>& x, Vector<T>& y) mutable {
      first_inverse->apply(x, y);
      bc_.apply(y, work);
      second_inverse->apply(work, y);
    };
    solve_adjoint_ = [=, this, work = Vector<T>(bc_.rows())](const Vector<T>& x, Vector<T>& y) mutable {
      second_inverse->apply_adjoint(x, y);
      bc_.apply(y, work);
      first_inverse->apply_adjoint(work, y);
    };
    multiply_ = [=](const Vector<T>& x, Vector<T>& y) { first.apply((*bc_inverse)(second(x)), y); };
  }

  /// The same, with the weights taken from the parameters `omega`, or `omega1` and `omega2`.
  void set_product(const Sparse<T>& kl, Context& context) {
    if (context.has("omega1") && context.has("omega2"))
      return set_product(kl, context.real("omega1"), context.real("omega2"));
    const double half = context.real_or("omega", safe_omega(kl)) / 2;
    set_product(kl, context.has("omega1") ? context.real("omega1") : half,
                context.has("omega2") ? context.real("omega2") : half);
  }

  /// Sets a B of the form B0 + (omega/2) A1 with a Hermitian B0, given by its inverse and by its product with
  /// a vector.
  void set_operators(double omega, const std::shared_ptr<Operator<T>>& inverse, Function multiply) {
    omega_ = omega;
    hermitian_ = a1_.values().empty();
    solve_ = [inverse](const Vector<T>& x, Vector<T>& y) { inverse->apply(x, y); };
    solve_adjoint_ = [inverse](const Vector<T>& x, Vector<T>& y) { inverse->apply_adjoint(x, y); };
    multiply_ = std::move(multiply);
  }

  const Sparse<T>& a_;
  Sparse<T> a1_;
  Sparse<T> bc_;

 private:
  Function solve_, solve_adjoint_, multiply_;
  bool hermitian_ = false;
  /// Set if the skew-Hermitian part of B is (omega/2) A1, which the Lemma needs.
  std::optional<double> omega_;
  /// True unless the two factors of B have different weights.
  bool is_two_sided_ = true;
};

}  // namespace splitlab
