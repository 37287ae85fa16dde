#pragma once

#include <splitlab/splitting.hpp>

#include "level.hpp"

namespace splitlab::multigrid {

inline constexpr int usual_sweeps = 2;

/// The levels of one grid problem, finest first, and the solver of the coarsest.
template <class T>
struct Hierarchy {
  /// The matrices to which the levels and the solver refer.
  std::vector<std::unique_ptr<LevelProblem<T>>> problems;
  std::vector<std::unique_ptr<Level<T>>> levels;
  std::unique_ptr<Splitting<T>> coarsest;
  /// Of each level's matrix, the coarsest included.
  std::vector<std::size_t> orders;
  std::vector<std::size_t> entries;
  /// For each level, whether the default cycle visits it twice from the one before.
  std::vector<bool> visited_twice;
  /// How many levels smooth on a box with a coarser box below.
  int boxes = 0;
  /// The default cycle may be slow, and CG can find out.
  bool needs_trial = false;
  bool allows_single_precision = false;
  bool smoothers_are_mirrored = true;
  bool smoothers_are_variable = false;
};

/// How far a hierarchy goes, unless the parameter `levels` says.
struct Depth {
  int most_boxes = std::numeric_limits<int>::max();
  std::size_t coarsest_order = 50;
};

/// The problem has a grid and outlives the result. `context` has the parameters of `multigrid`.
template <class T>
Hierarchy<T> build_hierarchy(const Problem<T>& problem, Context& context, const Depth& depth);

}  // namespace splitlab::multigrid
