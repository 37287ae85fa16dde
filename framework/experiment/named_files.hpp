#pragma once

#include "experiment/document.hpp"

// The files that an experiment names, as far as they can be told without loading the plugins that declare its
// parameters. Paths are relative to the experiment file, as it writes them.
namespace splitlab {

/// The files that its globs match now, sorted.
Names globbed_files(const Document& document);

/// Every existing file that a glob matches, or that some text in a problem, a method or the start spells.
Names files_named_in(const Document& document);

}  // namespace splitlab
