#pragma once

#include "readers/variables.hpp"

// For each format, how its content shows it, and what a file of it offers. None of them sees Armadillo.
namespace splitlab {

/// bzip2, xz and zstd.
bool is_compressed(std::string_view bytes);
Source decompressed(const Source& source);

/// tar and zip, NumPy's and SciPy's .npz among them.
bool is_archive(std::string_view bytes);
Variables archive_variables(const Source& source);

bool is_petsc(std::string_view bytes);
Variables petsc_variables(const Source& source);

bool is_matlab(std::string_view bytes);
Variables matlab_variables(const Source& source);

bool is_matrix_market(std::string_view text);
Variables matrix_market_variables(const Source& source);

bool is_octave(std::string_view text);
Variables octave_variables(const Source& source);

bool is_harwell_boeing(std::string_view text);
Variables harwell_boeing_variables(const Source& source);

/// PETSc's ASCII and MATLAB views.
bool is_petsc_text(std::string_view text);
Variables petsc_text_variables(const Source& source);

/// Lines of numbers. The variables are the readings that fit them, such as `triplets` and `dense`.
bool is_table(std::string_view text);
Variables table_variables(const Source& source);

/// The matrix or vector that hypre wrote in one text for each rank. None if the first is not hypre's.
Variables hypre_variables(const std::vector<Source>& parts);

}  // namespace splitlab
