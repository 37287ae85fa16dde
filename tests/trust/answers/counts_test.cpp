// The counts of a case are those of its method: the same however often it is run, tuned or watched.
#include <ranges>

#include "host/run_case.hpp"
#include "methods.hpp"

namespace splitlab::test {
namespace {

std::string counts_of(const Outcome& outcome) {
  const auto inner = outcome.metrics.find("inner_iterations");
  return fmt::format("{}: {} steps, {} products, {} solves, {} inner steps", name_of(outcome.status),
                     outcome.iterations.value_or(-1), outcome.products.value_or(-1),
                     outcome.solves.value_or(-1), inner == outcome.metrics.end() ? 0 : inner->second);
}

/// Every solver with every splitting and strategy, and some nests, on a problem of each family.
std::vector<Case> all_cases() {
  Names splittings = bundled_catalog().names(Kind::splitting);
  std::erase(splittings, "parts");  // it needs files of its own
  for (std::string& splitting : splittings) {
    if (splitting == "combined" || splitting == "sequence") splitting += " first=jacobi second=ssor";
  }
  splittings.insert(splittings.end(),
                    {"combined first=alternating-triangular second=regulariser mode=symmetric",
                     "inner solver=three-level splitting=alternating-triangular steps=2",
                     "multigrid levels=2 smoother=ssor", "block velocity=alternating-triangular"});
  std::vector<Case> cases;
  for (const char* problem : {"elliptic cells=6 k=1+9*x*y", "poisson cells=5 neumann=x==1 f=1+x",
                              "convection-diffusion cells=5 peclet=10", "stokes cells=3"}) {
    for (Case method : methods_with(splittings)) {
      method.problem = problem;
      method.stop = {.tolerance = 1e-4, .max_iterations = 25};
      cases.push_back(method);
    }
  }
  return cases;
}

}  // namespace

TEST_CASE("the work of a splitting's set-up counts in the first run too") {
  const Result result = solve(
      {.problem = "elliptic cells=32 k=1+9*x*y", .splitting = "alternating-triangular", .solver = "cg"});
  // CG takes a product for each step and one for the start. The rest estimated the spectrum.
  CHECK(result.iterations == 29);
  CHECK(result.products == 254);
}

TEST_CASE("counts do not depend on repetitions, recording or the cases that ran before") {
  std::vector<std::pair<Case, std::string>> counted;
  for (const Case& asked : all_cases()) {
    const Result result = solve(asked);
    if (result.iterations && result.status != Status::unsupported)
      counted.emplace_back(asked, counts_of(result));
  }
  REQUIRE(counted.size() > 500);
  std::size_t with_histories = 0;
  for (const auto& [asked, expected] : std::views::reverse(counted)) {
    const std::string label = asked.problem + ": " + label_of(asked);
    INFO(label);
    Request repeated = request_for(asked);
    repeated.repetitions = 2;
    CHECK(counts_of(run_case(repeated)) == expected);

    Request recorded = request_for(asked);
    recorded.record = {.history = {"residual", "error", "preconditioned-residual"},
                       .spectrum = true,
                       .radius = true,
                       .error = true,
                       .fields = true};
    const Outcome outcome = run_case(recorded);
    with_histories += outcome.histories.size() >= 3 ? 1 : 0;
    CHECK(counts_of(outcome) == expected);
  }
  CHECK(with_histories > 500);
}

TEST_CASE("a tuned method has the counts of the same method with the best value written out") {
  for (const char* problem : {"elliptic cells=8 k=1+9*x*y", "poisson cells=8 neumann=x==1 f=1+x"}) {
    for (const char* solver : {"cg", "gmres", "three-level"}) {
      const std::string splitting =
          "combined mode=additive first=alternating-triangular second=ssor second.omega=";
      const Result tuned =
          solve({.problem = problem, .splitting = splitting + "tune:0.5:1.9", .solver = solver});
      REQUIRE_MESSAGE(tuned.ended == "converged", tuned.message);
      const std::string best = to_text(tuned.used(Kind::splitting).at("second.omega"));
      CHECK(counts_of(tuned) ==
            counts_of(solve({.problem = problem, .splitting = splitting + best, .solver = solver})));
    }
  }
}

}  // namespace splitlab::test
