#pragma once

#include <set>

#include "experiment/document.hpp"

// Finds the files that an experiment names, as far as that is possible without loading the plugins that
// declare its parameters. Paths are relative to the experiment file, as it writes them.
namespace splitlab {

/// Returns the files that match the shell pattern or patterns of `{ glob = ... }`, sorted. Like the pattern,
/// their paths are relative to the experiment file. A file that cannot be opened is left out with a warning.
/// Throws if a pattern matches nothing, or no file is left.
Names glob_matches(const Node& table, Names& warnings);

/// Returns the files that the experiment's globs match now, sorted.
Names globbed_files(const Document& document);

/// A path with placeholders, and the key that it is given for: see partner_files.hpp.
struct QuotingPath {
  std::string key;
  std::string path;

  auto operator<=>(const QuotingPath&) const = default;
};

std::set<QuotingPath> quoting_paths(const Document& document);

/// Returns every existing file that a glob matches, or whose path appears as text in a problem, a method or
/// the start, and the partners of those files.
Names files_named_in(const Document& document);

}  // namespace splitlab
