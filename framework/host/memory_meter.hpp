#pragma once

#include <cstdint>
#include <optional>

// Measures memory as Linux counts it for this process, in resident pages. So it sees what any library or
// interpreter takes, by whatever allocator, but it is exact only to a few megabytes, since a page may have
// two.
namespace splitlab {

/// Starts the measurement of a case.
void reset_peak_memory();
/// The most memory that was resident since then, or nothing if the system does not say.
std::optional<std::int64_t> peak_memory_bytes();

/// Measures the most memory that is taken during its lifetime beyond what was in use before, without the
/// pages of code. There is one at a time.
class MemoryMeter {
 public:
  MemoryMeter();
  ~MemoryMeter();
  MemoryMeter(const MemoryMeter&) = delete;
  MemoryMeter& operator=(const MemoryMeter&) = delete;

  std::optional<std::int64_t> bytes() const;

  /// While an object of this type exists, the memory taken is not measured. The host uses one for its own
  /// large computations, such as the direct solve that gives the exact solution.
  class Pause {
   public:
    Pause();
    ~Pause();
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;

   private:
    MemoryMeter* meter_;
    std::int64_t data_before_ = 0;
  };

 private:
  /// The resident data that are not the method's.
  std::int64_t base_ = 0;
  /// The measurement up to the last Pause.
  std::int64_t earlier_bytes_ = 0;
  bool is_valid_ = false;
};

}  // namespace splitlab
