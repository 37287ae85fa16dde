#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <string>
#include <vector>

#include "support/environment.hpp"
#include "support/solve.hpp"

// The counts and values in these tests are pinned, so that a change shows. That the schemes which give them
// are the paper's is checked in reference_test.cpp.
namespace splitlab::test {

/// A multicomponent run that stops when the error has fallen to 1e-6.
inline Case to_small_error(const std::string& problem, const std::string& tau, const std::string& scheme,
                           const std::string& splitting = "") {
  return {.problem = problem,
          .splitting = splitting,
          .strategy = "constant tau=" + tau,
          .solver = "multicomponent scheme=" + scheme,
          .stop = {.tolerance = 1e-6, .measure = "error"}};
}

inline void check_sweeps(const Case& asked, int expected) {
  INFO(asked.problem, " | ", asked.splitting, " | ", asked.strategy, " | ", asked.solver);
  const Result result = solve(asked);
  REQUIRE(result.ended == "converged");
  INFO("took ", *result.iterations, " sweeps, not ", expected);
  CHECK(std::abs(*result.iterations - expected) <= 1);
}

inline std::string with_cells(const std::string& problem, int cells) {
  return problem + " cells=" + std::to_string(cells);
}

/// On 8, 16, 32, ... cells.
inline void check_sweeps_by_grid(Case asked, const std::vector<int>& expected) {
  const std::string problem = asked.problem;
  for (std::size_t k = 0; k < expected.size(); ++k) {
    asked.problem = with_cells(problem, 8 << k);
    check_sweeps(asked, expected[k]);
  }
}

inline double largest_difference(const std::vector<double>& x, const std::vector<double>& y) {
  REQUIRE(x.size() == y.size());
  REQUIRE(!x.empty());
  double largest = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    // fmax would pass over a NaN.
    if (std::isnan(x[i] - y[i])) return INFINITY;
    largest = std::fmax(largest, std::abs(x[i] - y[i]));
  }
  return largest;
}

/// Writes a square matrix, given by rows, as a Matrix Market file.
inline std::string write_square(const Scratch& folder, const std::string& name,
                                const std::vector<double>& rows) {
  const auto order = static_cast<std::size_t>(std::lround(std::sqrt(rows.size())));
  std::string text = "%%MatrixMarket matrix array real general\n";
  text += std::to_string(order) + " " + std::to_string(order) + "\n";
  for (std::size_t k = 0; k < rows.size(); ++k)
    text += std::to_string(rows[k % order * order + k / order]) + "\n";
  return folder.write(name, text);
}

}  // namespace splitlab::test
