#pragma once

#include <string>

#include "protocol/messages.hpp"

namespace splitlab {

struct Backtrace {
  /// A line for each call, from the innermost one out to the worker's own code.
  std::string text;
  /// The "FILE:LINE" of the innermost call that is not in a library's header; empty if none is known.
  std::string place;
};

/// Turns the addresses of a crash into functions and lines, by binutils' addr2line. Without that program, or
/// without debugging information, only the libraries are named.
Backtrace backtrace_of(const CrashSite& site);

}  // namespace splitlab
