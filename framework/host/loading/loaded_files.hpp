#pragma once

#include <string>

#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

// Keeps track of the files of code that the worker has loaded, since a result is current only while they are
// unchanged.
namespace splitlab {

/// Returns the absolute paths of the shared libraries that this process has loaded and of the files given to
/// `note_loaded_file`, in the order in which they were first seen. The list only grows, so passing its former
/// length as `skipped` gives the new ones. It leaves out the C library and the tools that wrap it, which
/// belong to the machine as the kernel does.
Names loaded_files(std::size_t skipped = 0);

/// Adds a file of code that the dynamic loader does not see, such as an interpreter's module.
void note_loaded_file(const std::string& path);

/// Maps the path of each of those files to the stamp (base/file_stamp.hpp) that it had when it was loaded.
Values stamps_of_loaded_files();

/// Whether any other library that asks for this file's name would now get a library that is already loaded.
bool is_loaded_by_name(const std::string& path);

}  // namespace splitlab
