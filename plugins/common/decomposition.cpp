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
void PartCopy<T>::solve(double tau, const Vector<T>& x) {
  this->value = x;
  part_.solve_shifted(tau, this->value);
  recover_term(tau, x, *this);
}

template <class T>
Decomposition<T> decompose_parts(const Parts<T>& parts, const Problem<T>& problem) {
  // The sequential scheme (1.6) of Abrashin, Egorov and Zhadaeva is stable with two Hermitian parts, or with
  // three that commute. Parts whose spectral bounds are attained are taken to commute.
  const auto is_safe = [count = parts.size()](const auto& part) {
    return part->is_hermitian() && (count <= 2 || (count == 3 && part->bounds().value_or(Bounds{}).attained));
  };
  Decomposition<T> result{
      .reported = 0, .favours_parallel = !std::ranges::all_of(parts, is_safe), .parts = &parts};
  for (const auto& part : parts) result.copies.push_back(std::make_unique<PartCopy<T>>(*part));
  result.good_tau = [&problem](bool /*parallel*/) { return balanced_tau(problem); };
  return result;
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

template <class T>
double balanced_tau(const Problem<T>& problem) {
  const Bounds range = definite_range(problem);
  return std::sqrt(2 / range.lower) / std::sqrt(range.upper);
}

template class PartCopy<double>;
template class PartCopy<Complex>;
template void recover_term(double, const Vector<double>&, Copy<double>&);
template void recover_term(double, const Vector<Complex>&, Copy<Complex>&);
template Decomposition<double> decompose_parts(const Parts<double>&, const Problem<double>&);
template Decomposition<Complex> decompose_parts(const Parts<Complex>&, const Problem<Complex>&);
template Bounds definite_range(const Problem<double>&);
template Bounds definite_range(const Problem<Complex>&);
template double balanced_tau(const Problem<double>&);
template double balanced_tau(const Problem<Complex>&);

}  // namespace splitlab
