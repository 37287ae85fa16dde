#include <doctest/doctest.h>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "with_petsc.hpp"

namespace splitlab::test {
namespace {

/// A cantilever of bars on a lattice with diagonals, clamped at x = 0, as files for the problem `matrix`. A
/// truss has two displacements at each node, and a frame has a rotation too. Only rigid motions strain no
/// bar.
class Cantilever {
 public:
  explicit Cantilever(bool is_frame) : block_size_(is_frame ? 3 : 2) {
    std::string plane, space, translations;
    for (int x = 0; x <= length; ++x) {
      for (int y = 0; y < height; ++y) {
        for (const auto& [dx, dy] : {std::pair(1, 0), {0, 1}, {1, 1}, {1, -1}}) add_bar(x, y, dx, dy);
        if (x == 0) continue;
        plane += fmt::format("{} {}\n", x, y);
        space += fmt::format("{} {} 0\n", x, y);
        translations += is_frame ? "1 0\n0 1\n0 0\n" : "1 0\n0 1\n";
      }
    }
    const int order = length * height * block_size_;
    const auto write = [&](const char* name, const std::string& text) { return folder_.write(name, text); };
    problem = "matrix file=" +
              write("A.mtx", fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n{2}",
                                         order, std::ranges::count(entries_, '\n'), entries_));
    with_coordinates = " coordinates=" + write("plane.txt", plane);
    with_three_axes = " coordinates=" + write("space.txt", space);
    with_translations = " near_null_space=" + write("translations.txt", translations);
  }

  std::string problem, with_coordinates, with_three_axes, with_translations;

 private:
  static constexpr int length = 120, height = 12;

  void add_bar(int x, int y, int dx, int dy) {
    if (x + dx > length || y + dy < 0 || y + dy >= height) return;
    const std::array<int, 2> ends = {(x - 1) * height + y, (x + dx - 1) * height + y + dy};
    const int square = dx * dx + dy * dy;
    add_strain(ends, {-dx, -dy, 0, dx, dy, 0});
    if (block_size_ == 2) return;
    // The bar's shear, and its bending.
    add_strain(ends, {2 * dy, -2 * dx, -square, -2 * dy, 2 * dx, -square});
    add_strain(ends, {0, 0, -1, 0, 0, 1});
  }

  /// Adds to the energy the square of a combination of (u, v, angle) at both ends. A clamped node is
  /// negative.
  void add_strain(const std::array<int, 2>& ends, const std::array<int, 6>& weights) {
    for (int i = 0; i < 6; ++i) {
      for (int j = 0; j < 6; ++j) {
        if (weights[i] * weights[j] == 0 || ends[i / 3] < 0 || ends[j / 3] < 0) continue;
        entries_ += fmt::format("{} {} {}\n", ends[i / 3] * block_size_ + i % 3 + 1,
                                ends[j / 3] * block_size_ + j % 3 + 1, weights[i] * weights[j]);
      }
    }
  }

