#pragma once

#include <map>

#include "readers/variables.hpp"

namespace splitlab {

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

}  // namespace splitlab
