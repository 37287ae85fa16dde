#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>

#include <splitlab/core/names.hpp>
#include "protocol/live_state.hpp"

namespace splitlab {

/// Replaces this process by a worker that runs one encoded request, with no limits, and prints how it ended.
[[noreturn]] void become_worker(const std::string& program, std::string_view task);

/// A running splitlab-worker and the socket to it. Destroying this object ends the process, and those that it
/// started.
class WorkerProcess {
 public:
  /// Throws InputError if the worker cannot be started.
  WorkerProcess(std::string path, Names plugins);
  ~WorkerProcess();
  WorkerProcess(const WorkerProcess&) = delete;
  WorkerProcess& operator=(const WorkerProcess&) = delete;

  int socket() const { return socket_; }
  /// Sends bytes to the worker. If it has died they are dropped, and `receive` reports the death.
  void send(std::string_view bytes) const;
  /// Appends what has arrived to `bytes`, without waiting. Returns false once the worker has closed its end.
  bool receive(std::string& bytes) const;

  /// The progress of the worker's run. It stays readable after the worker has ended.
  LiveState& live_state() const { return *live_state_; }
  double resident_bytes() const;
  bool has_ended();
  /// Kills the worker if it still runs. Returns its exit status, as `waitpid` gives it.
  int end();

  /// The program that was started, and the isolated plugins that this process serves (see `Worker::start`).
  const std::string program;
  const Names isolated;

 private:
  pid_t id_ = 0;
  int socket_ = -1;
  std::shared_ptr<LiveState> live_state_;
  std::optional<int> status_;
};

}  // namespace splitlab
