#include <fcntl.h>
#include <fmt/core.h>
#include <malloc.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <fstream>

#include "host/check/check_component.hpp"
#include "host/loading/loaded_files.hpp"
#include "host/loading/loader.hpp"
#include "host/run_case.hpp"
#include "worker/crash.hpp"

extern "C" char* openblas_get_config();

namespace splitlab {
namespace {

void send_reply(const Reply& reply) {
  const std::string bytes = encode(reply);
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = send(worker_socket, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) _exit(1);
    if (sent > 0) rest.remove_prefix(sent);
  }
}

/// Empty once the parent has closed the socket.
std::optional<Task> receive_task(std::string& received) {
  std::array<char, 16384> buffer{};
  while (true) {
    if (auto task = take_task(received)) return task;
    const ssize_t count = read(worker_socket, buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return std::nullopt;
    if (count > 0) received.append(buffer.data(), count);
  }
}

void reset_peak_memory() { std::ofstream("/proc/self/clear_refs") << "5"; }

std::optional<std::int64_t> peak_memory_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return 1024 * std::stoll(line.substr(6));
  }
  return std::nullopt;
}

struct Answer {
  Names own_libraries = loaded_files();

  Reply operator()(const Request& request) const {
    reset_peak_memory();
    Outcome outcome = run_case(request, {.heartbeat = [] { send_reply(Heartbeat{}); }});
    outcome.peak_memory_bytes = peak_memory_bytes();
    outcome.loaded_files = loaded_files(own_libraries.size());
    // What this case freed must not count against the next.
    malloc_trim(0);
    return outcome;
  }
  Reply operator()(const InspectTask& task) const { return inspect_library(task.library); }
  Reply operator()(const ExportTask& task) const { return export_problem(task); }
  Reply operator()(const CheckTask& task) const { return check_component(task); }
  Reply operator()(const BuildTask& /*task*/) const {
    return BuildReport{SPLITLAB_COMPILER, SPLITLAB_FLAGS, openblas_get_config(), own_libraries};
  }
};

/// For a debugger, which would not follow the parent into a worker.
int run_alone() {
  std::string received;
  const Outcome outcome = run_case(std::get<Request>(receive_task(received).value()));
  for (const auto& warning : outcome.warnings) fmt::print(stderr, "splitlab: warning: {}\n", warning);
  fmt::print("{} after {} iterations{}{}\n", name_of(outcome.status), outcome.iterations.value_or(0),
             outcome.message.empty() ? "" : ": ", outcome.message);
  if (outcome.bad_input) return 2;
  return outcome.status == Status::converged ? 0 : 1;
}

int serve(const char* parent) {
  if (parent == no_parent) return run_alone();
  report_crashes();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // The parent may have died before that took effect.
  if (std::to_string(getppid()) != parent) return 1;
  // Ctrl-C is the parent's to handle: a worker that died of it would be stored as a crash.
  std::signal(SIGINT, SIG_IGN);
  const Answer answer;
  std::string received;
  while (const auto task = receive_task(received)) {
    const Reply reply = std::visit(answer, *task);
    std::fflush(stdout);
    send_reply(reply);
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
