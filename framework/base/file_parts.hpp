#pragma once

#include <string>

#include <splitlab/core/names.hpp>

namespace splitlab {

/// The files that are read when a user names `file`. That is the file alone, unless it is NAME.00000 of a
/// matrix or vector that hypre wrote in one file for each process: then NAME.00001 and the rest follow.
Names parts_of(const std::string& file);

}  // namespace splitlab
