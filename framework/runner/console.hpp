#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <splitlab/core/names.hpp>
#include <splitlab/core/stopwatch.hpp>

// Formats text for the terminal, and prints messages and progress on standard error.
namespace splitlab {

/// Prints a line, above the progress bar if there is one.
void say(std::string_view line);
void warn(std::string_view message);

/// Returns a count with its noun, as in "1 case" and "2 cases".
std::string counted(std::size_t count, std::string_view noun);

/// Formats the rows as lines of text, in left-aligned columns.
std::string aligned_columns(const std::vector<Names>& rows, const std::string& indent = "");

/// A progress bar with an estimate of the time left. It is shown only on a terminal.
class ProgressBar {
 public:
  ProgressBar(std::string name, std::size_t total, bool quiet);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  bool is_shown() const { return shown_; }
  /// Redraws the bar at most ten times a second, so it may be called at any rate.
  void update(std::size_t done);

 private:
  std::string name_;
  std::size_t total_;
  bool shown_;
  Stopwatch since_start_, since_drawn_;
};

}  // namespace splitlab
