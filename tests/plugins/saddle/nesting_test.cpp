#include "saddle_cases.hpp"

namespace splitlab::test {
namespace {

Result on_stokes(const std::string& solver, const std::string& strategy = "", const Record& record = {}) {
  return converged({.problem = "stokes cells=16", .strategy = strategy, .solver = solver, .record = record});
}

TEST_CASE("the inner solver takes parameters, a splitting and a strategy, or is direct") {
  const auto inner_steps = [](const std::string& inner) {
    const Result result = on_stokes("uzawa " + inner);
    CHECK(result.iterations == on_stokes("uzawa").iterations);
    return result.metrics.at("inner_iterations");
  };
  CHECK(inner_steps("inner=cg inner_splitting=ssor inner_splitting.omega=1.6") <
        inner_steps("inner=cg inner_splitting=ssor"));
  CHECK(inner_steps("inner=gmres inner.restart=0") < inner_steps("inner=gmres inner.restart=5"));
  CHECK(5 * inner_steps("inner=two-level inner_strategy=chebyshev") <
        inner_steps("inner=two-level inner_strategy=optimal"));
  CHECK(inner_steps("inner=direct") == on_stokes("uzawa").metrics.at("first_block_solves"));
  const Result alone = solve({.problem = "stokes cells=4", .solver = "uzawa inner_strategy=chebyshev"});
  CHECK(alone.bad_input);
  CHECK(contains(alone.message, "inner_strategy needs `inner`"));
}

TEST_CASE("inner and inner_splitting are stored as text") {
  const Values used =
      on_stokes("uzawa inner=cg inner_splitting=ssor").parameters[static_cast<std::size_t>(Kind::solver)];
  CHECK(to_text(used.at("inner")) == "cg");
  CHECK(to_text(used.at("inner_splitting")) == "ssor");
}

TEST_CASE("a step costs two products, a solve with A, and one with C") {
  for (const std::string solver : {"uzawa", "arrow-hurwicz", "arrow-hurwicz target=velocity steps=40"}) {
    for (const std::string strategy : {"conjugate", "semi-chebyshev lower=0.25 upper=1"}) {
      const Result result = on_stokes(solver, strategy);
      CHECK(result.products.value() == 2 * (result.iterations.value() + 1));
      CHECK(result.solves.value() == result.iterations.value() + 1);
    }
  }
  const Result weighted = on_stokes("uzawa c=diagonal");
  CHECK(weighted.solves.value() == 2 * (weighted.iterations.value() + 1));
}

TEST_CASE("the work of an inner solver and of estimating the bounds is counted") {
  const Result nested = on_stokes("uzawa inner=cg");
  const double inner = static_cast<double>(nested.products.value() - 2 * (nested.iterations.value() + 1));
  CHECK(inner >= nested.metrics.at("inner_iterations"));
  CHECK(inner <= nested.metrics.at("inner_iterations") + 2 * nested.metrics.at("first_block_solves"));
  const Result estimated = on_stokes("uzawa", "semi-chebyshev");
  CHECK(estimated.solves.value() > estimated.iterations.value() + 5);
}

TEST_CASE("recording changes no count of work") {
  const Record all{.history = {"pressure-error", "velocity-error"}, .radius = true};
  for (const auto& [solver, strategy] : {std::pair{"uzawa inner=cg", "optimal"},
                                         {"arrow-hurwicz inner=cg", "optimal"},
                                         {"arrow-hurwicz inner=cg target=velocity steps=40", "conjugate"}}) {
    INFO(solver);
    const std::string problem = contains(solver, "uzawa") ? "stokes cells=16" : "stokes cells=6";
    Case asked{.problem = problem, .strategy = strategy, .solver = solver};
    const Result plain = converged(asked);
    asked.record = all;
    if (!contains(solver, "uzawa")) asked.solver += " theory=true";
    const Result recorded = converged(asked);
    REQUIRE(recorded.history("velocity-error").size() > 1);
    CHECK(recorded.metrics.at("inner_iterations") == plain.metrics.at("inner_iterations"));
    CHECK(recorded.metrics.at("first_block_solves") == plain.metrics.at("first_block_solves"));
    CHECK(recorded.products.value() == plain.products.value());
    CHECK(recorded.solves.value() == plain.solves.value());
  }
}

}  // namespace
}  // namespace splitlab::test
