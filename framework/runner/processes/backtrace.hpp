#pragma once

#include <string>

#include "protocol/messages.hpp"

namespace splitlab {

struct Backtrace {
  /// A line for each call up to the host's, innermost first.
  std::string text;
  /// "FILE:LINE" of the innermost call that is not in a library's header; empty if none is known.
  std::string place;
};

/// Names functions and lines by binutils' addr2line. Without it, or without debugging information, only
/// libraries.
Backtrace backtrace_of(const CrashSite& site);

}  // namespace splitlab
