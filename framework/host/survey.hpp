#pragma once

#include <splitlab/problem.hpp>

namespace splitlab {

/// The facts about a problem by which `solve` and `recommend` choose methods. docs/choosing.md explains each.
/// Finding them costs a few passes over the matrix.
template <class T>
Numbers survey(const Problem<T>& problem);

}  // namespace splitlab