  Scratch folder_;
  int block_size_;
  std::string entries_;
};

std::int64_t gamg_steps(const std::string& problem) {
  return steps(petsc(problem, "-ksp_type cg -pc_type gamg"));
}

TEST_CASE("GAMG gets the rigid-body modes, as a solver, as a splitting and when nested") {
  if (!has_petsc()) return;
  for (const bool is_frame : {false, true}) {
    CAPTURE(is_frame);
    const Cantilever beam(is_frame);
    const std::string placed = beam.problem + beam.with_coordinates;
    const std::int64_t with_modes = gamg_steps(placed);
    CHECK(with_modes < 25);
    CHECK(2 * with_modes < gamg_steps(beam.problem));
    CHECK(with_modes < gamg_steps(beam.problem + (is_frame ? " block_size=3" : " block_size=2")));
    CHECK(steps(with_options({.problem = placed, .splitting = "petsc", .solver = "cg"}, Kind::splitting,
                             "options", "-pc_type gamg")) == with_modes);
    CHECK(steps(with_options(
              {.problem = placed, .splitting = "inner solver=petsc steps=1", .solver = "fgmres"},
              Kind::splitting, "solver.options", "-ksp_type preonly -pc_type gamg")) <= with_modes);
  }
}

TEST_CASE("coordinates replace no given near-null space, and trouble no preconditioner") {
  if (!has_petsc()) return;
  const Cantilever truss(false);
  const std::string placed = truss.problem + truss.with_coordinates;
  const std::int64_t with_translations =
      gamg_steps(truss.problem + " block_size=2" + truss.with_translations);
  CHECK(gamg_steps(placed + truss.with_translations) == with_translations);
  CHECK(gamg_steps(placed) < with_translations);
  // GAMG knows no modes for two unknowns at a node in space.
  CHECK(gamg_steps(truss.problem + truss.with_three_axes) == gamg_steps(truss.problem + " block_size=2"));
  for (const std::string options :
       {"hypre", "fieldsplit -fieldsplit_pc_type gamg", "gamg -mat_block_size 4", "asm", "lu"})
    CHECK_MESSAGE(petsc(placed, "-ksp_gmres_restart 400 -pc_type " + options).status == Status::converged,
                  options);
  // BoomerAMG takes its number of functions from the block size.
  const std::string boomer = "-ksp_type cg -pc_type hypre";
  // But an option that says otherwise wins.
  const std::string one_function = boomer + " -pc_hypre_boomeramg_numfunctions 1";
  CHECK(steps(petsc(placed, one_function)) == steps(petsc(truss.problem, boomer)));
  CHECK(steps(petsc(placed, one_function)) != steps(petsc(placed, boomer)));
  CHECK(steps(petsc(placed, boomer)) ==
        steps(petsc(truss.problem, boomer + " -pc_hypre_boomeramg_numfunctions 2")));
  CHECK(steps(petsc(placed, boomer)) != steps(petsc(truss.problem, boomer)));
}

TEST_CASE("PETSc gets a null space of any dimension") {
  if (!has_petsc()) return;
  // Two rooms, whose constants PETSc gets as vectors, and 25, for which it gets a projection.
  for (const std::string problem :
       {"elliptic cells=32 domain=abs(x-0.5)>0.1 neumann=1 exact=x*y",
        "elliptic cells=60 domain=sin(5*pi*x)^2>0.2&&sin(5*pi*y)^2>0.2 neumann=1 exact=x*y"}) {
    for (const std::string options :
         {"-ksp_type cg -pc_type sor", "-ksp_type minres -pc_type jacobi", "-pc_type hypre"}) {
      const Outcome outcome = petsc(problem, options, {.tolerance = 1e-10});
      INFO(problem, " ", options, ": ", outcome.message);
      CHECK(outcome.status == Status::converged);
      CHECK(outcome.error.value() < 1e-6);
    }
    // Plain CG finds the solution of least norm. Preconditioned CG does so only if it knows the null space.
    Request request = request_for({.problem = problem, .solver = "petsc", .stop = {.tolerance = 1e-12}});
    request.solver.values["options"] = "-ksp_type cg -pc_type sor";
    std::vector<std::complex<double>> answer;
    CHECK(run_case(request, {.answer = &answer}).status == Status::converged);
    const std::vector<double> least = solve({.problem = problem, .solver = "cg", .stop = request.stop}).y;
    REQUIRE_FALSE(least.empty());
    CHECK(std::ranges::equal(answer, least, [](auto x, double y) { return std::abs(x - y) < 1e-8; }));
  }
}

TEST_CASE("PETSc solves a complex problem's matrix if its entries are real") {
  if (!has_petsc()) return;
  const std::string undamped = "helmholtz cells=16 wavenumber=1 damping=0";
  const auto nested = [&](const std::string& splitting) {
    return steps(solve({.problem = undamped, .splitting = splitting, .solver = "fgmres"}));
  };
  CHECK(nested("combined first=petsc second=jacobi") == nested("combined first=ilu second=jacobi"));
  CHECK(nested("inner solver=petsc tolerance=1e-10") == 1);
}

}  // namespace
}  // namespace splitlab::test
