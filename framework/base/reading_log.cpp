#include "base/reading_log.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

namespace splitlab {
namespace {

/// The log needs a lock because nested components may read files on several threads.
std::mutex log_mutex;
ReadingLog current_log;

void add_line_once(Names& lines, const std::string& line) {
  const std::scoped_lock lock(log_mutex);
  if (std::ranges::count(lines, line) == 0) lines.push_back(line);
}

}  // namespace

void log_file_hash(const std::string& file, const std::string& hash) {
  const std::scoped_lock lock(log_mutex);
  Value& noted = current_log.hashes.try_emplace(file, hash).first->second;
  if (noted != Value(hash)) noted = std::string();
}

void log_summary(const std::string& line) { add_line_once(current_log.summaries, line); }

void log_warning(const std::string& message) { add_line_once(current_log.warnings, message); }

ReadingLog take_reading_log() {
  const std::scoped_lock lock(log_mutex);
  return std::exchange(current_log, {});
}

}  // namespace splitlab
