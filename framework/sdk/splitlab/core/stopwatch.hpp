#pragma once

namespace splitlab {

/// Measures wall time on this thread since its construction, less the time during which an Untimed existed.
class Stopwatch {
 public:
  Stopwatch();
  double seconds() const;

 private:
  double started_;
};

/// While an Untimed object exists, this thread's stopwatches stand still and no work is counted. Use one for
/// assembly, verification and recording, which are no part of a method's cost.
class Untimed {
 public:
  Untimed();
  ~Untimed();
  Untimed(const Untimed&) = delete;
  Untimed& operator=(const Untimed&) = delete;

  /// True if an Untimed exists on this thread, or on the main thread for which this one works.
  static bool is_in_force();
};

}  // namespace splitlab
