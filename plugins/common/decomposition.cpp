#include "common/decomposition.hpp"

#include <splitlab/linalg/kernel.hpp>

namespace splitlab {

template <class T>
void recover_term(double tau, const Vector<T>& x, Copy<T>& copy) {
  for_ranges(x.n_elem, [rate = 1 / tau, given = x.memptr(), value = copy.value.memptr(),
                        term = copy.term.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
    for (std::size_t k = begin; k < end; ++k) term[k] = rate * (given[k] - value[k]);
  });
}

template <class T>
Bounds definite_range(const Problem<T>& problem) {
  const Operator<T>& a = problem.matrix();
  Bounds range;
  if (a.is_hermitian()) {
    const auto known = problem.bounds();
    range = known ? *known : lanczos_bounds<T>(a, nullptr, problem.layout().null_space);
  } else {
    range = lanczos_bounds<T>(combine<T>(0.5, a.entries(), 0.5, a.entries().adjoint()));
    range.upper = spectral_norm(a);
  }
  if (!(range.lower > 0)) {
    throw Unsupported(
        "there is no default tau unless A + A* is positive definite, and (A + A*)/2 has an eigenvalue near "
        "{:.3g}; give the strategy a tau",
        range.lower);
  }
  return range;
}

template void recover_term(double, const Vector<double>&, Copy<double>&);
template void recover_term(double, const Vector<Complex>&, Copy<Complex>&);
template Bounds definite_range(const Problem<double>&);
template Bounds definite_range(const Problem<Complex>&);

}  // namespace splitlab
