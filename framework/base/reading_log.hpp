#pragma once

#include <string>

#include <splitlab/core/names.hpp>
#include <splitlab/core/value.hpp>

// The readers of matrix files note here what they read for the current case, whichever component asked them.
// The worker sends the notes with the result. A file that is read again, as in each repetition, is noted
// once.
namespace splitlab {

struct ReadingLog {
  /// Maps each file's path to the hash of the bytes that were read, or to "" if two readings differed.
  Values hashes;
  /// A line for each matrix or vector: its file, format, size and entries.
  Names summaries;
  Names warnings;
};

void log_file_hash(const std::string& file, const std::string& hash);
void log_summary(const std::string& line);
void log_warning(const std::string& message);

/// Returns the notes made since the last call, and clears the log.
ReadingLog take_reading_log();

}  // namespace splitlab
