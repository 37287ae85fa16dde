#pragma once

#include <splitlab/problem.hpp>

namespace splitlab {

/// The facts about a problem by which `solve` and `recommend` choose methods, under the names that the
/// conditions in cli/methods/candidates.toml use and explain. Finding them costs a few passes over the
/// matrix.
template <class T>
Numbers survey(const Problem<T>& problem);

}  // namespace splitlab
