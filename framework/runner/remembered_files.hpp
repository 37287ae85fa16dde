#pragma once

#include <string>

// A command hashes each input and each file of code once, and its case ids and fingerprints rest on those
// hashes. These functions tell whether a file has kept that content. Stamps are those of base/file_stamp.hpp.
namespace splitlab {

/// The hash that the file had when it was first asked for. Throws InputError if it cannot be read.
const std::string& remembered_hash(const std::string& file);

/// The same for a matrix or vector file, together with its other parts if it has any.
std::string remembered_input_hash(const std::string& file);

/// Whether the file has the remembered content now. It is hashed again only if it has been written to.
bool is_unchanged(const std::string& file);

/// Whether the file is known to have had the remembered content while it bore this stamp.
bool was_unchanged_at(const std::string& file, const std::string& stamp);

}  // namespace splitlab
