#include <splitlab/capabilities/grid.hpp>

#include "common/saddle_blocks.hpp"
#include "host/run_case.hpp"
#include "saddle_cases.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

const Complex i(0, 1);

/// A (1,1) block that is not Hermitian, a (2,2) block that is not zero, and a second row with either sign.
Rows complex_system(double s) {
  return {{4, 1.0 + i, 0, 1, i},
          {-1, 5.0 + i, 2, 2.0 - i, 0},
          {0.5, i, 3, 0, 1},
          {s, s * (2.0 + i), 0, -s * 0.5, 0},
          {-s * i, 0, s, 0, -s * 0.25}};
}

Vector<Complex> column_of(const Rows& rows, std::size_t j) {
  Vector<Complex> column(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) column[k] = rows[k][j];
  return column;
}

void check_is(const Splitting<Complex>& b, const Rows& expected) {
  for (std::size_t j = 0; j < expected.size(); ++j) {
    Vector<Complex> unit(expected.size()), image(expected.size());
    unit[j] = 1;
    CHECK(norm<Complex>(b(column_of(expected, j)) - unit) < 1e-13);
    b.multiply(unit, image);
    CHECK(norm<Complex>(image - column_of(expected, j)) < 1e-13);
  }
}

TEST_CASE("block is the matrix that it says, in either form") {
  const Scratch folder;
  for (const double sign : {1.0, -1.0}) {
    const Rows k = complex_system(sign);
    const std::string problem = file_problem(folder, k) + " split=3";
    Rows diagonal(5, Rows::value_type(5));
    for (std::size_t u = 0; u < 3; ++u) diagonal[u][u] = k[u][u];
    for (std::size_t p = 3; p < 5; ++p) {
      diagonal[p][p] = -sign * k[p][p];
      for (std::size_t u = 0; u < 3; ++u) diagonal[p][p] += std::norm(k[u][p]) / k[u][u];
    }
    check_is(Components<Complex>({problem, "block velocity=jacobi"}).splitting(), diagonal);

    Rows triangle = k;
    for (std::size_t p = 3; p < 5; ++p) {
      triangle[p].assign(5, 0);
      triangle[p][p] = -sign * diagonal[p][p];
    }
    check_is(Components<Complex>({problem, "block shape=triangular"}).splitting(), triangle);

    triangle[3][3] = -sign * 7;
    triangle[4][4] = -sign * 9;
    const std::string mass = write_rows(folder, "mass.mtx", {{7}, {9}});
    check_is(Components<Complex>({problem, "block shape=triangular schur=" + mass}).splitting(), triangle);
  }
}

template <class T>
void check_adjoint(const std::string& problem, const std::string& splitting) {
  INFO(problem, " | ", splitting);
  Components<T> components({problem, splitting});
  const Splitting<T>& b = components.splitting();
  const Vector<T> x = random_vector<T>(b.rows(), 1), y = random_vector<T>(b.rows(), 2);
  Vector<T> image(b.rows());
  b.apply_adjoint(y, image);
  CHECK(std::abs(dot(y, b(x)) - dot(image, x)) < 1e-11 * norm(image) * norm(x));
}

TEST_CASE("the saddle-point and skew-Hermitian splittings give their adjoints") {
  const Scratch folder;
  for (const double sign : {1.0, -1.0}) {
    const std::string problem = file_problem(folder, complex_system(sign)) + " split=3";
    for (const std::string splitting :
         {"block", "block shape=triangular", "block shape=triangular velocity=ssor pressure=ilu",
          "gsts omega1=0.7 omega2=1.6", "gsts omega1=0 omega2=1 schur=identity",
          "gsor omega1=0.8 omega2=0.5"})
      check_adjoint<Complex>(problem, splitting);
  }
  for (const std::string splitting : {"block shape=triangular", "gsts omega=0.6", "gsor schur=exact"})
    check_adjoint<double>("stokes cells=5", splitting);

  const std::string problem = file_problem(folder, {{4, 1.0 + i, 2}, {-1, 5.0 + i, 2}, {0.5, i, 3}});
  const std::string h0 = write_rows(folder, "h0.mtx", {{1, i, 0}, {-i, 0, 2}, {0, 2, 1}});
  for (const std::string splitting : {"tkm", "tkm triangle=upper", "ptkm omega1=0.2 omega2=0.9", "dkm"}) {
    check_adjoint<Complex>(problem, splitting);
    check_adjoint<double>("convection-diffusion cells=7 peclet=50", splitting);
  }
  check_adjoint<Complex>(problem, "dkm omega=0.8 h0=" + h0);
}

TEST_CASE("block keeps the signs of a negative A and a Dirichlet row, and uses the true (2,1) block") {
  const Scratch folder;
  const Rows k = {{1, 0, 0, 0}, {i, -4, 1, 2}, {1, 2, -5, i}, {3, 1, 2.0 + i, 0}};
  const std::string problem = file_problem(folder, k);
  Rows triangle = k;
  // The last entry is minus the (2,1) block times diag(A)^-1 times the (1,2) block.
  triangle[3] = {0, 0, 0, 2.0 / 4 + (2.0 + i) * i / 5.0};
  check_is(Components<Complex>({problem, "block shape=triangular"}).splitting(), triangle);
  for (const std::string splitting : {"block", "block shape=triangular velocity=ssor"})
    check_adjoint<Complex>(problem, splitting);
}

