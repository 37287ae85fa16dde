#include <splitlab/nested.hpp>
#include <splitlab/plugin.hpp>

#include "coarse_inverse.hpp"
#include "deflation_vectors.hpp"

namespace splitlab::deflation {
namespace {

/// The splitting `deflated`, in the balancing form of Tang, Nabben, Vuik and Erlangga:
///
///     B^-1 = Q + (I - Q A) M^-1 (I - A Q),   Q = Z E^-1 Z*,   E = Z* A Z,
///
/// where M is the inner splitting. B^-1 A is the identity on the span of Z. If A and M are Hermitian and
/// positive definite then so is B, so CG needs no special start.
template <class T>
class Deflated final : public Splitting<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "Deflation in the balancing form: an exact solve on a few vectors, and another splitting on "
            "the rest. By default the vectors are the near-null space or, without one, the constants",
        .parameters = {
            param::splitting("inner", "the splitting for the rest").by_default("identity"),
            param::file("vectors", "a file with a column for each vector to deflate"),
            param::integer("parts", "deflate the constants on so many subdomains, for each unknown of a node")
                .at_least(1)}};
  }

  Deflated(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem),
        z_(without_null_vectors(requested_vectors(problem, context), problem.layout().null_space)),
        inner_(nested_splitting(context, "inner", problem)),
        is_hermitian_(problem.matrix().is_hermitian() && inner_->is_hermitian()),
        coarse_rhs_(z_.columns()),
        coarse_product_(z_.columns()),
        coarse_solution_(z_.columns()),
        work_(z_.rows()) {
    context.report("deflated_vectors", static_cast<double>(z_.columns()));
    if (z_.columns() == 0) {
      context.warn("deflated: the vectors lie in the null space of A, so nothing is deflated");
      return;
    }
    const Sparse<T>& a = problem.matrix().entries();
    z_adjoint_ = z_.adjoint();
    az_ = product(a, z_);
    z_adjoint_a_ = product(z_adjoint_, a);
    e_inverse_ = coarse_inverse(a, z_, product(z_adjoint_, az_));
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    if (!e_inverse_) return inner_->apply(x, y);
    // y = M^-1 (x - A Q x)
    z_adjoint_.apply(x, coarse_rhs_);
    e_inverse_->apply(coarse_rhs_, coarse_solution_);
    az_.residual(x, coarse_solution_, work_);
    inner_->apply(work_, y);
    // y += Q (x - A y)
    z_adjoint_a_.residual(coarse_rhs_, y, coarse_product_);
    e_inverse_->apply(coarse_product_, coarse_solution_);
    z_.apply(coarse_solution_, work_);
    axpy<T>(1, work_, y);
  }

  /// The same steps with A*, E* and M*.
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    if (is_hermitian_) return apply(x, y);
    if (!e_inverse_) return inner_->apply_adjoint(x, y);
    z_adjoint_.apply(x, coarse_rhs_);
    e_inverse_->apply_adjoint(coarse_rhs_, coarse_solution_);
    z_adjoint_a_.apply_adjoint(coarse_solution_, work_);
    axpby<T>(1, x, -1, work_);
    inner_->apply_adjoint(work_, y);
    az_.apply_adjoint(y, coarse_product_);
    axpby<T>(1, coarse_rhs_, -1, coarse_product_);
    e_inverse_->apply_adjoint(coarse_product_, coarse_solution_);
    z_.apply(coarse_solution_, work_);
    axpy<T>(1, work_, y);
  }

  bool is_hermitian() const override { return is_hermitian_; }
  bool is_variable() const override { return inner_->is_variable(); }

 private:
  Sparse<T> z_;
  std::unique_ptr<Splitting<T>> inner_;
  bool is_hermitian_;
  /// Z*, A Z and Z* A. With these at hand, a solve needs no product with A itself.
  Sparse<T> z_adjoint_, az_, z_adjoint_a_;
  /// Null if there is no vector to deflate.
  OwnedOperator<T> e_inverse_;
  mutable Vector<T> coarse_rhs_, coarse_product_, coarse_solution_, work_;
};
SPLITLAB_REGISTER(Deflated, "deflated");

}  // namespace
}  // namespace splitlab::deflation
