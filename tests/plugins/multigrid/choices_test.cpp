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

/// The trial gives up some of the boxes on this problem.
constexpr const char* mended_problem = "elliptic cells=129 k=mod(floor(13*x)+floor(11*y),2)?1e-5:1";

TEST_CASE("with the same `trial`, every smoother gets the same hierarchy") {
  const Result tried = by_multigrid(mended_problem), untried = by_multigrid(mended_problem, "trial=off");
  REQUIRE(tried.metrics.at("operator_complexity") > 1.05 * untried.metrics.at("operator_complexity"));
  for (const auto& [trial, by_default] : {std::pair{"on", &tried}, std::pair{"off", &untried}}) {
    INFO("trial=", trial);
    const Result ssor = by_multigrid(mended_problem, fmt::format("trial={} smoother=ssor", trial));
    CHECK(ssor.warnings.empty());
    check_same_hierarchy(by_multigrid(mended_problem, fmt::format("trial={} smoother=jacobi", trial)), ssor);
    check_same_hierarchy(by_multigrid(mended_problem, fmt::format("trial={} coarse=direct", trial)),
                         *by_default);
    // The default's boxes have single precision, which can tip a coupling over the threshold.
    check_same_hierarchy(ssor, *by_default, 0.02);
  }
}

TEST_CASE("a named coarsest solver gets the second visits that the trial chose") {
  const std::string problem = "elliptic cells=100 " + rotated("pi/6");
  const Result tried = by_multigrid(problem);
  REQUIRE(tried.iterations.value() < by_multigrid(problem, "trial=off").iterations.value());
  CHECK(by_multigrid(problem, "trial=on coarse=direct").iterations == tried.iterations);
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
  const std::string problem = "elliptic cells=200 " + rotated("atan2(y-0.501,x-0.501)+pi/2", 1e-4);
  const Result direct = by_multigrid(problem);
  CHECK(direct.metrics.at("levels") == 1);
  CHECK(direct.iterations == 1);
  CHECK(warns_of(direct.warnings, "the whole system, of order 39601, is factored by a direct solver"));
  for (const char* advice : {"cycle=v", "cycle=w", "trial=off"}) {
    INFO(advice);
    CHECK(warns_of(direct.warnings, advice));
    check_cycle(by_multigrid(problem, advice), 45);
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
