#include "bordered_splitting.hpp"

namespace splitlab {
namespace {

/// Generalised successive overrelaxation (GSOR), with B = [B1/omega1, 0; -E, B2/omega2]. With tau = 1 the
/// two-level scheme is Bai, Parlett and Wang's iteration.
template <class T>
class Gsor final : public BorderedSplitting<T> {
 public:
  static Description describe() {
    return {
        .summary = "Generalised successive overrelaxation: the block lower triangle of a saddle-point system",
        .parameters = BorderedSplitting<T>::parameters(
            param::real("omega", "both relaxation factors at once").by_default(1.0).above(0),
            "relaxation factor of the first block", "relaxation factor of the second block")};
  }

  Gsor(const Problem<T>& problem, Context& context) : BorderedSplitting<T>(problem, context) {}

 private:
  void solve_blocks(Vector<T>& r1, Vector<T>& r2, Vector<T>& z1, Vector<T>& z2, bool adjoint) const override {
    if (adjoint) return solve_adjoint_blocks(r1, r2, z1, z2);
    this->solve_b1(r1, z1);
    scale<T>(this->omega1_, z1, z1);
    this->system_.e.apply(z1, z2);
    axpby<T>(this->omega2_, z2, this->omega2_, r2);
    this->solve_b2(r2, z2);
  }

  void solve_adjoint_blocks(Vector<T>& r1, Vector<T>& r2, Vector<T>& z1, Vector<T>& z2) const {
    this->solve_b2(r2, z2, /*adjoint=*/true);
    scale<T>(this->omega2_, z2, z2);
    this->system_.b.apply(z2, z1);
    axpby<T>(this->omega1_, z1, this->omega1_, r1);
    this->solve_b1(r1, z1, /*adjoint=*/true);
  }
};

SPLITLAB_REGISTER(Gsor, "gsor");

}  // namespace
}  // namespace splitlab
