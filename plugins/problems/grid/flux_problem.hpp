#pragma once

#include <splitlab/problem.hpp>

#include "boundary_conditions.hpp"

namespace splitlab::grid_problems {

/// The memory that the assembly of a finite-volume problem takes for each node.
inline constexpr double flux_bytes_per_node = 400;

/// Discretises the equation by finite volumes, with the flux and the periodic axes that the context gives,
/// and with Dirichlet data on the rest of the boundary. The nodes with a flux are unknowns.
std::unique_ptr<AnyProblem> flux_problem(const Grid& grid, const Equation& equation, Context& context);

}  // namespace splitlab::grid_problems
