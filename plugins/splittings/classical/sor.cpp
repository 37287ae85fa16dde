// The splittings `sor` and `gauss-seidel`: one relaxation sweep, forward or backward.
#include "relaxation.hpp"

namespace splitlab {
namespace {

template <class T>
class Sor : public Relaxation<T> {
 public:
  static Description describe() {
    return {.summary = "B = D/omega + L from A = L + D + U: one sweep of successive over-relaxation",
            .parameters = {param::real("omega", "the relaxation factor").above(0).by_default(1),
                           param::choice("direction", "`backward` takes U for L", {"forward", "backward"}),
                           ordering_parameter()}};
  }

  Sor(const Problem<T>& problem, Context& context) : Relaxation<T>(problem, context, coefficients(context)) {}

  std::optional<double> natural_tau() const override { return 1; }

 private:
  static typename Relaxation<T>::Coefficients coefficients(const Context& context) {
    const double omega = context.real("omega");
    const bool forward = context.text("direction") == "forward";
    return {.forward = forward ? omega : 0, .backward = forward ? 0 : omega, .weight = omega};
  }
};
SPLITLAB_REGISTER(Sor, "sor");

template <class T>
class GaussSeidel final : public Sor<T> {
 public:
  static Description describe() {
    Description description = Sor<T>::describe();
    description.summary = "B = D + L from A = L + D + U: `sor` under the name that it has at omega = 1";
    return description;
  }

  using Sor<T>::Sor;
};
SPLITLAB_REGISTER(GaussSeidel, "gauss-seidel");

}  // namespace
}  // namespace splitlab
