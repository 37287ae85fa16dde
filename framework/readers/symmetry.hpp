#pragma once

#include <optional>

#include <splitlab/core/names.hpp>

#include "readers/triplets.hpp"

// Matrices of which a file holds only one triangle.
namespace splitlab {

/// Adds the other triangle, as `symmetry` says, which is symmetric or Hermitian. Throws InputError if the
/// matrix is not square, if both triangles hold nonzeros, or if a Hermitian diagonal is not real.
void mirror_triangle(Triplets& triplets, Symmetry symmetry);

/// Applies what the user says of the matrix, which may be nothing, to what the file says. Throws InputError
/// if the two disagree. If neither says anything and one triangle is empty, it adds a warning.
std::optional<std::string> settle_symmetry(Triplets& triplets, Symmetry asked);

/// For a file that is not the problem's matrix, whose symmetry the user therefore cannot give. Throws
/// InputError if it is a triangle that must not be read without a stated symmetry.
void refuse_triangle_without_banner(const Triplets& triplets, std::string_view other_remedies);

std::string_view name_of(Symmetry symmetry);
/// The meaning of a value of the parameter `symmetry`. Throws InputError for an unknown one.
Symmetry symmetry_named(const std::string& name);

inline bool is_symmetric_or_hermitian(Symmetry s) {
  return s == Symmetry::symmetric || s == Symmetry::hermitian;
}

}  // namespace splitlab
