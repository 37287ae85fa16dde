// The host does not take a plugin's word.
#include "host/loading/loader.hpp"
#include "methods.hpp"

namespace splitlab::test {
namespace {

Result solve_misled(const Case& asked) {
  static const Catalog catalog = [] {
    Catalog all = bundled_catalog();
    all.add(inspect_library(MISLEADING_PLUGIN).components);
    return all;
  }();
  return solve(asked, catalog);
}

}  // namespace

TEST_CASE("a lying solver is caught under every measure") {
  for (const std::string lie : {"reports-zero", "returns-at-once", "throws-converged", "shows-another",
                                "spoils-afterwards", "returns-nan", "never-ends-a-set"}) {
    for (const std::string& measure : standard_measures()) {
      const Result result = solve_misled({.problem = "poisson cells=6",
                                          .solver = "liar lie=" + lie,
                                          .stop = {.measure = measure, .max_iterations = 500}});
      INFO(lie, " under ", measure, ": ", result.ended, ", ", result.message);
      CHECK(result.ended != "converged");
      CHECK(result.ended != "unsupported");
      CHECK(!is_accident(result.status));
      CHECK(result.residual.value_or(1) > 1e-4);
      if (measure == "residual" && lie != "returns-nan" && lie != "never-ends-a-set") {
        CHECK(result.ended == "inaccurate");
      }
    }
  }
}

TEST_CASE("the program reports a lying solver as inaccurate and exits with 1") {
  const Output output =
      shell(Scratch(),
            fmt::format("splitlab solve --plugin-path '{}' --problem poisson cells=6 --solver liar --json",
                        std::filesystem::path(MISLEADING_PLUGIN).parent_path().string()));
  CHECK(output.exit_code == 1);
  CHECK_MESSAGE(contains(output.out, "\"inaccurate\""), output.out, output.err);
}

TEST_CASE("with A = E and B^-1 = diag(1, 1e-12), (1, 0) is never a success") {
  const DenseSystem system(diagonal_rows({1, 1}), {1, 1});
  std::vector<Case> methods = methods_with({"hiding"});
  methods.push_back({.splitting = "hiding", .solver = "gmres side=left"});
  int caught = 0;
  for (Case method : methods) {
    for (const std::string measure : {"residual", "preconditioned-residual", "step", "absolute-step"}) {
      method.problem = system.problem();
      method.stop = {.measure = measure, .max_iterations = 300};
      const Result result = solve_misled(method);
      INFO(label_of(method), " under ", measure, ": ", result.ended, ", ", result.message);
      CHECK(!is_accident(result.status));
      if (result.ended == "converged") CHECK(system.residual(answer_of(result)) <= 1e-6);
      if (result.ended == "inaccurate") ++caught;
    }
  }
  CHECK(caught > 0);
}

TEST_CASE("on a matrix wrongly declared symmetric, cg may converge or fail, and says which") {
  const Result mild = solve_misled({.problem = "falsely-symmetric skew=0.1", .solver = "cg"});
  CHECK(mild.ended == "converged");
  CHECK(mild.iterations == 21);
  CHECK(DenseSystem(tridiagonal_rows(50, -1.1, 4, -0.9), Column(50, 1)).residual(answer_of(mild)) <= 1e-8);
  for (const char* solver : {"cg", "cr"}) {
    const Result strong = solve_misled(
        {.problem = "falsely-symmetric skew=0.5", .solver = solver, .stop = {.max_iterations = 2000}});
    CHECK(strong.ended != "converged");
    CHECK(strong.iterations > 0);
    CHECK(!is_accident(strong.status));
  }
}

}  // namespace splitlab::test
