#include "host/advice.hpp"

#include <splitlab/linalg/backward_error.hpp>

namespace splitlab {
namespace {

constexpr const char* robust_method = "`--solver gmres restart=50 --splitting ilut`";

/// The largest entry of each row.
template <class T>
std::vector<double> row_scales(const Sparse<T>& a) {
  std::vector<double> scales(a.rows());
  a.for_each([&](Index row, Index, T value) { scales[row] = std::max(scales[row], std::abs(value)); });
  return scales;
}

/// The number of rows that hold only a diagonal entry, provided that the matrix is Hermitian without those
/// rows and their columns. Otherwise 0.
template <class T>
std::size_t dirichlet_rows(const Sparse<T>& a) {
  std::vector<bool> is_coupled(a.rows());
  a.for_each([&](Index row, Index column, T value) {
    if (row != column && value != T(0)) is_coupled[row] = true;
  });
  Indices rest;
  for (Index row = 0; row < static_cast<Index>(a.rows()); ++row) {
    if (is_coupled[row]) rest.push_back(row);
  }
  return rest.size() < a.rows() && a.submatrix(rest, rest).is_hermitian() ? a.rows() - rest.size() : 0;
}

template <class T>
bool annihilates_constants(const Sparse<T>& a) {
  return backward_error(a, Vector<T>(a.rows()), Vector<T>(a.rows(), arma::fill::ones)).error < 1e-13;
}

/// The largest |a_ij - conj(a_ji)|, relative to the largest entry of rows i and j.
template <class T>
double asymmetry(const Sparse<T>& a) {
  const auto scales = row_scales(a);
  double gap = 0;
  combine<T>(1, a, -1, a.adjoint()).for_each([&](Index row, Index column, T difference) {
    gap = std::max(gap, std::abs(difference) / std::max(scales[row], scales[column]));
  });
  return gap;
}

/// What to do about a square A that a method has refused because it is not Hermitian.
template <class T>
std::string advice_on_asymmetry(const Sparse<T>& a) {
  // This test comes first, because a unit Dirichlet row beside small entries also makes the gap below tiny.
  if (const std::size_t rows = dirichlet_rows(a); rows > 0) {
    return fmt::format(
        "only the rows that hold just a diagonal entry, as Dirichlet rows do, break the symmetry ({} here); "
        "eliminate their columns, or use {}",
        rows, robust_method);
  }
  constexpr double few_digits = 1e-4;
  if (const double gap = asymmetry(a); gap < few_digits) {
    return fmt::format(
        "A differs from its {} by only {:.2g} of a row's largest entry, as it would if it had been rounded "
        "to single precision or to a few digits; save (A + A*)/2 in its place, or use {}",
        is_complex<T> ? "adjoint" : "transpose", gap, robust_method);
  }
  return fmt::format("try {}", robust_method);
}

std::string next_method(const Request& request) {
  if (request.solver.name == "direct")
    return "if A is singular, `--solver cgls --measure normal-residual` finds a least-squares solution";
  if (request.splitting.name == "ilut") return "try `--solver direct`";
  return fmt::format("try {}", robust_method);
}

}  // namespace

template <class T>
std::string warning_of_unsolved_rows(const Problem<T>& problem, const Stopping& stop, const Vector<T>& y,
                                     double residual) {
  const auto* a = capability<Sparse<T>>(problem.matrix());
  const bool judged_by_norm =
      stop.measure.ends_with("residual") || stop.measure.find("step") != std::string::npos;
  if (a == nullptr || a->rows() != a->columns() || !judged_by_norm || !problem.is_linear() ||
      problem.is_transformed() || problem.rhs().is_zero())
    return "";
  // With rows of one scale, the backward error is at most sqrt(n) times the relative residual.
  const double asked = std::max({residual, stop.measure.starts_with("absolute") ? 0 : stop.tolerance, 1e-12});
  const double expected_error = asked * std::max(1e3, 10 * std::sqrt(static_cast<double>(a->rows())));
  const RowError worst = backward_error(*a, problem.rhs(), y);
  if (worst.error <= std::min(expected_error, std::max(1e-2, 30 * asked))) return "";
  const auto scales = row_scales(*a);
  const auto largest = std::ranges::max_element(scales);
  if (*largest < 1e3 * scales[worst.row]) return "";
  return fmt::format(
      "the answer may be wrong: the scale of row {} ({:.2g}) hides other rows from the residual's norm, "
      "and row {} has a backward error of {:.2g}; stop on that error by `--measure backward-error "
      "--splitting {}`, or give the matrix equilibrate=true{}",
      largest - scales.begin() + 1, *largest, worst.row + 1, worst.error,
      a->is_hermitian() ? "jacobi" : "ilut", a->is_hermitian() ? " and a solver that needs no symmetry" : "");
}

template <class T>
std::string advice_after(Status status, FailureReason reason, const Request& request, const Sparse<T>& a,
                         const Layout<T>& layout) {
  using enum FailureReason;
  // The messages of these failures already say all that there is to do.
  if (is_accident(status) || reason == rounding_errors || reason == variable_splitting) return "";
  const auto [least, greatest] = std::ranges::minmax(row_scales(a));
  const bool is_badly_scaled = a.rows() == a.columns() && least > 0 && greatest >= 1e12 * least;
  if (reason == inconsistent_system && !is_badly_scaled) return "";
  if (a.rows() != a.columns()) return "try `--solver cgls --measure normal-residual`";
  if (status == Status::unsupported)
    return reason == not_hermitian && !a.is_hermitian() ? advice_on_asymmetry(a) : "";
  if (layout.null_space.empty() && annihilates_constants(a)) {
    if (request.solver.name == "minres")
      return "A is singular, since its rows sum to zero; `--solver cgls --measure normal-residual` finds a "
             "least-squares solution";
    return fmt::format(
        "A is singular, since its rows sum to zero as with pure Neumann conditions; `--solver {} --splitting "
        "identity` solves the system if it is consistent, and the matrix's parameter null_space lets other "
        "methods do so",
        a.is_hermitian() ? "minres" : "cgls");
  }
  if (least == 0)
    return "A is singular, since a row is zero; `--solver cgls --measure normal-residual` finds a "
           "least-squares solution";
  if (!is_badly_scaled || request.solver.name == "direct") return next_method(request);
  return fmt::format(
      "the rows differ in scale by a factor of {:.2g}, and such scaling can make a regular matrix look "
      "singular; give the matrix equilibrate=true, or {}",
      greatest / least, next_method(request));
}

template std::string warning_of_unsolved_rows(const Problem<double>&, const Stopping&, const Vector<double>&,
                                              double);
template std::string warning_of_unsolved_rows(const Problem<Complex>&, const Stopping&,
                                              const Vector<Complex>&, double);
template std::string advice_after(Status, FailureReason, const Request&, const Sparse<double>&,
                                  const Layout<double>&);
template std::string advice_after(Status, FailureReason, const Request&, const Sparse<Complex>&,
                                  const Layout<Complex>&);

}  // namespace splitlab
