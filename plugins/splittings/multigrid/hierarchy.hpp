#pragma once

#include <splitlab/splitting.hpp>

#include "coarsener.hpp"

namespace splitlab::multigrid {

inline constexpr int default_sweeps = 2;

/// The levels of one problem, finest first, and the solver of the coarsest.
template <class T>
struct Hierarchy {
  /// The matrices that set-up has made. The levels and the coarsest solver refer to them.
  std::vector<std::unique_ptr<MatrixProblem<T>>> problems;
  /// All the levels but the coarsest.
  std::vector<std::unique_ptr<Level<T>>> levels;
  const Problem<T>* coarsest_problem = nullptr;
  std::unique_ptr<Splitting<T>> coarsest_solver;
  /// How many of the finest levels are matrix-free.
  std::size_t matrix_free_levels = 0;
  /// True if the coarseners vouch for every level.
  bool is_reliable = true;
  bool allows_single_precision = false;
  /// True if, for a Hermitian A, postsmoothing is the adjoint of presmoothing on every level.
  bool smoothers_are_mirrored = true;
  bool smoothers_are_variable = false;

  const Sparse<T>& coarsest_matrix() const { return coarsest_problem->matrix().entries(); }
  std::size_t order(std::size_t level) const {
    return level < levels.size() ? levels[level]->order : coarsest_matrix().rows();
  }
  std::size_t entries(std::size_t level) const {
    return level < levels.size() ? levels[level]->entries : coarsest_matrix().values().size();
  }
};

/// The choices that shape a hierarchy. The parameters give the first plan, and the trial may revise it.
struct Plan {
  Depth depth;
  /// The most levels to take from a coarsener that can make matrix-free ones.
  std::size_t most_structured_levels = std::numeric_limits<std::size_t>::max();
  /// If true, the cycle is that of the upwinded A. The coarse levels of a convective A are always upwinded.
  bool upwinds_finest = false;
  /// If false, the parameters `smoother` and `coarse` are ignored, as they are during the trial.
  bool uses_named_components = true;
};

}  // namespace splitlab::multigrid
