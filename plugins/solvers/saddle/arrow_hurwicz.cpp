#include "pressure_target.hpp"
#include "velocity_target.hpp"

namespace splitlab {
namespace {

/// The solver `arrow-hurwicz`. It passes the work to one of two variants, whose parameters minimise the error
/// of the pressure or that of the velocity. Equation numbers are those of Chizhonkov; see schur_solver.hpp.
template <class T>
class ArrowHurwicz final : public Solver<T> {
 public:
  static Description describe() {
    const std::vector<Parameter> own = {
        param::choice("target", "the component whose error the variable parameters minimise: (17) or (22)",
                      {"pressure", "velocity"}),
        param::integer("steps", "for the velocity: k0, the length of a cycle; by default from the bounds")
            .at_least(1),
        param::choice("recurrence",
                      "for the velocity: backward runs (22) from tau = 1 at the cycle's end; printed "
                      "takes the weights of (5) at the index that Theorem 2 prints, one too late",
                      {"forward", "backward", "printed"})};
    return {.summary = "The Arrow-Hurwicz scheme with constant or variable parameters (Chizhonkov, (10))",
            .parameters = schur_parameters(own),
            .default_splitting = "",
            .default_strategy = "conjugate"};
  }

  ArrowHurwicz(Setup<T>& setup, Context& context) {
    if (context.text("target") == "velocity") {
      scheme_ = std::make_unique<VelocityTarget<T>>(setup, context);
      return;
    }
    if (context.has("steps") || context.text("recurrence") != "forward") {
      context.warn("the solver's steps and recurrence have no effect unless target=velocity");
    }
    scheme_ = std::make_unique<PressureTarget<T>>(setup, context);
  }

  void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) override {
    scheme_->solve(f, y, monitor);
  }
  OwnedOperator<T> transition() override { return scheme_->transition(); }

 private:
  std::unique_ptr<Solver<T>> scheme_;
};

SPLITLAB_REGISTER(ArrowHurwicz, "arrow-hurwicz");

}  // namespace
}  // namespace splitlab
