#include "runner/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "base/utf8.hpp"

namespace splitlab {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";
bool bar_on_screen = false;

/// Erases the progress bar and writes the text. A failure to write is ignored, since it is no reason to stop
/// computing.
void write_message(std::string_view text) {
  const std::string whole = std::string(bar_on_screen ? erase_line : "") + std::string(text);
  std::fwrite(whole.data(), 1, whole.size(), stderr);
  bar_on_screen = false;
}

bool is_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
  constexpr std::size_t default_width = 80;
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : default_width;
}

std::string clock_text(double seconds) {
  const auto whole = static_cast<long>(seconds);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

void say(std::string_view line) { write_message(fmt::format("{}\n", line)); }

void warn(std::string_view message) { say(fmt::format("splitlab: warning: {}", message)); }

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

ProgressBar::ProgressBar(std::string name, std::size_t total, bool quiet)
    : name_(std::move(name)), total_(total), shown_(!quiet && total > 0 && is_terminal()) {}

ProgressBar::~ProgressBar() { write_message(""); }

void ProgressBar::update(std::size_t done) {
  if (!shown_ || (bar_on_screen && since_drawn_.seconds() < 0.1)) return;
  since_drawn_ = {};
  done = std::min(done, total_);
  constexpr std::size_t width = 24;
  const double elapsed = since_start_.seconds();
  std::string line = fmt::format("[{:<{}}] {}/{}  {}", std::string(width * done / total_, '#'), width, done,
                                 total_, clock_text(elapsed));
  if (done > 0) {
    line += fmt::format(", {} left",
                        clock_text(elapsed * static_cast<double>(total_ - done) / static_cast<double>(done)));
  }
  // The line is cut to the terminal's width, because a line that wraps cannot be erased.
  const std::size_t columns = terminal_width() - 1;
  write_message(line.size() + 2 + utf8_width(name_) <= columns ? line + "  " + name_
                                                               : line.substr(0, columns));
  bar_on_screen = true;
}

std::string aligned_columns(const std::vector<Names>& rows, const std::string& indent) {
  // One very long value must not widen every row.
  constexpr std::size_t widest = 200, gap = 2;
  std::vector<std::size_t> widths;
  for (const Names& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], std::min(utf8_width(row[i]), widest));
  }
  std::string text;
  for (const Names& row : rows) {
    std::string line = indent;
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += row[i];
      line.append(widths[i] - std::min(widths[i], utf8_width(row[i])) + gap, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace splitlab
