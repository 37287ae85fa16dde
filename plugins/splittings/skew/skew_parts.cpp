#include "skew_parts.hpp"

#include <splitlab/core/metrics.hpp>
#include <splitlab/linalg/files.hpp>

namespace splitlab {
namespace {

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

}  // namespace

std::vector<Parameter> skew_parameters(std::vector<Parameter> list) {
  list.push_back(param::file("bc",
                             "Bc: `identity`, `diagonal` (that of A0), `row-sums` (the same plus the moduli "
                             "in A1's row), or a Hermitian positive definite matrix",
                             {"identity", "diagonal", "row-sums"})
                     .by_default("identity"));
  return list;
}

std::vector<Parameter> product_parameters(const std::vector<Parameter>& others) {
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

template <class T>
SkewParts<T>::SkewParts(const Operator<T>& matrix, const Context& context)
    : a(matrix.entries()),
      a1(combine<T>(0.5, a, -0.5, a.adjoint())),
      bc(chosen_bc(a, a1, context.text("bc"))) {}

template <class T>
Sparse<T> SkewParts<T>::lower() const {
  return combine<T>(1, a1.strictly_lower(), 0.5, a1.band(0, 0));
}

template <class T>
double SkewParts<T>::safe_omega(const Sparse<T>& k) const {
  // The bound is |M|_2 <= sqrt(|M|_1 |M|_inf) for M = Bc^-1/2 K Bc^-1/2. A Bc that is not diagonal is
  // replaced by its least eigenvalue.
  Vector<T> weights = bc.diagonal();
  if (!has_diagonal_bc()) weights.fill(lanczos_bounds(bc).lower);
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

template <class T>
void SkewSplitting<T>::set_product(const Sparse<T>& kl, double left, double right) {
  const Sparse<T>& bc = parts_.bc;
  const Sparse<T> first = combine<T>(1, bc, left, kl), second = combine<T>(1, bc, -right, kl.adjoint());
  hermitian_ = kl.values().empty();
  is_two_sided_ = left == right;
  if (left == right && left > 0) omega_ = 2 * left;
  if (left * right == 0 && left != right) omega_ = left + right;
  if (parts_.has_diagonal_bc() && kl.strictly_upper().values().empty()) {
    const auto b = std::make_shared<TriangularProduct<T>>(first, inverted_diagonal(bc.diagonal()), second);
    solve_ = [b](const Vector<T>& x, Vector<T>& y) { b->solve(x, y); };
    solve_adjoint_ = [b](const Vector<T>& x, Vector<T>& y) { b->solve_adjoint(x, y); };
    multiply_ = [b](const Vector<T>& x, Vector<T>& y) { b->multiply(x, y); };
    return;
  }
  const std::shared_ptr<Operator<T>> first_inverse = lu(first), second_inverse = lu(second),
                                     bc_inverse = cholesky(bc);
  solve_ = [=, &bc, work = Vector<T>(bc.rows())](const Vector<T>& x, Vector<T>& y) mutable {
    first_inverse->apply(x, y);
    bc.apply(y, work);
    second_inverse->apply(work, y);
  };
  solve_adjoint_ = [=, &bc, work = Vector<T>(bc.rows())](const Vector<T>& x, Vector<T>& y) mutable {
    second_inverse->apply_adjoint(x, y);
    bc.apply(y, work);
    first_inverse->apply_adjoint(work, y);
  };
  multiply_ = [=](const Vector<T>& x, Vector<T>& y) { first.apply((*bc_inverse)(second(x)), y); };
}

template <class T>
void SkewSplitting<T>::set_product(const Sparse<T>& kl, Context& context) {
  if (context.has("omega1") && context.has("omega2"))
    return set_product(kl, context.real("omega1"), context.real("omega2"));
  const double half = context.real_or("omega", parts_.safe_omega(kl)) / 2;
  set_product(kl, context.has("omega1") ? context.real("omega1") : half,
              context.has("omega2") ? context.real("omega2") : half);
}

template <class T>
void SkewSplitting<T>::set_operators(double omega, const std::shared_ptr<Operator<T>>& inverse,
                                     Function multiply) {
  omega_ = omega;
  hermitian_ = parts_.a1.values().empty();
  solve_ = [inverse](const Vector<T>& x, Vector<T>& y) { inverse->apply(x, y); };
  solve_adjoint_ = [inverse](const Vector<T>& x, Vector<T>& y) { inverse->apply_adjoint(x, y); };
  multiply_ = std::move(multiply);
}

template <class T>
void SkewSplitting<T>::analyse(Context& context) const {
  if (!omega_) return;
  const double omega = *omega_;
  arma::Mat<T> b = dense(FunctionOperator<T>(this->rows(), multiply_));
  const Bounds h = hermitian_range(dense(parts_.a)), s = hermitian_range(b);
  context.report("alpha_h", h.lower);
  context.report("beta_h", h.upper);
  context.report("alpha_s", s.lower);
  context.report("beta_s", s.upper);
  if (is_two_sided_) {
    // B0 - Bc = (omega/2)^2 KL Bc^-1 KU
    parts_.bc.for_each([&](Index row, Index column, T value) { b(row, column) -= value; });
    const Bounds c = hermitian_range(dense(parts_.bc)), l = hermitian_range(b);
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
  const double left = std::min(h.lower / s.upper, 2 / omega), right = std::max(h.upper / s.lower, 2 / omega);
  context.report(spectrum_metrics::disc_centre, (right + left) / 2);
  context.report(spectrum_metrics::disc_radius, (right - left) / 2);
  context.report("asymptotic_factor", (right - left) / (right + left));
}

template struct SkewParts<double>;
template struct SkewParts<Complex>;
template class SkewSplitting<double>;
template class SkewSplitting<Complex>;

}  // namespace splitlab
