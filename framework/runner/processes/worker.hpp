#pragma once

#include <functional>
#include <list>
#include <optional>
#include <span>
#include <string>

#include <splitlab/core/stopwatch.hpp>

#include "experiment/run_options.hpp"
#include "protocol/messages.hpp"
#include "runner/processes/process.hpp"

namespace splitlab {

/// Runs tasks one after another in a worker process, and enforces the limits on time and memory. The process
/// is started when needed, and replaced after a crash, an error or an exceeded limit. A task that crashes or
/// exceeds a limit is answered by an Outcome with that status, whatever its kind. At the time limit, a run
/// that has reached its loop is first asked to stop, so that it can verify its last iterate. Call `ask` to
/// wait for one task. To keep several workers busy, call `start` on each, and then `wait_for_any` and
/// `answer` in turn.
class Worker {
 public:
  explicit Worker(const Limits& limits = {});

  /// Runs a task to its end. Throws Interrupted.
  Reply ask(const Task& task);

  /// Sends a task without waiting for it. Only tasks with the same `isolated` plugins share a process, since
  /// a library is never unloaded.
  void start(const Task& task, const Names& isolated = {});
  /// Ends the process that ran the last task, so that the next task does not reuse it.
  void end_process();
  bool is_busy() const { return busy_; }
  /// Returns the reply if the task is over. It never waits.
  std::optional<Reply> answer();
  /// Waits until a busy worker may have an answer, or it is time to check the limits. Throws Interrupted.
  static void wait_for_any(std::span<const Worker* const> workers);

 private:
  WorkerProcess& process() { return processes_.front(); }
  std::optional<Reply> received_answer();
  std::optional<Reply> exceeded_limit();
  std::optional<Reply> lost_race(double seconds_since_check);
  /// Completes the outcome of a worker that did not answer itself, with what is known of its run.
  Outcome with_progress(Outcome outcome);
  void begin_run();
  void finish_case(Outcome& outcome);
  Outcome memory_outcome(double bytes) const;

  double seconds_limit_;
  double bytes_limit_;
  /// The live processes, the most recently used first. The idle ones are kept because starting an interpreter
  /// or MPI takes long.
  std::list<WorkerProcess> processes_;
  std::string received_;
  std::string crash_place_;
  std::uint64_t task_number_ = 0;
  bool busy_ = false;
  bool has_reached_limit_ = false;
  /// The systems of a series that have ended in the current run.
  std::vector<SystemOutcome> systems_;
  /// The request's `seconds_to_beat`, and the method's time in the current run as far as samples show it.
  double seconds_to_beat_ = INFINITY, method_seconds_ = 0;
  Stopwatch since_run_started_, since_limits_checked_;
};

struct Assignment {
  Request request;
  /// The plugins that decide which process may serve the request, as for `Worker::start`.
  Names isolated;
};

/// Computes the requests `assignment(0)` to `assignment(count - 1)` on `jobs` workers. `done` is called as
/// each ends, before its worker goes on; once it returns false, no further request is started. `waiting` is
/// called many times a second. Returns how many requests were answered. Throws Interrupted.
std::size_t run_requests(std::size_t count, int jobs, const Limits& limits,
                         const std::function<Assignment(std::size_t)>& assignment,
                         const std::function<bool(std::size_t, Outcome)>& done,
                         const std::function<void()>& waiting);

}  // namespace splitlab
