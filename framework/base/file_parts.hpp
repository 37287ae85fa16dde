#pragma once

#include <string>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// Lists the files that are read when a user names `file`. That is usually the file alone. But hypre writes a
/// matrix or vector in one file for each process, and naming NAME.00000 then reads NAME.00001 and the rest
/// too.
Names parts_of(const std::string& file);

}  // namespace splitlab
