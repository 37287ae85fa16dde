#include <splitlab/capabilities/saddle.hpp>

#include "saddle_cases.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("the manufactured flow has the reference norms") {
  const Components<> stokes({.problem = "stokes cells=16"});
  const SaddleSystem<double>& system = saddle_of(stokes.problem());
  Vector<double> u(480);
  Vector<double> p(256);
  system.split_rhs(stokes.problem().rhs(), u, p);
  CHECK(norm(u) == to_digits(423.744680, 9));
  CHECK(norm(p) == to_digits(25.1487833, 9));
  system.split(*stokes.problem().solution(), u, p);
  CHECK(std::sqrt(dot(system.b(p), (*system.inverse_a())(system.b(p)))) == to_digits(36.5269945, 9));
  CHECK(norm(stokes.matrix()(*stokes.problem().null_vector())) < 1e-12);
}

TEST_CASE("the cavity has the reference velocity on its centre line") {
  for (const auto& [cells, expected] : {std::pair{8, -0.18458630}, {16, -0.20338230}, {32, -0.20636208}}) {
    const Result result = converged({.problem = fmt::format("stokes flow=cavity cells={}", cells),
                                     .solver = "uzawa",
                                     .stop = {.tolerance = 1e-12},
                                     .record = {.fields = true}});
    double least = 0;
    for (int j = 0; j < cells; ++j) least = std::min(least, result.y[cells / 2 - 1 + j * (cells - 1)]);
    CHECK(least == to_digits(expected, 8));
    REQUIRE(result.fields.size() == 3);
    CHECK(result.fields[0].values[1] == (result.y[0] + result.y[1]) / 2);
  }
}

TEST_CASE("every method solves Stokes flow on odd grids, in every form") {
  for (const std::string problem :
       {"stokes cells=2", "stokes cells=5 cells_y=9 length=2 viscosity=0.01",
        "stokes cells=8 flow=cavity form=augmented", "stokes cells=8 epsilon=0.5 form=negated"}) {
    for (Case asked : saddle_methods(problem)) {
      asked.start = "random";
      asked.record.error = true;
      INFO(label_of(asked));
      CHECK(converged(asked).error.value() < 1e-6);
    }
  }
  check_refused({.problem = "stokes cells=4 epsilon=1 form=augmented", .solver = "uzawa"}, "unsupported",
                "zero (2,2)");
}

TEST_CASE("the residual of an augmented system is that of the original") {
  const Result result =
      solve({.problem = "golub-greif constraints=50", .solver = "gmres", .stop = {.max_iterations = 5}});
  const Components<> original({.problem = "golub-greif constraints=50 form=symmetric"});
  const Vector<double>& f = original.problem().rhs();
  Vector<double> r(f.size());
  CHECK(result.residual.value() ==
        to_digits(original.matrix().residual(f, Vector<double>(result.y), r) / norm(f), 12));
}

TEST_CASE("golub-greif has the structure of Example 2") {
  const Components<> example({.problem = "golub-greif blocks=2 constraints=100"});
  const SaddleSystem<double>& system = saddle_of(example.problem());
  const Vector<double> spectrum =
      hermitian_eigenvalues(dense(system.original_a()), dense(Sparse<double>::identity(200)));
  CHECK(std::abs(spectrum[0]) < 1e-13);
  CHECK(std::abs(spectrum[3]) < 1e-13);
  CHECK(spectrum[4] > 1e-4);
  CHECK(system.e.values().size() == 2 * 298);
  const double squared_e =
      hermitian_eigenvalues(dense(product(system.e, system.b)), dense(Sparse<double>::identity(100)))[99];
  CHECK(system.gamma == to_digits(spectrum[199] / squared_e, 5));
}

TEST_CASE("the entries of golub-greif are standard normal and fixed by the seed") {
  const Components<> example({.problem = "golub-greif blocks=6 form=symmetric"});
  const std::vector<double>& entries = saddle_of(example.problem()).e.values();
  std::array<double, 5> moments{};
  for (const double entry : entries) {
    for (int k = 1; k < 5; ++k) moments[k] += std::pow(entry, k) / static_cast<double>(entries.size());
  }
  CHECK(std::abs(moments[1]) < 0.04);
  CHECK(std::abs(moments[2] - 1) < 0.05);
  CHECK(std::abs(moments[4] - 3) < 0.35);
  // Pinned, so that a platform which draws other numbers is noticed.
  CHECK(example.matrix().entries().at(0, 0) == 3.635256016335136);
  CHECK(entries.back() == 1.1081690676835136);
  const Components<> other({.problem = "golub-greif blocks=6 form=symmetric seed=2"});
  CHECK(saddle_of(other.problem()).e.values() != entries);
}

}  // namespace
}  // namespace splitlab::test
