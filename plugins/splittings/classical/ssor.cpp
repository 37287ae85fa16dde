// The splitting `ssor`: a forward relaxation sweep followed by a backward one.
#include "relaxation.hpp"

namespace splitlab {
namespace {

template <class T>
class Ssor final : public Relaxation<T> {
 public:
  static Description describe() {
    return {
        .summary =
            "B = (D + omega1 L) D^-1 (D + omega2 U) from A = L + D + U: SSOR, or USOR if the two differ",
        .parameters = {param::real("omega", "the relaxation factor of both sweeps").at_least(0).by_default(1),
                       param::real("omega1", "that of the forward sweep, if not `omega`").at_least(0),
                       param::real("omega2", "that of the backward sweep, if not `omega`").at_least(0),
                       ordering_parameter().added_later()}};
  }

  Ssor(const Problem<T>& problem, Context& context)
      : Ssor(problem, context, context.real_or("omega1", context.real("omega")),
             context.real_or("omega2", context.real("omega"))) {}

  /// With this tau, one step of the two-level scheme equals a forward and a backward sweep of SOR.
  std::optional<double> natural_tau() const override { return tau_ > 0 ? std::optional(tau_) : std::nullopt; }

 private:
  Ssor(const Problem<T>& problem, const Context& context, double omega1, double omega2)
      : Relaxation<T>(problem, context, {.forward = omega1, .backward = omega2}),
        tau_(omega1 + omega2 - omega1 * omega2) {}

  double tau_;
};
SPLITLAB_REGISTER(Ssor, "ssor");

}  // namespace
}  // namespace splitlab
