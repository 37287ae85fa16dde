#pragma once

#include <splitlab/linalg/graph.hpp>

// The symbolic phase of ILU(k), which finds where the factors have entries.
namespace splitlab {

/// An estimate of the entries of ILU(level), for reserving memory. It is generous even for a
/// three-dimensional grid.
inline std::size_t expected_entries(std::size_t entries_of_a, Index level) {
  return entries_of_a * (1 + 2 * static_cast<std::size_t>(level));
}

/// The pattern of L + U in ILU(level), with sorted rows, from the compressed rows of A. The entries of A and
/// the whole diagonal have level 0, and eliminating k from row i gives (i, j) the level of (i, k) plus that
/// of (k, j) plus 1.
Graph pattern_of_level(const Indices& starts, const Indices& columns, Index level);

}  // namespace splitlab
