// The program splitlab-worker. It loads plugins and computes, so that a plugin's crash never reaches the
// `splitlab` program. It answers one task after another, as protocol/messages.hpp describes.
#include <fcntl.h>
#include <fmt/core.h>
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "base/file_stamp.hpp"
#include "base/pause_flag.hpp"
#include "host/check/check_component.hpp"
#include "host/loading/loaded_files.hpp"
#include "host/loading/loader.hpp"
#include "host/memory_meter.hpp"
#include "host/run_case.hpp"
#include "host/shared_progress.hpp"
#include "readers/readers.hpp"
#include "worker/crash.hpp"

extern "C" char* openblas_get_config();

namespace splitlab {
namespace {

const pid_t own_process = getpid();

void send_reply(std::uint64_t task_number, const Reply& reply) {
  // If a plugin has forked, its child may return into the worker's code. Only the worker itself may answer.
  if (getpid() != own_process) _exit(0);
  const std::string bytes = encode(task_number, reply);
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = send(worker_socket, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) _exit(1);
    if (sent > 0) rest.remove_prefix(sent);
  }
}

/// Waits for the next task. Returns nothing once the parent has closed the socket.
std::optional<Numbered<Task>> receive_task(std::string& received) {
  std::array<char, 16384> buffer{};
  while (true) {
    if (auto task = take_task(received)) return task;
    const ssize_t count = read(worker_socket, buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return std::nullopt;
    if (count > 0) received.append(buffer.data(), count);
  }
}

/// Makes runs record their progress in the memory that the parent has provided, if it could.
void share_live_state() {
  void* memory =
      mmap(nullptr, sizeof(LiveState), PROT_READ | PROT_WRITE, MAP_SHARED, live_state_descriptor, 0);
  close(live_state_descriptor);
  if (memory == MAP_FAILED) return;
  live_state() = static_cast<LiveState*>(memory);
  share_pause_flag(live_state()->is_clock_paused);
}

/// Carries out each kind of task, and returns the reply.
struct TaskHandler {
  Names own_libraries = loaded_files();
  std::string own_file = std::filesystem::read_symlink("/proc/self/exe");
  std::string own_stamp = stamp_of(own_file);
  std::uint64_t task_number = 0;

  Reply operator()(const Request& request) const {
    reset_peak_memory();
    const auto heartbeat = [this] {
      live_state()->expired_limit = 0;
      send_reply(task_number, Heartbeat{});
    };
    Outcome outcome = run_case(
        request, {heartbeat, [this](const SystemOutcome& system) { send_reply(task_number, system); }});
    outcome.peak_memory_bytes = peak_memory_bytes();
    outcome.loaded_files = loaded_files(own_libraries.size());
    outcome.code_stamps = stamps_of_loaded_files();
    outcome.code_stamps[own_file] = own_stamp;
    // Freed memory goes back to the system, or it would count towards the next case's peak.
    malloc_trim(0);
    return outcome;
  }
  Reply operator()(const InspectTask& task) const { return inspect_library(task.library); }
  Reply operator()(const SurveyTask& task) const { return survey_problem(task); }
  Reply operator()(const ExportTask& task) const { return export_problem(task); }
  Reply operator()(const CheckTask& task) const { return check_component(task); }
  Reply operator()(const BuildTask& task) const {
    if (task.with_readers) readers();
    return BuildReport{SPLITLAB_COMPILER, SPLITLAB_FLAGS, openblas_get_config(), loaded_files()};
  }
};

/// Runs the one case of `solve --single-process` and prints how it ended. That is for a debugger, which would
/// not follow the parent into a worker.
int run_alone() {
  std::string received;
  const auto request = std::get<Request>(receive_task(received).value().message);
  const Outcome outcome = run_case(request);
  for (const auto& warning : outcome.warnings) fmt::print(stderr, "splitlab: warning: {}\n", warning);
  fmt::print("{} after {} iterations{}{}\n", name_of(outcome.status), outcome.iterations.value_or(0),
             outcome.message.empty() ? "" : ": ", outcome.message);
  if (outcome.bad_input) return 2;
  return outcome.status == Status::converged ? 0 : 1;
}

/// Makes sure that the processes which plugins start neither outlive the worker nor speak for it. The parent
/// has made the worker the leader of a process group.
void contain_child_processes() {
  // The parent's death raises a signal that no library uses, and the handler ends the whole group.
  const int parent_died = SIGRTMIN + 7;
  std::signal(parent_died, [](int) { kill(getpgrp() == own_process ? 0 : getpid(), SIGKILL); });
  prctl(PR_SET_PDEATHSIG, parent_died);
  // A daemon stays among the worker's descendants, where the parent looks for it.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  // A group that is not the terminal's foreground group could be stopped for printing.
  std::signal(SIGTTOU, SIG_IGN);
  pthread_atfork(nullptr, nullptr, [] {
    if (getppid() == own_process) close(worker_socket);
  });
}

/// Answers tasks until the parent closes the socket, and returns the exit code. `parent` is its process id.
int serve(const char* parent) {
  if (parent == no_parent) return run_alone();
  share_live_state();
  install_crash_handler();
  contain_child_processes();
  // The parent may have died before the signal for its death was requested.
  if (std::to_string(getppid()) != parent) return 1;
  // Ctrl-C is the parent's to handle: a worker that died of it would be stored as a crash.
  std::signal(SIGINT, SIG_IGN);
  TaskHandler handler;
  std::string received;
  while (const auto task = receive_task(received)) {
    handler.task_number = task->number;
    set_task_for_crash_reports(task->number);
    const Reply reply = std::visit(handler, task->message);
    std::fflush(stdout);
    send_reply(task->number, reply);
  }
  return 0;
}

}  // namespace
}  // namespace splitlab

int main(int argc, char** argv) {
  if (argc != 2 || fcntl(splitlab::worker_socket, F_SETFD, FD_CLOEXEC) != 0) {
    std::fputs("splitlab-worker is started by splitlab, not by hand\n", stderr);
    return 2;
  }
  try {
    return splitlab::serve(argv[1]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "splitlab-worker: %s\n", error.what());
    return 1;
  }
}
