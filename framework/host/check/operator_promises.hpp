#pragma once

#include <string>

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
                  double tolerance = check_tolerance);

/// Checks linearity, the declared symmetry, the adjoint and the fused products. Messages call the operator
/// `name`.
template <class T>
void check_operator(const Operator<T>& a, const std::string& name, Findings& findings);

/// Fails unless the real parts of the eigenvalues lie within the bounds. The `nullity` eigenvalues
/// nearest zero are left out.
template <class T>
void demand_enclosed(const Bounds& bounds, const Operator<T>& a, const std::string& name,
                     std::size_t nullity);

/// Checks that the parts sum to A, solve their shifted systems, and have spectra within their bounds.
template <class T>
void check_parts(const std::function<const Parts<T>&()>& parts, const Operator<T>& a, Findings& findings);

}  // namespace splitlab::checks
