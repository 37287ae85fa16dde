#include "skew_splitting.hpp"

namespace splitlab {
namespace {

/// The splitting `ptkm`, equation (5) of Krukier and Martynova. See skew_splitting.hpp for the notation.
template <class T>
class Ptkm final : public SkewSplitting<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "The product triangular skew-Hermitian splitting: B = (Bc + omega/2 KL) Bc^-1 (Bc + omega/2 KU)",
        .parameters = product_parameters()};
  }

  Ptkm(const Problem<T>& problem, Context& context) : SkewSplitting<T>(problem, context) {
    this->set_product(this->lower(), context);
  }
};
SPLITLAB_REGISTER(Ptkm, "ptkm");

}  // namespace
}  // namespace splitlab
