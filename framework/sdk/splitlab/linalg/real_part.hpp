#pragma once

#include <splitlab/linalg/sparse.hpp>

// plugin.hpp must not include this header: released plugins have functions of this name of their own.
namespace splitlab {

/// The real parts of a matrix's entries, on the same pattern.
inline Sparse<double> real_part(const Sparse<Complex>& a) {
  std::vector<double> values(a.values().size());
  std::ranges::transform(a.values(), values.begin(), [](const Complex& value) { return value.real(); });
  return {a.columns(), a.starts(), a.indices(), std::move(values)};
}

/// A real matrix itself, so that one template serves both scalar types.
inline const Sparse<double>& real_part(const Sparse<double>& a) { return a; }

}  // namespace splitlab
