#pragma once

#include <splitlab/core/names.hpp>

#include "readers/triplets.hpp"

// Matrices of which a file holds only one triangle.
namespace splitlab {

/// Adds the other triangle, as `symmetry` says, which is symmetric or Hermitian. Throws InputError if the
/// matrix is not square, if both triangles hold nonzeros, or if a Hermitian diagonal is not real.
void mirror_triangle(Triplets& triplets, Symmetry symmetry);

/// Applies what the user says of the matrix, which may be nothing, to what the file says. Throws InputError
/// if the two disagree. If neither says anything and one triangle is empty, it adds a warning.
void settle_symmetry(Triplets& triplets, Symmetry asked, Names& warnings);

/// For a file that is not the problem's matrix, whose symmetry the user therefore cannot give. Throws
/// InputError if it is a triangle that must not be read without a stated symmetry.
void require_whole_matrix(const Triplets& triplets);

std::string_view name_of(Symmetry symmetry);

}  // namespace splitlab
