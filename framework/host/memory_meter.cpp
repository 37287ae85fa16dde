#include "host/memory_meter.hpp"

#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <utility>

namespace splitlab {
namespace {

struct MemoryUse {
  /// The most that was resident since the kernel's mark was last reset; 0 if it is unknown.
  std::int64_t peak = 0;
  std::int64_t resident = 0;
  /// The part of `resident` that maps files, which is mostly code.
  std::int64_t files = 0;

  std::int64_t data() const { return resident - files; }
};

MemoryUse memory_use() {
  MemoryUse use;
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    const auto bytes = [&] { return 1024 * std::stoll(line.substr(line.find(':') + 1)); };
    if (line.starts_with("VmHWM:")) use.peak = bytes();
    if (line.starts_with("VmRSS:")) use.resident = bytes();
    if (line.starts_with("RssFile:")) use.files = bytes();
  }
  return use;
}

/// The case's peak before the kernel's mark was last reset.
std::int64_t earlier_peak = 0;
MemoryMeter* current_meter = nullptr;

/// Writing 5 to this file makes Linux measure the peak anew. Returns false if it refuses.
bool reset_kernel_mark() {
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
}

/// Begins a new stretch of measurement within a case. Freed memory first goes back to the system, since a
/// method could otherwise reuse it unseen.
bool begin_stretch() {
  earlier_peak = std::max(earlier_peak, memory_use().peak);
  malloc_trim(0);
  return reset_kernel_mark();
}

}  // namespace

void reset_peak_memory() {
  earlier_peak = 0;
  reset_kernel_mark();
}

std::optional<std::int64_t> peak_memory_bytes() {
  const std::int64_t peak = std::max(earlier_peak, memory_use().peak);
  return peak > 0 ? std::optional(peak) : std::nullopt;
}

MemoryMeter::MemoryMeter() : is_valid_(begin_stretch()) {
  base_ = memory_use().data();
  current_meter = this;
}

MemoryMeter::~MemoryMeter() { current_meter = nullptr; }

std::optional<std::int64_t> MemoryMeter::bytes() const {
  const MemoryUse use = memory_use();
  if (!is_valid_ || use.peak == 0) return std::nullopt;
  return std::max(earlier_bytes_, use.peak - use.files - base_);
}

MemoryMeter::Pause::Pause() : meter_(std::exchange(current_meter, nullptr)) {
  if (meter_ == nullptr) return;
  meter_->earlier_bytes_ = meter_->bytes().value_or(0);
  malloc_trim(0);
  data_before_ = memory_use().data();
}

MemoryMeter::Pause::~Pause() {
  if (meter_ == nullptr) return;
  begin_stretch();
  meter_->base_ += memory_use().data() - data_before_;
  current_meter = meter_;
}

}  // namespace splitlab
