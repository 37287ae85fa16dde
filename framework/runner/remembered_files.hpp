#pragma once

#include <splitlab/core/names.hpp>

// A command hashes each input and each file of code once, and its case ids and fingerprints rest on those
// hashes. These functions tell whether a file has kept that content. Stamps are those of base/file_stamp.hpp.
namespace splitlab {

/// Returns the hash that the file had at the first call. Throws InputError if it cannot be read.
const std::string& remembered_hash(const std::string& file);

/// One hash for all the parts of a matrix or vector file, as `parts_of` lists them.
std::string remembered_input_hash(Names parts);

/// Whether the file has the remembered content now. It is hashed again only if it has been written to.
bool is_unchanged(const std::string& file);

/// Whether the file is known to have had the remembered content while it had this stamp.
bool was_unchanged_at(const std::string& file, const std::string& stamp);

}  // namespace splitlab
