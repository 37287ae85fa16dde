#pragma once

#include "readers/number_lines.hpp"
#include "readers/variables.hpp"

// What the readers of MATLAB's and Octave's workspaces share.
namespace splitlab {

/// Fields below so many structs are not offered.
inline constexpr int deepest_struct = 4;

inline std::string place_of_variable(const std::string& file, const std::string& variable) {
  return fmt::format("{}({})", file, excerpt(variable));
}

/// Marks `Problem.A` and `Problem.b`, as the SuiteSparse collection names a system.
void mark_collection_problem(Variables& variables);

/// Version 7.3.
Variables matlab_hdf5_variables(const Source& source);

}  // namespace splitlab
