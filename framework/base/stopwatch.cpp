// Each thread has a clock that stands still while an Untimed object exists on it. A Stopwatch reads that
// clock.
#include <splitlab/core/stopwatch.hpp>

#include <atomic>
#include <chrono>
#include <thread>

#include "base/pause_flag.hpp"

namespace splitlab {
namespace {

thread_local int open_pauses = 0;
thread_local double paused_at = 0;
thread_local double total_paused_seconds = 0;

const std::thread::id main_thread = std::this_thread::get_id();
std::atomic<bool> unshared_pause_flag = false;
std::atomic<bool>* main_thread_paused = &unshared_pause_flag;

double wall_clock() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double timed_clock() { return (open_pauses > 0 ? paused_at : wall_clock()) - total_paused_seconds; }

}  // namespace

Stopwatch::Stopwatch() : started_(timed_clock()) {}

double Stopwatch::seconds() const { return timed_clock() - started_; }

Untimed::Untimed() {
  if (open_pauses++ > 0) return;
  paused_at = wall_clock();
  if (std::this_thread::get_id() == main_thread) *main_thread_paused = true;
}

Untimed::~Untimed() {
  if (--open_pauses > 0) return;
  total_paused_seconds += wall_clock() - paused_at;
  if (std::this_thread::get_id() == main_thread) *main_thread_paused = false;
}

bool Untimed::is_in_force() { return open_pauses > 0 || *main_thread_paused; }

void share_pause_flag(std::atomic<bool>& flag) { main_thread_paused = &flag; }

}  // namespace splitlab
