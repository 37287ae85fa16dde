#include "runner/processes/worker.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <deque>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "protocol/series_summary.hpp"
#include "runner/console.hpp"
#include "runner/machine.hpp"
#include "runner/plugins/python_plugins.hpp"
#include "runner/processes/interrupt.hpp"
#include "runner/processes/shell.hpp"

namespace splitlab {
namespace {

constexpr double megabyte = 1 << 20;
/// How often the limits are checked. A process can fill about 20 MB in this time.
constexpr int check_interval_ms = 10;
/// How long a run that must stop may take to finish its step, before it is killed.
constexpr double grace_seconds = 0.5;

double memory_limit_bytes(const Limits& limits) {
  constexpr double default_share = 0.95;
  return limits.memory_mb > 0 ? limits.memory_mb * megabyte : default_share * available_memory_bytes();
}

struct Backtrace {
  /// A line for each call, from the innermost one out to the worker's own code.
  std::string text;
  /// The "FILE:LINE" of the innermost call that is not in a library's header; empty if none is known.
  std::string place;
};

/// Returns pairs of lines, a function's name and its "FILE:LINE", for the call at `frame` and for each
/// function that it was inlined into.
Names source_of(const CrashSite::Frame& frame) {
  const std::string command =
      shell_line({"addr2line", "-Cfi", "-e", frame.file.data(), fmt::format("{:#x}", frame.offset)}) +
      " 2>/dev/null";
  const Names lines = run_in_shell(command).lines;
  return lines.size() >= 2 ? lines : Names{"??", "??"};
}

/// Turns the addresses of a crash into functions and lines, by binutils' addr2line. Without that program, or
/// without debugging information, only the libraries are named.
Backtrace backtrace_of(const CrashSite& site) {
  constexpr std::size_t longest_function = 100;
  Backtrace trace;
  for (const CrashSite::Frame& frame : site.frames) {
    const std::string library = std::filesystem::path(frame.file.data()).filename();
    if (library.empty()) continue;
    if (library == worker_path().filename() && !trace.place.empty()) break;
    const Names source = source_of(frame);
    for (std::size_t k = 0; k + 1 < source.size(); k += 2) {
      const std::string line = source[k + 1].substr(0, source[k + 1].find(" (discriminator"));
      const bool is_known = !line.starts_with("??") && !line.ends_with('?');
      trace.text +=
          fmt::format("  {}  {}\n", is_known ? line : fmt::format("{}+{:#x}", library, frame.offset),
                      source[k].substr(0, longest_function));
      const bool is_library = line.find("/include/") != line.npos ||
                              line.find("/sdk/splitlab/") != line.npos || library.starts_with("libc.");
      if (is_known && !is_library && trace.place.empty()) trace.place = line;
    }
  }
  return trace;
}

std::string crash_message(int status) {
  if (!WIFSIGNALED(status))
    return fmt::format("the worker exited with code {} before it had answered", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return fmt::format("the worker died of signal {} ({}){}", signal, strsignal(signal),
                     signal == SIGKILL ? "; the system may have run out of memory" : "");
}

}  // namespace

Worker::Worker(const Limits& limits)
    : seconds_limit_(limits.seconds), bytes_limit_(memory_limit_bytes(limits)) {}

Reply Worker::ask(const Task& task) {
  start(task);
  const Worker* const self = this;
  while (true) {
    wait_for_any({&self, 1});
    if (auto reply = answer()) return std::move(*reply);
  }
}

void Worker::start(const Task& task, const Names& isolated) {
  constexpr std::size_t most_processes = 8;
  const std::string program = worker_for(task);
  const auto kept = std::ranges::find_if(
      processes_, [&](const auto& one) { return one.program == program && one.isolated == isolated; });
  if (kept != processes_.end() && !kept->has_ended()) {
    processes_.splice(processes_.begin(), processes_, kept);
  } else {
    if (kept != processes_.end()) processes_.erase(kept);
    if (processes_.size() == most_processes) processes_.pop_back();
    processes_.emplace_front(program, isolated);
  }
  received_.clear();
  process().live_state().forget_steps();
  process().live_state().system_count = 0;
  const auto* request = std::get_if<Request>(&task);
  seconds_to_beat_ = request != nullptr ? request->seconds_to_beat : INFINITY;
  begin_run();
  process().send(encode(++task_number_, task));
  busy_ = true;
  has_reached_limit_ = false;
  since_limits_checked_ = {};
}

void Worker::begin_run() {
  process().live_state().expired_limit = 0;
  since_run_started_ = {};
  method_seconds_ = 0;
  systems_.clear();
}

void Worker::end_process() {
  if (!processes_.empty()) processes_.pop_front();
}

void Worker::wait_for_any(std::span<const Worker* const> workers) {
  std::vector<pollfd> sockets;
  for (const Worker* worker : workers) {
    if (worker->busy_) sockets.push_back({.fd = worker->processes_.front().socket(), .events = POLLIN});
  }
  poll(sockets.data(), sockets.size(), check_interval_ms);
  throw_if_interrupted();
}

std::optional<Reply> Worker::answer() {
  std::optional<Reply> reply = received_answer();
  if (!reply) reply = exceeded_limit();
  if (!reply) return std::nullopt;
  busy_ = false;
  if (auto* outcome = std::get_if<Outcome>(&*reply)) finish_case(*outcome);
  return reply;
}

std::optional<Reply> Worker::received_answer() {
  // A process that a plugin started can hold the socket open after the worker has died.
  const bool ended = process().has_ended();
  const bool open = process().receive(received_);
  try {
    while (auto numbered = take_reply(received_)) {
      if (numbered->number != task_number_)
        throw std::runtime_error("the worker sent the reply to another case");
      Reply& reply = numbered->message;
      if (const auto* site = std::get_if<CrashSite>(&reply)) {
        const Backtrace trace = backtrace_of(*site);
        say("splitlab: the worker crashed in these calls, innermost first:\n" + trace.text +
            "to debug the case: gdb --args splitlab solve --single-process ...");
        crash_place_ = trace.place;
        since_run_started_ = {};
      } else if (auto* system = std::get_if<SystemOutcome>(&reply)) {
        systems_.push_back(std::move(*system));
      } else if (std::holds_alternative<Heartbeat>(reply)) {
        begin_run();
      } else {
        return std::move(reply);
      }
    }
  } catch (const std::exception& error) {
    return Outcome{.status = Status::crashed, .message = error.what()};
  }
  if (open && !ended) return std::nullopt;
  Outcome crash{.status = Status::crashed, .message = crash_message(process().end())};
  if (!crash_place_.empty()) crash.message += " at " + std::exchange(crash_place_, "");
  return with_progress(crash);
}

std::optional<Reply> Worker::exceeded_limit() {
  const double interval = since_limits_checked_.seconds();
  if (1000 * interval < 0.5 * check_interval_ms) return std::nullopt;
  since_limits_checked_ = {};
  if (const double bytes = process().resident_bytes(); bytes > bytes_limit_)
    return with_progress(memory_outcome(bytes));
  const double overrun = since_run_started_.seconds() - seconds_limit_;
  if (seconds_limit_ == 0 || overrun <= 0) return lost_race(interval);
  LiveState& live = process().live_state();
  live.expired_limit = seconds_limit_;
  has_reached_limit_ = true;
  if (live.steps >= 0 && overrun < grace_seconds) return std::nullopt;
  return with_progress({.status = Status::timeout,
                        .message = fmt::format("stopped at the time limit of {} s", seconds_limit_)});
}

std::optional<Reply> Worker::lost_race(double seconds_since_check) {
  const LiveState& live = process().live_state();
  if (live.is_method_running && !live.is_clock_paused) method_seconds_ += seconds_since_check;
  constexpr double two_samples = 2 * check_interval_ms / 1000.0;
  // In its loop a run stops by itself. In its set-up it cannot, and is given only the error of the samples.
  const double slack = live.steps >= 0 ? grace_seconds : two_samples;
  if (method_seconds_ <= seconds_to_beat_ + slack) return std::nullopt;
  return with_progress({.status = Status::timeout, .message = "the trial ran out of time"});
}

Outcome Worker::with_progress(Outcome outcome) {
  const LiveState& live = process().live_state();
  if (const std::int64_t steps = live.steps; outcome.status == Status::timeout && steps >= 0) {
    outcome.iterations = steps;
    if (const double residual = live.residual; std::isfinite(residual)) {
      outcome.residual = residual;
      outcome.message += ", within a step; the residual is the last that was reported, and is not verified";
    }
  }
  const auto count = static_cast<std::size_t>(live.system_count);
  if (count == 0) return outcome;
  outcome.systems = std::move(systems_);
  outcome.metrics["systems"] = static_cast<double>(count);
  if (outcome.systems.size() >= count) return outcome;
  outcome.systems.push_back({outcome.status, outcome.message, outcome.iterations, outcome.residual});
  summarise_series(outcome, count);
  return outcome;
}

Outcome Worker::memory_outcome(double bytes) const {
  return {.status = Status::out_of_memory,
          .message = fmt::format("took more than the memory limit of {:.0f} MB", bytes_limit_ / megabyte),
          .peak_memory_bytes = static_cast<std::int64_t>(bytes)};
}

void Worker::finish_case(Outcome& outcome) {
  outcome.has_lost_race =
      outcome.status == Status::timeout && std::isfinite(seconds_to_beat_) && !has_reached_limit_;
  const auto peak = static_cast<double>(outcome.peak_memory_bytes.value_or(0));
  // The parent samples the worker's memory only now and then. So the peak that the worker reports is held to
  // the limit too, or the status would depend on when the samples fell.
  if (peak > bytes_limit_ && !is_accident(outcome.status)) outcome = memory_outcome(peak);
  // The process is replaced if its heap may be damaged, or if it may hold on to much memory. Either would
  // affect the next case.
  constexpr double largest_reused = 256 * megabyte;
  if (is_accident(outcome.status) || peak > std::min(largest_reused, bytes_limit_ / 2)) end_process();
}

std::size_t run_requests(std::size_t count, int jobs, const Limits& limits,
                         const std::function<Assignment(std::size_t)>& assignment,
                         const std::function<bool(std::size_t, Outcome)>& done,
                         const std::function<void()>& waiting) {
  std::deque<Worker> workers;
  std::vector<const Worker*> watched;
  while (workers.size() < std::min(count, static_cast<std::size_t>(jobs)))
    watched.push_back(&workers.emplace_back(limits));
  std::vector<std::size_t> assigned(workers.size());
  for (std::size_t started = 0, ended = 0; ended < count;) {
    for (std::size_t i = 0; i < workers.size() && started < count; ++i) {
      if (workers[i].is_busy()) continue;
      assigned[i] = started++;
      const auto [request, isolated] = assignment(assigned[i]);
      workers[i].start(request, isolated);
    }
    waiting();
    Worker::wait_for_any(watched);
    for (std::size_t i = 0; i < workers.size(); ++i) {
      auto reply = workers[i].is_busy() ? workers[i].answer() : std::nullopt;
      if (!reply) continue;
      ++ended;
      if (!done(assigned[i], std::get<Outcome>(std::move(*reply)))) count = started;
    }
  }
  return count;
}

}  // namespace splitlab
