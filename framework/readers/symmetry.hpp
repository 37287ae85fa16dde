#pragma once

#include <optional>

#include "readers/triplets.hpp"

// Completes a matrix of which the file holds only one triangle, and checks the symmetry that the user states.
namespace splitlab {

/// Adds the missing triangle of a symmetric or Hermitian matrix. Throws InputError if the matrix is not
/// square, if both triangles hold nonzeros, or if a Hermitian diagonal is not real.
void mirror_triangle(Triplets& triplets, Symmetry symmetry);

/// Applies the symmetry that the user has `asked` for, and throws InputError if the file contradicts it. If
/// neither states a symmetry and one triangle is empty, it returns a warning.
std::optional<std::string> apply_stated_symmetry(Triplets& triplets, Symmetry asked);

/// Throws InputError if the file looks like Matrix Market without its banner and holds one triangle, since
/// that may or may not be half of a symmetric matrix. `other_remedies` is appended to the message.
void refuse_triangle_without_banner(const Triplets& triplets, std::string_view other_remedies);

std::string_view name_of(Symmetry symmetry);
/// The meaning of a value of the parameter `symmetry`. Throws InputError for an unknown one.
Symmetry symmetry_named(const std::string& name);

inline bool is_symmetric_or_hermitian(Symmetry s) {
  return s == Symmetry::symmetric || s == Symmetry::hermitian;
}

}  // namespace splitlab
