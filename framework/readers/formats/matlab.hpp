#pragma once

#include <map>

#include "readers/number_lines.hpp"
#include "readers/variables.hpp"

// What the readers of MATLAB's and Octave's workspaces share.
namespace splitlab {

/// Fields below so many structs are not offered.
inline constexpr int deepest_struct = 4;

inline std::string place_of_variable(const std::string& file, const std::string& variable) {
  return fmt::format("{}({})", file, excerpt(variable));
}

/// The variables of a workspace. A name that is saved again, as by `save -append`, replaces all that it held.
class SavedWorkspace {
 public:
  /// Call for each variable that is not inside another, whatever its type, before adding it or its fields.
  void begin_variable(const std::string& name);
  void add(Variable variable) { saved_.back().push_back(std::move(variable)); }
  Variables variables() &&;

 private:
  /// What each variable of the workspace offers, and where the latest of each name is in that list.
  std::vector<Variables> saved_;
  std::map<std::string, std::size_t> latest_;
};

/// Marks `Problem.A` and `Problem.b`, as the SuiteSparse collection names a system.
void mark_collection_problem(Variables& variables);

/// Version 7.3.
Variables matlab_hdf5_variables(const Source& source);

}  // namespace splitlab
