#include "skew_splitting.hpp"

namespace splitlab {
namespace {

/// The splitting `tkm`, which is the product form of `ptkm` with one of its two weights zero. See
/// skew_splitting.hpp for the notation.
template <class T>
class Tkm final : public SkewSplitting<T> {
 public:
  static Description describe() {
    return {
        .summary = "The triangular skew-Hermitian splitting: B = Bc + omega KL, or Bc + omega KU",
        .parameters = skew_parameters(
            {param::real("omega", "by default just inside the range that keeps B positive definite").above(0),
             param::choice("triangle", "KL or KU", {"lower", "upper"})})};
  }

  Tkm(const Problem<T>& problem, Context& context) : SkewSplitting<T>(problem, context) {
    const Sparse<T> kl = this->lower();
    const double omega = context.real_or("omega", this->safe_omega(kl) / 2);
    const bool lower = context.text("triangle") == "lower";
    this->set_product(kl, lower ? omega : 0, lower ? 0 : omega);
  }
};
SPLITLAB_REGISTER(Tkm, "tkm");

}  // namespace
}  // namespace splitlab
