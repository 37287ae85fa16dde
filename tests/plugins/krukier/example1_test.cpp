#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>

#include "support/solve.hpp"

namespace splitlab::test {
namespace {

std::string example1(int field, double peclet) {
  return fmt::format("convection-diffusion cells=32 field={} peclet={}", field, peclet);
}

Result gmres10(int field, double peclet, const std::string& splitting) {
  Result result = solve({.problem = example1(field, peclet),
                         .splitting = splitting,
                         .solver = "gmres restart=10",
                         .stop = {.tolerance = 1e-6}});
  REQUIRE(result.ended == "converged");
  return result;
}

/// Long restarted runs feel the order of rounding; the reference allows them 3%.
void check_count(std::int64_t ours, std::int64_t reference, bool is_long) {
  CAPTURE(ours);
  CAPTURE(reference);
  CHECK(std::abs(ours - reference) <= (is_long ? 3 * reference / 100 : 0));
}

struct Example1Row {
  int field;
  double peclet, rhs_norm;
  int plain_steps, ptkm_cycles;
  double ptkm_omega;
  int usor_cycles;
  double usor_omega;
  int dkm_steps;
};

const Example1Row example1_rows[] = {{1, 1e3, 7.834063e-2, 399, 8, 66.9, 7, 0.134, 16},
                                     {1, 1e4, 7.840248e-2, 2059, 41, 75.2, 41, 0.0134, 8},
                                     {1, 1e5, 7.840877e-2, 16877, 305, 75.2, 308, 0.0015, 5},
                                     {2, 1e3, 1.924852e-1, 732, 14, 29.4, 13, 0.0588, 13},
                                     {2, 1e4, 1.925094e-1, 5424, 86, 34.7, 86, 0.00695, 8},
                                     {2, 1e5, 1.925118e-1, 46299, 690, 32.1, 688, 0.000641, 6}};

TEST_CASE("Example 1 has the reference right-hand sides and counts") {
  for (const auto& row : example1_rows) {
    CAPTURE(row.field);
    CAPTURE(row.peclet);
    const auto start = solve({.problem = example1(row.field, row.peclet),
                              .solver = "gmres",
                              .stop = {.measure = "absolute-residual", .max_iterations = 0}});
    CHECK(start.unknowns == 961);
    CHECK(start.at("absolute-residual", 0).value == doctest::Approx(row.rhs_norm).epsilon(1e-6).scale(0));

    const auto plain = gmres10(row.field, row.peclet, "identity");
    check_count(*plain.iterations, row.plain_steps, row.plain_steps > 400);
    CHECK(*plain.cycles == (*plain.iterations + 9) / 10);
    check_count(*gmres10(row.field, row.peclet, fmt::format("ptkm omega={}", row.ptkm_omega)).cycles,
                row.ptkm_cycles, row.ptkm_cycles > 40);
    check_count(*gmres10(row.field, row.peclet, fmt::format("ssor omega={}", row.usor_omega)).cycles,
                row.usor_cycles, row.usor_cycles > 40);

    const auto dkm = gmres10(row.field, row.peclet, "dkm");
    CHECK(dkm.iterations == row.dkm_steps);
    CHECK(dkm.parameter(Kind::splitting, "shift") == doctest::Approx(4 / row.peclet).scale(0));
  }
}

TEST_CASE("Example 1 has the reference step counts at fixed omega") {
  CHECK(gmres10(1, 1e3, "ptkm omega=60").iterations == 82);
  check_count(*gmres10(1, 1e4, "ptkm omega=60").iterations, 464, true);
  CHECK(gmres10(1, 1e3, "ssor omega=0.125").iterations == 73);
  check_count(*gmres10(1, 1e4, "ssor omega=0.0125").iterations, 440, true);
}

TEST_CASE("a small preconditioned residual at a wrong answer is inaccurate") {
  const auto trap = solve({.problem = example1(2, 1e5),
                           .splitting = "ptkm omega=44",
                           .solver = "gmres restart=10 side=left",
                           .stop = {.tolerance = 1e-6, .measure = "preconditioned-residual"}});
  CHECK(trap.ended == "inaccurate");
  CHECK(trap.cycles == 12);
  CHECK(*trap.residual == doctest::Approx(0.41).epsilon(0.01));
}

TEST_CASE("tuning is not lured by that trap") {
  const auto tuned = solve({.problem = example1(2, 1e5),
                            .splitting = "ptkm omega=tune:30:50",
                            .solver = "gmres restart=10 side=left",
                            .stop = {.tolerance = 1e-6, .measure = "preconditioned-residual"}});
  CHECK(tuned.ended == "converged");
  CHECK(*tuned.residual <= 1e-4);
  CHECK(std::ranges::count(tuned.trials, Status::inaccurate, &Trial::status) > 0);
}

TEST_CASE("the discretisation is of second order, with a compressible velocity and on a rectangle too") {
  for (const std::string flow : {"field=1", "field=2", "v1=x*x v2=sin(y) length_y=2"}) {
    const auto error = [&](int cells) {
      return *solve({.problem = fmt::format("convection-diffusion peclet=10 cells={} {}", cells, flow),
                     .solver = "direct"})
                  .error;
    };
    CHECK(error(32) / error(64) == doctest::Approx(4).epsilon(0.03));
  }
}

}  // namespace
}  // namespace splitlab::test
