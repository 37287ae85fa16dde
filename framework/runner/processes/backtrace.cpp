#include "runner/processes/backtrace.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "runner/machine.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab {
namespace {

/// Returns pairs of lines, a function's name and its "FILE:LINE", for the call at `frame` and for each
/// function that it was inlined into.
Names source_of(const CrashSite::Frame& frame) {
  const std::string command =
      shell_line({"addr2line", "-Cfi", "-e", frame.file.data(), fmt::format("{:#x}", frame.offset)}) +
      " 2>/dev/null";
  const Names lines = run_in_shell(command).lines;
  return lines.size() >= 2 ? lines : Names{"??", "??"};
}

}  // namespace

Backtrace backtrace_of(const CrashSite& site) {
  constexpr std::size_t longest_function = 100;
  Backtrace trace;
  for (const CrashSite::Frame& frame : site.frames) {
    const std::string library = std::filesystem::path(frame.file.data()).filename();
    if (library.empty()) continue;
    if (library == worker_path().filename() && !trace.place.empty()) break;
    const Names source = source_of(frame);
    for (std::size_t k = 0; k + 1 < source.size(); k += 2) {
      const std::string line = source[k + 1].substr(0, source[k + 1].find(" (discriminator"));
      const bool is_known = !line.starts_with("??") && !line.ends_with('?');
      trace.text +=
          fmt::format("  {}  {}\n", is_known ? line : fmt::format("{}+{:#x}", library, frame.offset),
                      source[k].substr(0, longest_function));
      const bool is_library = line.find("/include/") != line.npos ||
                              line.find("/sdk/splitlab/") != line.npos || library.starts_with("libc.");
      if (is_known && !is_library && trace.place.empty()) trace.place = line;
    }
  }
  return trace;
}

}  // namespace splitlab
