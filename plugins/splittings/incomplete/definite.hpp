#pragma once

#include <algorithm>

#include <splitlab/linalg/operator.hpp>

namespace splitlab {

/// A cheap necessary condition for A to be positive or negative definite: it is Hermitian, and all of its
/// diagonal has one sign.
template <class T>
bool may_be_definite(const Operator<T>& a) {
  if (!a.is_hermitian()) return false;
  const Vector<T> diagonal = a.diagonal();
  const double sign = std::copysign(1.0, std::real(diagonal[0]));
  return std::ranges::all_of(diagonal, [sign](T entry) { return sign * std::real(entry) > 0; });
}

}  // namespace splitlab
