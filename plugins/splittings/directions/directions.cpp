#include "copies.hpp"

namespace splitlab {
namespace {

/// The splitting `directions`: A = A_1 + ... + A_p, with a term for each axis. As a preconditioner it is the
/// identity. The parts are made only when a solver asks for them, because a flow or a problem with mixed
/// derivatives has a decomposition of its own that needs none.
template <class T>
class Directions final : public Splitting<T>, public HasParts<T>, public HasDecomposition<T> {
 public:
  static Description describe() {
    return {.summary = "A as the sum of its terms along each axis, for alternating directions; B = E",
            .takes_nonlinear = true};
  }

  Directions(const Problem<T>& problem, Context& /*context*/) : Splitting<T>(problem), problem_(problem) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { y = x; }
  bool is_hermitian() const override { return true; }
  bool is_identity() const override { return true; }
  std::optional<Bounds> bounds() const override { return problem_.bounds(); }

  const Parts<T>& parts() const override {
    if (parts_.empty()) {
      parts_ =
          require<HasDirections<T>>(problem_,
                                    "the problem is not given as a sum of operators along a grid's axes, as "
                                    "diffusion with Dirichlet data is; on other grid problems try multigrid")
              .directions();
    }
    return parts_;
  }

  SweptResidual<T> swept_residual() const override {
    const auto* directions = capability<HasDirections<T>>(problem_);
    return directions != nullptr ? directions->swept_residual() : nullptr;
  }

  Decomposition<T> decompose() const override {
    if constexpr (!is_complex<T>) {
      if (const auto* flow = capability<HasFlow>(problem_)) return decompose_flow(problem_, *flow);
      if (const auto& region = problem_.layout().grid) {
        const auto* k = capability<HasCoefficients>(problem_);
        if (k != nullptr && k->has_mixed_terms()) return decompose_mixed(problem_, *k, region->grid.dim);
        if (capability<HasDirections<T>>(problem_) == nullptr && region->fills_box())
          return decompose_stencil(problem_, region->grid);
      }
    }
    return decompose_parts(parts(), problem_);
  }

  void analyse(Context& context) const override {
    const auto& region = problem_.layout().grid;
    const auto* k = capability<HasCoefficients>(problem_);
    if (region && k != nullptr && k->has_mixed_terms()) report_energy_ratio(*k, *region, context);
  }

 private:
  const Problem<T>& problem_;
  mutable Parts<T> parts_;
};

SPLITLAB_REGISTER(Directions, "directions");

}  // namespace
}  // namespace splitlab
