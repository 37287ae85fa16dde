#pragma once

#include <map>

#include "readers/variables.hpp"

// Each format has two functions: `is_FORMAT` recognises it by the content, and `FORMAT_variables` lists the
// matrices and vectors in such a file. variables.cpp calls them in turn. NumPy's are in numpy.hpp. No
// format's code includes Armadillo.
namespace splitlab {

/// Compression by bzip2, xz or zstd. gzip is handled by base/unpacking.hpp.
bool is_compressed(std::string_view bytes);
Source decompressed(const Source& source);

/// Archives in the formats tar and zip, which include NumPy's and SciPy's .npz.
bool is_archive(std::string_view bytes);
Variables archive_variables(const Source& source);

/// One file in an archive. A large NumPy array in a zip file stays packed until its numbers are wanted.
struct Member {
  /// The whole content, or only its first bytes if `unpack` is set.
  Source source;
  /// Unpacks a member that is still packed, and returns its whole content.
  std::function<std::string_view()> unpack;
};

/// The files of an archive, by their paths.
using Members = std::map<std::string, Member>;

/// Lists the variables in all the members, and names them after their members.
Variables variables_of_members(const Members& members);

/// PETSc's binary files.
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

/// A plain table of numbers. Its variables are the readings that fit it, such as `triplets` and `dense`.
bool is_table(std::string_view text);
Variables table_variables(const Source& source);

/// The matrix or vector that hypre wrote in one file for each rank. The list is empty if the first file is
/// not hypre's.
Variables hypre_variables(const std::vector<Source>& parts);

}  // namespace splitlab
