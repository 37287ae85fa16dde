#pragma once

#include <algorithm>

#include <splitlab/capabilities/parts.hpp>

#include "host/check/findings.hpp"

// The checks that apply both to a problem's A and to a splitting's B^-1.
namespace splitlab::checks {

/// The relative tolerance of the checks. It is loose enough for an operator that iterates inside, and far
/// below the effect of any wrong formula.
inline constexpr double check_tolerance = 1e-7;

/// Fails with "WHAT differ by ..." unless the two agree to the relative `tolerance`.
template <class T>
void demand_close(const Vector<T>& a, const Vector<T>& b, const std::string& what,
                  double tolerance = check_tolerance) {
  demand(a.n_elem == b.n_elem, "{} have {} and {} entries", what, a.n_elem, b.n_elem);
  Vector<T> difference = a;
  axpy<T>(-1, b, difference);
  const double gap = norm(difference), size = std::max(norm(a), norm(b));
  demand(std::isfinite(gap), "{} are not both finite", what);
  demand(gap <= tolerance * size, "{} differ by {:.2g} of their length", what, gap / size);
}

template <class T>
void demand_adjoint(const Operator<T>& a, const Vector<T>& z, const Vector<T>& adjoint_z,
                    const std::string& what) {
  const Vector<T> x = random_vector<T>(a.columns(), 1), ax = a(x);
  const T left = dot(z, ax), right = dot(adjoint_z, x);
  const double gap =
      std::abs(left - right) / std::max(norm(z) * norm(ax), std::numeric_limits<double>::min());
  demand(gap <= check_tolerance, "{} differ by {:.2g} of their scale", what, gap);
}

template <class T>
void demand_linear(const Operator<T>& a, const std::string& name) {
  const Vector<T> x = random_vector<T>(a.columns(), 1), z = random_vector<T>(a.columns(), 2);
  const T factor = random_vector<T>(1, 3)[0];
  Vector<T> sum = z, images = a(z);
  axpy<T>(factor, x, sum);
  axpy<T>(factor, a(x), images);
  demand_close(a(sum), images, fmt::format("{0} (c x + z) and c {0} x + {0} z", name));
}

/// Checks linearity, the declared symmetry, the adjoint and the fused products. Messages call the operator
/// `name`.
template <class T>
void check_operator(const Operator<T>& a, const std::string& name, Findings& findings) {
  const Vector<T> x = random_vector<T>(a.columns(), 4), z = random_vector<T>(a.rows(), 5);
  findings.check("is linear", [&] { demand_linear(a, name); });
  findings.check("overwrites its output", [&] {
    Vector<T> used = z;
    a.apply(x, used);
    demand_close(used, a(x), "the results of apply() into a used vector and into a zero one");
  });
  if (a.is_hermitian()) {
    findings.check("is symmetric (Hermitian), as it says", [&] {
      demand(a.rows() == a.columns(), "{} is not square", name);
      demand_adjoint(a, z, a(z), fmt::format("(z, {0} x) and ({0} z, x)", name));
    });
  } else {
    findings.check("its adjoint is right", [&] {
      Vector<T> image(a.columns());
      a.apply_adjoint(z, image);
      demand_adjoint(a, z, image, fmt::format("(z, {} x) and (apply_adjoint(z), x)", name));
    });
  }
  findings.check("its fused products are right", [&] {
    Vector<T> fused(a.rows()), plain = z;
    axpy<T>(-1, a(x), plain);
    const double length = a.residual(z, x, fused);
    demand_close(fused, plain, fmt::format("residual() and f - {} x", name));
    demand(std::abs(length - norm(plain)) <= check_tolerance * norm(plain), "residual() does not return |r|");
    if (a.rows() != a.columns()) return;
    const T product = a.apply_dot(x, fused);
    demand_close(fused, a(x), "the results of apply_dot() and apply()");
    demand(std::abs(product - dot(x, fused)) <= check_tolerance * norm(x) * norm(fused),
           "apply_dot() does not return (x, y)");
  });
}

/// Fails unless the real parts of the eigenvalues lie within the bounds. The `nullity` eigenvalues
/// nearest zero are left out.
template <class T>
void demand_enclosed(const Bounds& bounds, const Operator<T>& a, const std::string& name,
                     std::size_t nullity) {
  std::vector<double> values;
  for (const Complex& value : eigenvalues(dense(a))) values.push_back(value.real());
  if (values.size() <= nullity) return;
  std::ranges::sort(values, std::greater(), [](double x) { return std::abs(x); });
  values.resize(values.size() - nullity);
  const auto [least, greatest] = std::ranges::minmax(values);
  // An estimate is good to a few digits only.
  const double share = bounds.estimated ? 1e-2 : check_tolerance,
               rounding = 1e-10 * std::max(-least, greatest);
  const double lower_slack = share * std::abs(least) + rounding,
               upper_slack = share * std::abs(greatest) + rounding;
  const std::string found =
      fmt::format("the spectrum of {} spans [{:.8g}, {:.8g}], but the bounds are [{:.8g}, {:.8g}]", name,
                  least, greatest, bounds.lower, bounds.upper);
  demand(bounds.lower <= least + lower_slack && bounds.upper >= greatest - upper_slack, "{}", found);
  demand(!bounds.attained || (bounds.lower >= least - lower_slack && bounds.upper <= greatest + upper_slack),
         "{} and are said to be attained", found);
}

/// Checks that the parts sum to A, solve their shifted systems, and have spectra within their bounds.
template <class T>
void check_parts(const std::function<const Parts<T>&()>& parts, const Operator<T>& a, Findings& findings) {
  const Vector<T> x = random_vector<T>(a.columns(), 6);
  const bool sums = findings.check("its parts sum to A", [&] {
    Vector<T> sum(a.rows());
    for (const auto& part : parts()) axpy<T>(1, (*part)(x), sum);
    demand_close(sum, a(x), "A_1 x + ... + A_p x and A x");
  });
  if (!sums) return;
  findings.check("its parts solve their shifted systems", [&] {
    const double tau = 0.3 * norm(x) / norm(a(x));
    for (const auto& part : parts()) {
      Vector<T> solved = x, spent = x, added = x;
      part->solve_shifted(tau, solved);
      part->add_solved(tau, spent, 2, added);
      axpy<T>(-2, solved, added);
      demand_close(added, x, "the results of add_solved() and solve_shifted()");
      axpy<T>(tau, (*part)(solved), solved);
      demand_close(solved, x, "(E + tau A_a) solve_shifted(x) and x");
    }
  });
  for (const auto& part : parts()) {
    if (const auto bounds = part->bounds()) {
      findings.check("its parts' bounds enclose their spectra",
                     [&] { demand_enclosed<T>(*bounds, *part, "a part", 0); });
    }
  }
}

}  // namespace splitlab::checks
