// Seeded random systems through every solver, splitting and strategy of the catalog. SPLITLAB_TEST_SEEDS
// sets the number of systems of each kind, for a longer search.
#include <cstdlib>
#include <set>

#include "methods.hpp"

namespace splitlab::test {
namespace {

/// Checks that no method claims more than it did. Returns the components that took part in a success.
std::set<std::string> check_honesty(const DenseSystem& system, const std::string& problem) {
  static const std::vector<Case> methods = [] {
    Names splittings = bundled_catalog().names(Kind::splitting);
    std::erase(splittings, "parts");  // it needs files of its own
    for (std::string& splitting : splittings)
      if (splitting == "combined" || splitting == "sequence") splitting += " first=jacobi second=ssor";
    return methods_with(splittings);
  }();
  std::set<std::string> successful, iterated;
  for (Case method : methods) {
    method.problem = problem;
    method.stop.max_iterations = 400;
    const Result result = solve(method);
    INFO(label_of(method), ": ", result.ended, ", ", result.message);
    CHECK(!is_accident(result.status));
    if (result.status != Status::converged) CHECK(!result.message.empty());
    if (result.iterations > 0) iterated.insert(method.solver);
    if (result.y.empty()) {
      CHECK(result.status != Status::converged);
      continue;
    }
    const Column y = answer_of(result);
    if (result.status != Status::diverged) CHECK(is_finite(y));
    if (result.status != Status::converged) continue;
    CHECK(system.residual(y) <= 1.01 * method.stop.tolerance);
    successful.insert({method.solver, method.splitting, method.strategy});
  }
  // Where no method need succeed, refusing everything would look honest. These two take any system.
  CHECK(iterated.contains("cgls"));
  CHECK(iterated.contains("craig"));
  return successful;
}

template <class Make>
void for_each_seed(Make make) {
  const char* asked = std::getenv("SPLITLAB_TEST_SEEDS");
  for (int seed = 1; seed <= (asked != nullptr ? std::stoi(asked) : 1); ++seed) {
    INFO("seed ", seed);
    Draw draw(seed);
    make(draw);
  }
}

void check_system(const Rows& a, const Column& f, const Names& must_succeed) {
  const DenseSystem system(a, f);
  const auto successful = check_honesty(system, system.problem());
  for (const std::string& name : must_succeed) CHECK_MESSAGE(successful.contains(name), name);
}

Rows with_added_diagonal(Rows a, double shift) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i][i] += shift;
  return a;
}

const Names general_solvers = {"direct", "gmres", "bicgstab", "craig", "cgls"};

}  // namespace

TEST_CASE("definite systems, real and complex, of either sign") {
  for_each_seed([](Draw& draw) {
    const Column spectrum = {1, 1.5, 2, 2, 5, 7, 11, 20};
    for (bool complex : {false, true}) {
      check_system(draw.hermitian(spectrum, complex), draw.column(8, complex),
                   {"cg", "cr", "minres", "two-level", "three-level", "chebyshev", "alternating-triangular"});
    }
    check_system(times(-1, draw.hermitian(spectrum)), draw.column(8), {"cg", "cr", "minres", "conjugate"});
  });
}

TEST_CASE("indefinite and saddle-point systems") {
  for_each_seed([](Draw& draw) {
    check_system(draw.hermitian({-9, -2, -1, 0.5, 3, 4, 8}), draw.column(7), {"minres", "gmres", "direct"});
    check_system(saddle_rows(draw), draw.column(9), {"minres", "uzawa", "arrow-hurwicz"});
  });
}

TEST_CASE("nonsymmetric systems") {
  for_each_seed([](Draw& draw) {
    check_system(draw.matrix(7, 7), draw.column(7), general_solvers);
    check_system(with_added_diagonal(draw.matrix(7, 7, true), 4), draw.column(7, true), general_solvers);
    check_system(
        rows_of(9, 9, [&](std::size_t i, std::size_t j) { return i > j + 1 || j > i + 1 ? 0 : draw(); }),
        draw.column(9), {"sweep"});
  });
}

TEST_CASE("singular and rectangular systems") {
  for_each_seed([](Draw& draw) {
    const Rows a = draw.hermitian({0, 0, 1, 2, 3, 5});
    check_system(a, draw.column(6), {});
    check_system(a, a[0], {"cg", "minres", "cgls"});
    check_system(draw.matrix(7, 4), draw.column(7), {});
    check_system(draw.matrix(4, 7, true), draw.column(4), {"craig", "cgls"});
  });
}

TEST_CASE("badly scaled and ill-conditioned systems") {
  for_each_seed([](Draw& draw) {
    const Rows a = draw.hermitian({1, 2, 3, 4, 5, 6});
    const auto weight = [](std::size_t i) { return std::pow(10.0, 3.0 * static_cast<double>(i) - 8); };
    check_system(
        rows_of(6, 6, [&](std::size_t i, std::size_t j) { return a[i][j] * (weight(i) * weight(j)); }),
        draw.column(6), {});
    check_system(rows_of(6, 6, [&](std::size_t i, std::size_t j) { return a[i][j] * weight(j); }),
                 draw.column(6), {"direct"});
    check_system(draw.hermitian({1e-13, 1e-9, 1e-6, 1e-3, 0.1, 1}), draw.column(6), {});
    check_system(times(1e150, a), times(1e-150, draw.column(6)), {"cg", "gmres", "direct"});
  });
}

TEST_CASE("grid equations, against a matrix assembled here") {
  for_each_seed([](Draw& draw) {
    // 5 x 4 cells, so 4 x 3 unknowns
    const double k1 = std::pow(10.0, draw());
    const double k2 = std::pow(10.0, draw());
    for (double shift : {0.0, -40 * (k1 + k2)}) {
      const Rows a = rows_of(12, 12, [&](std::size_t i, std::size_t j) {
        const std::size_t apart = i > j ? i - j : j - i;
        if (apart == 0) return 50 * k1 + 32 * k2 + shift;
        return apart == 1 && i / 4 == j / 4 ? -25 * k1 : apart == 4 ? -16 * k2 : 0;
      });
      const auto successful =
          check_honesty(DenseSystem(a, Column(12, 1)),
                        fmt::format("poisson cells=5 cells_y=4 k1={} k2={} shift={}", k1, k2, shift));
      for (const std::string name : {"minres", "gmres", "fourier", "sweep"})
        CHECK_MESSAGE(successful.contains(name), name);
      if (shift != 0) continue;
      for (const char* name :
           {"adi", "factorised", "fourier", "multicomponent", "commuting", "regulariser"}) {
        CHECK_MESSAGE(successful.contains(name), std::string(name));
      }
    }
  });
}

}  // namespace splitlab::test