TEST_CASE("exact blocks end in three steps or in two") {
  const std::string exact =
      "block schur=implicit pressure=inner pressure.solver=cg pressure.tolerance=1e-13 shape=";
  for (const std::string problem : {"golub-greif blocks=3 constraints=50", "stokes cells=8"}) {
    CHECK(converged({.problem = problem, .splitting = exact + "triangular", .solver = "fgmres"}).iterations ==
          2);
    CHECK(converged({.problem = problem, .splitting = exact + "diagonal", .solver = "fgmres"}).iterations ==
          3);
  }
  check_refused({.problem = "stokes cells=8", .splitting = exact + "diagonal", .solver = "minres"},
                "unsupported", "fgmres");
}

TEST_CASE("with its defaults MINRES feels neither the grid nor the viscosity of a Stokes flow") {
  for (const std::string flow : {"cells=16", "cells=64", "cells=32 viscosity=1e-3", "cells=32 epsilon=0.1"}) {
    CHECK(converged({.problem = "stokes flow=cavity " + flow, .splitting = "block", .solver = "minres"})
              .iterations.value() < 60);
  }
  CHECK(converged({.problem = "stokes cells=64", .splitting = "block pressure=identity", .solver = "minres"})
            .iterations.value() < 45);
}

TEST_CASE("the pressure's matrix may be singular, and be factored all the same") {
  const Case asked{"stokes cells=8", "block pressure=inner pressure.solver=direct", "", "minres"};
  CHECK(converged(asked).error.value() < 1e-6);
  // Rounding may let a factorisation that ignores the null space through, but not with this image.
  Components<> built(asked);
  CHECK(norm(built.splitting()(built.problem().layout().null_space.random_member())) < 1e-12);
}

TEST_CASE("block says what it cannot do") {
  check_refused({.problem = "poisson cells=8", .splitting = "block", .solver = "minres"}, "unsupported",
                "saddle-point");
  check_refused({.problem = "stokes cells=8", .splitting = "block shape=triangular", .solver = "minres"},
                "unsupported", "symmetric");
  check_refused({.problem = "stokes cells=8", .splitting = "block schur=implicit", .solver = "minres"},
                "unsupported", "no entries");
  const Scratch folder;
  const std::string singular = file_problem(folder, {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}}) + " split=2";
  check_refused({.problem = singular, .splitting = "block", .solver = "minres"}, "breakdown",
                "form=augmented");
  converged({.problem = singular + " form=augmented", .splitting = "block", .solver = "gmres"});
}

TEST_CASE("the velocity block of a flow has a grid for each component") {
  const Components<> flow({"stokes cells=6 cells_y=4"});
  const auto block = velocity_problem(flow.problem(), saddle_of(flow.problem()));
  const std::vector<Grid> grids = require<HasFieldGrids>(*block, "no grids").field_grids();
  REQUIRE(grids.size() == 2);
  CHECK(grids[0].size() + grids[1].size() == block->matrix().rows());
  // The neighbour along y lies one stride further on.
  const Sparse<double>& a = block->matrix().entries();
  const auto second = static_cast<Index>(grids[0].size());
  CHECK(a.at(0, static_cast<Index>(grids[0].stride(1))) == doctest::Approx(-16));
  CHECK(a.at(second, second + static_cast<Index>(grids[1].stride(1))) == doctest::Approx(-16));
}

TEST_CASE("PETSc's fieldsplit takes the same steps") {
  if (!std::filesystem::exists(build_dir() / "lib/splitlab/plugins/petsc-solvers.so"))
    return skip("PETSc is not installed");
  const std::string fieldsplit =
      "-ksp_gmres_restart 500 -pc_type fieldsplit -pc_fieldsplit_detect_saddle_point -pc_fieldsplit_type "
      "schur "
      "-pc_fieldsplit_schur_precondition selfp -fieldsplit_0_ksp_type preonly -fieldsplit_1_ksp_type preonly "
      "-fieldsplit_1_pc_type jacobi ";
  const std::pair<std::string, std::string> pairs[] = {
      {"block", "-pc_fieldsplit_schur_fact_type diag -fieldsplit_0_pc_type lu"},
      {"block shape=triangular", "-pc_fieldsplit_schur_fact_type upper -fieldsplit_0_pc_type lu"},
      {"block shape=triangular velocity=ilu",
       "-pc_fieldsplit_schur_fact_type upper -fieldsplit_0_pc_type ilu"}};
  const std::string problem = "stokes cells=16 flow=cavity";
  for (const auto& [splitting, options] : pairs) {
    Request request = request_for({.problem = problem, .solver = "petsc"});
    request.choice(Kind::solver).values["options"] = fieldsplit + options;
    request.trusted = true;
    const Outcome theirs = run_case(request, {});
    INFO(splitting, ": ", theirs.message);
    REQUIRE(theirs.status == Status::converged);
    CHECK(converged({.problem = problem, .splitting = splitting, .solver = "gmres restart=0"})
              .iterations.value() == theirs.iterations.value());
  }
}

}  // namespace
}  // namespace splitlab::test
