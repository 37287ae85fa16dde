#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <splitlab/core/stopwatch.hpp>

// Messages and progress, all on standard error.
namespace splitlab {

/// Prints a line, above the progress bar if there is one.
void say(std::string_view line);
void warn(std::string_view message);

/// "1 case", "2 cases"
std::string counted(std::size_t count, std::string_view noun);

/// A bar with the time left. Only a terminal shows it.
class ProgressBar {
 public:
  ProgressBar(std::string name, std::size_t total, bool quiet);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  bool is_shown() const { return shown_; }
  /// Cheap enough to call at any rate.
  void update(std::size_t done);

 private:
  std::string name_;
  std::size_t total_;
  bool shown_;
  Stopwatch since_start_, since_drawn_;
};

}  // namespace splitlab
