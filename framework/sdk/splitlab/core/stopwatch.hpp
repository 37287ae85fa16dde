#pragma once

namespace splitlab {

/// Wall time on this thread, less the time spent under an Untimed.
class Stopwatch {
 public:
  Stopwatch();
  double seconds() const;

 private:
  double started_;
};

/// While one lives, this thread's stopwatches stand still and no work is counted: for assembly, verification
/// and recording, which are no part of a method's cost.
class Untimed {
 public:
  Untimed();
  ~Untimed();
  Untimed(const Untimed&) = delete;
  Untimed& operator=(const Untimed&) = delete;

  /// One lives on this thread, or on the main one for which it works.
  static bool is_in_force();
};

}  // namespace splitlab
