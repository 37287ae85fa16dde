#include "runner/processes/process_groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <vector>

namespace splitlab {
namespace {

/// The process ids of the live workers, with 0 in the free places. The size is fixed because a signal handler
/// reads the array; it allows 8 processes for each of 1,024 jobs.
std::array<std::atomic<pid_t>, 8192> group_leaders;

void replace_leader(pid_t old_leader, pid_t new_leader) {
  const auto place = std::find(group_leaders.begin(), group_leaders.end(), old_leader);
  if (place != group_leaders.end()) *place = new_leader;
}

void signal_all_groups(int signal) {
  for (const pid_t leader : group_leaders) {
    if (leader != 0) kill(-leader, signal);
  }
}

/// Handles Ctrl-Z. The terminal's signal reaches only this process's own group, so the workers are stopped
/// and continued from here.
void suspend_with_workers(int /*signal*/) {
  const int interrupted_error = errno;
  signal_all_groups(SIGSTOP);
  const struct sigaction default_action{};
  struct sigaction own{};
  sigaction(SIGTSTP, &default_action, &own);
  std::raise(SIGTSTP);
  sigaction(SIGTSTP, &own, nullptr);
  signal_all_groups(SIGCONT);
  errno = interrupted_error;
}

void add_descendants(pid_t parent, std::vector<pid_t>& found) {
  std::error_code gone;
  std::filesystem::directory_iterator thread(fmt::format("/proc/{}/task", parent), gone);
  for (; !gone && thread != std::filesystem::directory_iterator(); thread.increment(gone)) {
    std::ifstream children(thread->path() / "children");
    for (pid_t child = 0; children >> child;) {
      found.push_back(child);
      add_descendants(child, found);
    }
  }
}

}  // namespace

void add_process_group(pid_t worker) {
  replace_leader(0, worker);
  struct sigaction action{};
  if (sigaction(SIGTSTP, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) return;
  action.sa_handler = suspend_with_workers;
  action.sa_flags = static_cast<int>(SA_NODEFER | SA_RESTART);
  sigaction(SIGTSTP, &action, nullptr);
}

void kill_process_group(pid_t worker, bool is_running) {
  replace_leader(worker, 0);
  if (is_running) {
    // The group is stopped first, so that it starts no further process while the descendants are listed.
    kill(-worker, SIGSTOP);
    std::vector<pid_t> to_kill = {worker};
    add_descendants(worker, to_kill);
    for (const pid_t process : to_kill) kill(process, SIGKILL);
  }
  kill(-worker, SIGKILL);
}

}  // namespace splitlab
