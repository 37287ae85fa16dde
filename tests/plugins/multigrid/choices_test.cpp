// The parameters that shape the hierarchy, and the warnings about choices that multigrid makes by itself.
#include "helpers.hpp"

namespace splitlab::test {
namespace {

std::string choice_used(const Result& result, const std::string& parameter) {
  return to_text(result.used(Kind::splitting).at(parameter));
}

void check_same_hierarchy(const Result& one, const Result& other, double tolerance = 0) {
  CHECK(one.metrics.at("levels") == other.metrics.at("levels"));
  CHECK(std::abs(one.metrics.at("operator_complexity") / other.metrics.at("operator_complexity") - 1) <=
        tolerance);
}

/// The trial adds second visits on this problem.
constexpr const char* mended_problem = "elliptic cells=128 k=mod(floor(16*x)+floor(16*y),2)?1e6:1";

TEST_CASE("with the same `trial`, every smoother gets the same hierarchy") {
  const std::string circles = "elliptic cells=75 " + rotated("atan2(y-0.501,x-0.501)+pi/2");
  for (const std::string& problem : {std::string(mended_problem), circles}) {
    const Result tried = by_multigrid(problem), untried = by_multigrid(problem, "trial=off");
    for (const std::string named : {"smoother=ssor", "smoother=jacobi", "coarse=direct"}) {
      INFO(problem, " ", named);
      const Result on = by_multigrid(problem, named + " trial=on"),
                   off = by_multigrid(problem, named + " trial=off");
      // The default's boxes have single precision, which could tip a coupling over the threshold.
      check_same_hierarchy(on, tried, 1e-3);
      check_same_hierarchy(off, untried, 1e-3);
      CHECK(on.iterations.value() < 0.75 * off.iterations.value());
      CHECK_FALSE(warns_of(on.warnings, "has set"));
      CHECK(off.warnings.empty());
    }
  }
}

TEST_CASE("naming a component switches the trial off, and says so where the trial would have run") {
  for (const std::string named : {"smoother=ssor", "coarse=direct"}) {
    const Result result = by_multigrid(mended_problem, named);
    CHECK(warns_of(result.warnings, fmt::format("`{}` has set trial=off", named.substr(0, named.find('=')))));
    CHECK(choice_used(result, "trial") == "off");
    CHECK(result.residual == by_multigrid(mended_problem, named + " trial=off").residual);
    CHECK(by_multigrid("poisson cells=32", named).warnings.empty());
    CHECK(by_multigrid("elliptic cells=32 k=1+x", named).warnings.empty());
  }
  CHECK(choice_used(by_multigrid(mended_problem), "trial") == "on");
}

TEST_CASE("with the same `upwinding`, every smoother gets the same hierarchy") {
  const auto with = [](const std::string& options) {
    return by_multigrid("convection-diffusion cells=64 peclet=200", options, "gmres");
  };
  const Result by_default = with(""), named = with("smoother=ilu");
  REQUIRE(by_default.metrics.at("operator_complexity") > 1.1 * named.metrics.at("operator_complexity"));
  CHECK(by_default.warnings.empty());
  CHECK(choice_used(by_default, "upwinding") == "all");
  CHECK(warns_of(named.warnings, "upwinding=all"));
  CHECK(choice_used(named, "upwinding") == "coarse");
  for (const std::string smoother : {"", "smoother=ilu", "smoother=ssor"}) {
    INFO(smoother);
    const Result all = with(smoother + " upwinding=all"), coarse = with(smoother + " upwinding=coarse");
    check_same_hierarchy(all, by_default);
    check_same_hierarchy(coarse, named);
    CHECK(all.warnings.empty());
    CHECK(coarse.warnings.empty());
  }
}

TEST_CASE("where no cycle is fast, it falls back on a direct solve and says so") {
  const std::string problem = "elliptic cells=257 " + rotated("atan2(y-0.501,x-0.501)+pi/2");
  const Result direct = by_multigrid(problem);
  CHECK(direct.metrics.at("levels") == 1);
  CHECK(direct.iterations == 1);
  CHECK(warns_of(direct.warnings, "the whole system, of order 65536, is factored by a direct solver"));
  for (const std::string advice : {"cycle=v", "cycle=w", "trial=off"}) {
    INFO(advice);
    CHECK(warns_of(direct.warnings, advice));
    check_cycle(by_multigrid(problem, advice), 38);
  }
}

TEST_CASE("the thresholds reach the coarseners") {
  const auto metric = [](const char* name, const std::string& options) {
    return by_multigrid("poisson cells=32", options).metrics.at(name);
  };
  CHECK(metric("levels", "coarsest_order=225") == 2);
  CHECK(metric("levels", "coarsest_order=224") == 3);
  CHECK(metric("levels", "levels=9") == 5);
  CHECK(metric("levels", "levels=9 coarsest_order=9") == 4);
  // No axis passes this threshold, so all the levels are classical.
  const double classical = metric("operator_complexity", "axis_threshold=1");
  CHECK(classical > 2);
  for (const std::string option : {"threshold=0.6", "truncation=0.9", "max_weights=2"})
    CHECK(metric("operator_complexity", "axis_threshold=1 " + option) != classical);
}

}  // namespace
}  // namespace splitlab::test
