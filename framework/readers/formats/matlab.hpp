#pragma once

#include <algorithm>
#include <map>

#include "readers/variables.hpp"

// Code that the readers of MATLAB's and Octave's saved workspaces share.
namespace splitlab {

/// Fields that are nested in more structs than this are not listed as variables.
inline constexpr int max_struct_depth = 4;

inline std::string location_of_variable(const std::string& file, const std::string& variable) {
  return fmt::format("{}({})", file, excerpt(variable));
}

/// Collects the variables of a workspace. If a name is saved again, as by `save -append`, the new variable
/// replaces the old one with all its fields.
class SavedWorkspace {
 public:
  /// Must be called for each top-level variable, whatever its type, before it or its fields are added.
  void begin_variable(const std::string& name) {
    if (const auto earlier = latest_.find(name); earlier != latest_.end()) saved_[earlier->second].clear();
    latest_[name] = saved_.size();
    saved_.emplace_back();
  }
  void add(Variable variable) { saved_.back().push_back(std::move(variable)); }
  Variables variables() && {
    Variables all;
    for (Variables& group : saved_) std::ranges::move(group, std::back_inserter(all));
    return all;
  }

 private:
  /// For each top-level variable, the arrays in it; and for each name, its latest index in that list.
  std::vector<Variables> saved_;
  std::map<std::string, std::size_t> latest_;
};

/// Marks `Problem.A` as the main matrix and `Problem.b` as its right-hand side, as the SuiteSparse collection
/// names them.
void mark_collection_problem(Variables& variables);

/// Lists the variables of a MAT file of version 7.3.
Variables matlab_hdf5_variables(const Source& source);

}  // namespace splitlab
