#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

namespace splitlab {

/// Replaces this process by a worker that runs one encoded request, with no limits, and prints how it ended.
[[noreturn]] void become_worker(const std::string& program, std::string_view task);

/// A spawned splitlab-worker and the socket to it. Destroying it ends the process, with those that it
/// started.
class WorkerProcess {
 public:
  /// Throws InputError if the worker cannot be started.
  explicit WorkerProcess(const std::string& program);
  ~WorkerProcess();
  WorkerProcess(const WorkerProcess&) = delete;
  WorkerProcess& operator=(const WorkerProcess&) = delete;

  int socket() const { return socket_; }
  /// A worker that has died takes nothing; `receive` reports it.
  void send(std::string_view bytes) const;
  /// Appends what has arrived, without waiting. False once the worker has closed its end.
  bool receive(std::string& bytes) const;

  double resident_bytes() const;
  bool has_ended();
  /// Kills it if it still runs. Returns the status, as `waitpid` gives it.
  int end();

 private:
  pid_t id_ = 0;
  int socket_ = -1;
  std::optional<int> status_;
};

}  // namespace splitlab
