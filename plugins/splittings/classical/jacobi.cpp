// The splitting `jacobi`: B is the diagonal of A.
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

template <class T>
class Jacobi final : public Splitting<T> {
 public:
  static Description describe() { return {.summary = "B = D, the diagonal of A"}; }

  Jacobi(const Problem<T>& problem, Context& /*context*/)
      : Splitting<T>(problem), inverse_(inverted_diagonal(problem.matrix().diagonal())) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    for_ranges(x.n_elem,
               [d = inverse_.memptr(), u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
                 for (std::size_t i = begin; i < end; ++i) v[i] = d[i] * u[i];
               });
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { y = arma::conj(inverse_) % x; }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { y = x / inverse_; }
  bool is_hermitian() const override {
    return std::ranges::all_of(inverse_, [](T d) { return std::abs(std::imag(d)) <= 1e-14 * std::abs(d); });
  }
  std::optional<double> natural_tau() const override { return 1; }

 private:
  Vector<T> inverse_;
};
SPLITLAB_REGISTER(Jacobi, "jacobi");

}  // namespace
}  // namespace splitlab
