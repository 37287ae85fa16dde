// Saddle-point systems as finite-element codes write them: with Dirichlet rows kept, negated, partly
// stabilised, interleaved or complex.
#include <malloc.h>

#include <numeric>

#include "common/staggered.hpp"
#include "saddle_cases.hpp"
#include "support/components.hpp"

#include <splitlab/capabilities/saddle.hpp>

namespace splitlab::test {
namespace {

TEST_CASE("block solves small systems with a Dirichlet row, a negative first block or a partly zero second") {
  const Scratch folder;
  const Rows dirichlet = {{1, 0, 0}, {-1, 2, 1}, {1, 1, 0}};
  const Rows negative = {{-2, 0, 1}, {0, -3, 1}, {1, 1, 0}};
  const Rows partly_zero = {{2, 0, 1, 0}, {0, 3, 0, 1}, {1, 0, 0, 0}, {0, 1, 0, -1}};
  for (const Rows& matrix : {dirichlet, negative, partly_zero}) {
    Rows rhs(matrix.size(), {0});
    for (std::size_t row = 0; row < matrix.size(); ++row) {
      for (std::size_t k = 0; k < matrix.size(); ++k)
        rhs[row][0] += matrix[row][k] * static_cast<double>(k + 1);
    }
    for (const std::string form : {"", " form=symmetric", " form=negated", " form=augmented"}) {
      for (const std::string splitting : {"block", "block shape=triangular"}) {
        const Result result = converged(
            {.problem = file_problem(folder, matrix, rhs) + form, .splitting = splitting, .solver = "gmres"});
        for (std::size_t k = 0; k < matrix.size(); ++k) CHECK(result.y.at(k) == to_digits(k + 1.0, 8));
      }
    }
  }
  for (const Case& asked : saddle_methods(file_problem(folder, dirichlet)))
    check_refused(asked, "unsupported", "adjoint");
  for (const Case& asked : saddle_methods(file_problem(folder, negative)))
    check_refused(asked, "breakdown", "negative, not positive definite");
  for (const Case& asked : saddle_methods(file_problem(folder, partly_zero)))
    CHECK(converged(asked).error.value() < 1e-8);
}

/// The ways in which a test changes the Stokes system of an enclosed flow, whose pressure is free up to a
/// constant.
struct Variant {
  /// Every 17th velocity is prescribed, by a row with 1 on the diagonal whatever the sign of the rest.
  bool has_dirichlet_rows = false;
  bool keeps_dirichlet_columns = true;
  double sign = 1;
  /// The share of the cells on which D is a Laplacian with Neumann conditions.
  double stabilised_share = 0;
  bool is_interleaved = false;
  /// Unknown k is multiplied by exp(i k), which keeps a Hermitian matrix Hermitian. The pressures are left.
  bool is_complex = false;
};

constexpr StaggeredGrid variant_grid{.cells = {12, 10}};

/// Writes the matrix, and a right-hand side in its range. Returns the problem's words.
std::string stokes_variant(const Scratch& folder, const Variant& variant) {
  const Index velocities = variant_grid.velocities(), order = velocities + variant_grid.pressures();
  std::vector<Entry<double>> links;
  const auto stabilised = static_cast<Index>(variant.stabilised_share * variant_grid.pressures());
  for (Index cell = 1; cell < stabilised; ++cell)
    links.insert(
        links.end(),
        {{cell, cell, 0.1}, {cell - 1, cell - 1, 0.1}, {cell, cell - 1, -0.1}, {cell - 1, cell, -0.1}});
  const Sparse<double> stokes =
      saddle_matrix(combine(1, variant_grid.second_difference(0), 1, variant_grid.second_difference(1)),
                    variant_grid.gradient(), Sparse<double>(order - velocities, order - velocities, links));

  constexpr Index stride = 101;
  REQUIRE(std::gcd(stride, order) == 1);
  const auto place = [&](Index k) { return variant.is_interleaved ? k * stride % order : k; };
  const auto phase = [&](Index k) { return std::polar(1.0, variant.is_complex && k < velocities ? k : 0.0); };
  const auto is_fixed = [&](Index k) { return variant.has_dirichlet_rows && k < velocities && k % 17 == 3; };
  Rows matrix(order, Rows::value_type(order)), rhs(order, {0});
  stokes.for_each([&](Index row, Index column, double value) {
    const bool is_dropped = is_fixed(row) || (is_fixed(column) && !variant.keeps_dirichlet_columns);
    const Complex entry = !is_dropped ? variant.sign * value * std::conj(phase(row)) * phase(column)
                                      : Complex(row == column ? 1 : 0);
    matrix[place(row)][place(column)] = entry;
    rhs[place(row)][0] += entry * std::sin(column);
  });
  return file_problem(folder, matrix, rhs);
}

TEST_CASE("block finds the pressures of every variant of Stokes flow, and exact blocks end in two steps") {
  const Scratch folder;
  for (const Variant& variant : std::vector<Variant>{
           {.has_dirichlet_rows = true},
           {.has_dirichlet_rows = true, .sign = -1, .is_interleaved = true},
           {.has_dirichlet_rows = true, .sign = -1, .stabilised_share = 1},
           {.has_dirichlet_rows = true, .stabilised_share = 0.5, .is_interleaved = true},
           {.has_dirichlet_rows = true, .sign = -1, .stabilised_share = 0.8, .is_complex = true},
           {.sign = -1, .stabilised_share = 1}}) {
    INFO("Dirichlet ", variant.has_dirichlet_rows, ", sign ", variant.sign, ", D ", variant.stabilised_share);
    const std::string problem = stokes_variant(folder, variant);
    const auto pressures = [&]<class T>(T) {
      return require<HasSaddle<T>>(Components<T>({problem}).problem(), "no blocks").saddle().pressures();
    };
    CHECK((variant.is_complex ? pressures(Complex()) : pressures(0.0)) == variant_grid.pressures());
    const std::string exact =
        "block shape=triangular schur=implicit pressure=inner pressure.solver=gmres "
        "pressure.solver.restart=0 "
        "pressure.tolerance=1e-12";
    CHECK(converged({.problem = problem, .splitting = exact, .solver = "fgmres"}).iterations.value() <= 3);
    for (const std::string form : {"", " form=negated", " form=augmented"}) {
      if (variant.stabilised_share == 1 && form == " form=augmented") continue;
      for (const std::string splitting : {"block", "block shape=triangular"})
        converged({.problem = problem + form, .splitting = splitting, .solver = "gmres restart=0"});
    }
  }
}

TEST_CASE("a negated system takes the steps of the positive one, with MINRES and with rough blocks too") {
  const Scratch folder;
  for (Variant variant :
       std::vector<Variant>{{},
                            {.stabilised_share = 0.5, .is_interleaved = true},
                            {.stabilised_share = 1, .is_complex = true},
                            {.has_dirichlet_rows = true, .keeps_dirichlet_columns = false}}) {
    for (const auto& [splitting, solver] : {std::pair{"block", "minres"},
                                            {"block velocity=ssor pressure=identity", "minres"},
                                            {"block shape=triangular pressure=identity", "gmres"}}) {
      const auto steps = [&](double sign) {
        variant.sign = sign;
        return converged({stokes_variant(folder, variant), splitting, "", solver}).iterations.value();
      };
      INFO(std::string(splitting));
      // Dirichlet rows that keep their sign add an eigenvalue.
      CHECK(std::abs(steps(-1) - steps(1)) <= (variant.has_dirichlet_rows ? 3 : 0));
    }
  }
}

TEST_CASE("with Dirichlet columns kept, the error is measured modulo the constant pressure") {
  const Scratch folder;
  const std::string with_rhs = stokes_variant(folder, {.has_dirichlet_rows = true});
  const std::string problem = with_rhs.substr(0, with_rhs.find(" rhs="));
  CHECK(converged({problem, "block shape=triangular", "", "gmres", {.tolerance = 1e-12}}).error.value() <
        1e-8);
  check_refused({.problem = problem, .splitting = "block", .solver = "minres"}, "unsupported", "Dirichlet");
}

TEST_CASE("a stabilised system knows its null pressure before a method asks for its blocks") {
  const Scratch folder;
  for (const double sign : {1, -1}) {
    for (const bool has_dirichlet_rows : {false, true}) {
      const Variant variant{.has_dirichlet_rows = has_dirichlet_rows, .sign = sign, .stabilised_share = 1};
      const Components built({.problem = stokes_variant(folder, variant)});
      CHECK(built.problem().layout().null_space.dimension() == 1);
    }
  }
}

TEST_CASE("a matrix with diagonal entries of both signs is not copied into blocks that nobody asks for") {
  constexpr Index order = 100'000;
  std::vector<Entry<double>> entries;
  for (Index row = 0; row < order; ++row) {
    entries.push_back({row, row, row % 3 == 0 ? -2.0 : 2.0});
    entries.push_back({row, (row + 1) % order, -1});
    entries.push_back({(row + 1) % order, row, -1});
  }
  GivenSystem<double> given{.matrix = {order, order, entries}, .rhs = Vector<double>(order)};
  const Description description = with_saddle_forms({}, "");
  Run run;
  Context context(description, {}, run);
  const auto allocated_bytes = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  const std::size_t before = allocated_bytes();
  const SaddleProblem<double> problem(std::move(given), context);
  CHECK(allocated_bytes() < before + order);
  CHECK(problem.saddle().pressures() == order / 3 + 1);
}

TEST_CASE("blocks that serve as they are keep their order") {
  const Scratch folder;
  const auto first_block = [&](const Rows& matrix) {
    return saddle_of(Components<>({file_problem(folder, matrix)}).problem()).layout.first;
  };
  // The first matrix has a definite positive block, and the second a first block that LU factors.
  CHECK(first_block({{-2, 0, 1}, {0, -3, 1}, {1, 1, 1}}) == Indices{2});
  CHECK(first_block({{2, 1, 1, 0}, {0, 3, 0, 1}, {1, 0, 0, 0}, {0, 1, 0, -1}}) == Indices{0, 1, 3});
}

}  // namespace
}  // namespace splitlab::test
