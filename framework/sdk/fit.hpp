#pragma once

#include <splitlab/core/stopwatch.hpp>
#include <splitlab/registry.hpp>

namespace splitlab {

/// Throws Unsupported if the declaration of a splitting or solver rules the problem out.
template <class T>
void check_fit(const Registry::Item& item, const Problem<T>& problem) {
  const Untimed verification;
  const auto& [registration, description] = item;
  const auto refuse = [&item](const std::string& need, FailureReason reason = FailureReason::unspecified) {
    throw Unsupported(reason, "{} {} {}", name_of(item.registration.kind), item.registration.name, need);
  };
  const Operator<T>& a = problem.matrix();
  if (is_complex<T> && !registration.takes_complex)
    refuse("takes real data only, and the problem is complex");
  if (!problem.is_linear() && !description.takes_nonlinear)
    refuse("needs a linear problem, and this is nonlinear");
  if (a.rows() != a.columns() && !description.takes_rectangular) {
    refuse(fmt::format("needs a square matrix, and A is {} x {}", a.rows(), a.columns()));
  }
  if (description.needs_hermitian && !a.is_hermitian())
    refuse("needs a symmetric (Hermitian) matrix, and A is not", FailureReason::not_hermitian);
}

}  // namespace splitlab
