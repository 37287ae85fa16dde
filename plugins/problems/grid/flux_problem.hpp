#pragma once

#include <functional>
#include <memory>

#include <splitlab/problem.hpp>

#include "nodes.hpp"

namespace splitlab::grid_problems {

/// -div(k grad u) + shift u
struct Equation {
  /// k_ij at a point. Throws InputError where it is not elliptic.
  std::function<double(int i, int j, const Point& point)> k;
  bool is_mixed = false;
  double shift = 0;
};

/// What the assembly of a flux problem takes.
inline constexpr double flux_bytes_per_node = 400;

/// `neumann` and `flux`.
std::vector<Parameter> flux_parameters();

/// The context asks for a flux on some part of the boundary.
bool has_flux_boundary(Context& context);

/// The equation with that flux, and with Dirichlet data on the rest of the boundary. The nodes with a flux
/// are unknowns.
std::unique_ptr<AnyProblem> flux_problem(const Grid& grid, const Equation& equation, Context& context);

}  // namespace splitlab::grid_problems
