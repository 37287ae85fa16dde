#pragma once

#include <map>

#include "readers/variables.hpp"

namespace splitlab {

/// A file in an archive. A large NumPy array in a zip file stays packed until its numbers are wanted.
struct Member {
  /// All of it, or only its start if `unpack` is set.
  Source source;
  /// Gives all of it.
  std::function<std::string_view()> unpack;
};

/// An archive's files by their paths.
using Members = std::map<std::string, Member>;

/// What all the members offer, named after them.
Variables variables_of_members(const Members& members);

}  // namespace splitlab
