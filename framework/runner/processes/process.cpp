#include "runner/processes/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>

#include <splitlab/core/errors.hpp>
#include "protocol/messages.hpp"

namespace splitlab {
namespace {

// Each worker leads a process group, which also holds the processes that its plugins start, so that they can
// be ended together. A child that lived on would use a CPU, and keep open the pipes of whoever called
// splitlab.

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

/// Registers a worker's group, so that Ctrl-Z suspends it together with this process.
void add_process_group(pid_t worker) {
  replace_leader(0, worker);
  struct sigaction action{};
  if (sigaction(SIGTSTP, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) return;
  action.sa_handler = suspend_with_workers;
  action.sa_flags = static_cast<int>(SA_NODEFER | SA_RESTART);
  sigaction(SIGTSTP, &action, nullptr);
}

/// Kills the worker, its group, and those of its descendants that have left the group. `is_running` is false
/// if the worker has been waited for already.
void kill_process_group(pid_t worker, bool is_running) {
  replace_leader(worker, 0);
  std::vector<pid_t> descendants;
  if (is_running) add_descendants(worker, descendants);
  // A stopped worker would stay for ever if this process died now, so one without children is not stopped.
  if (!descendants.empty()) {
    // The group is stopped first, so that it starts no further process while the descendants are listed.
    kill(-worker, SIGSTOP);
    std::vector<pid_t> to_kill = {worker};
    add_descendants(worker, to_kill);
    for (const pid_t process : to_kill) kill(process, SIGKILL);
  }
  if (is_running) kill(worker, SIGKILL);
  kill(-worker, SIGKILL);
}

/// Sets the environment variables that workers inherit.
void prepare_environment() {
  // OpenBLAS reads this before the worker's own code runs.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  // With these variables each worker would bind its threads to the same first CPUs, or get fewer threads than
  // its case records.
  for (const char* variable : {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY",
                               "KMP_HW_SUBSET", "OMP_THREAD_LIMIT", "OMP_DYNAMIC"}) {
    unsetenv(variable);
  }
  // Huge pages make first touching a large vector several times cheaper.
  setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", 0);
}

/// Makes a LiveState in memory that a worker can map, and returns the descriptor of that memory. If the
/// system refuses, as under a limit on the size of files, it returns -1, and the state never changes.
int make_shared_state(std::shared_ptr<LiveState>& state) {
  const int made = memfd_create("live-state", MFD_CLOEXEC);
  // The descriptor must not be one of those that the worker's are copied to.
  const int file = fcntl(made, F_DUPFD_CLOEXEC, live_state_descriptor + 1);
  close(made);
  void* memory = ftruncate(file, sizeof(LiveState)) == 0
                     ? mmap(nullptr, sizeof(LiveState), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                     : MAP_FAILED;
  if (memory == MAP_FAILED) {
    close(file);
    state = std::make_shared<LiveState>();
    return -1;
  }
  state.reset(new (memory) LiveState, [](LiveState* mapped) { munmap(mapped, sizeof *mapped); });
  return file;
}

/// Starts the worker with `socket` as its `worker_socket` and `shared` as its `live_state_descriptor`, and
/// sets `id`. Returns 0, or the error number.
int spawn_worker(std::string program, pid_t& id, int socket, int shared) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, socket, worker_socket);
  if (shared >= 0) {
    posix_spawn_file_actions_adddup2(&files, shared, live_state_descriptor);
  } else {
    posix_spawn_file_actions_addopen(&files, live_state_descriptor, "/dev/null", O_RDONLY, 0);
  }
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  // What a plugin prints must not mix with the results.
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);

  // A worker that died of Ctrl-C before it had its own process group would look like a crash.
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);

  prepare_environment();
  // If SIGCHLD was inherited as ignored, the system would discard the workers' exit statuses.
  std::signal(SIGCHLD, SIG_DFL);
  std::string parent = std::to_string(getpid());
  const std::array<char*, 3> words = {program.data(), parent.data(), nullptr};
  const int failure = posix_spawn(&id, program.c_str(), &files, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return failure;
}

}  // namespace

void become_worker(const std::string& program, std::string_view task) {
  const int file = memfd_create("task", 0);
  if (file >= 0 && pwrite(file, task.data(), task.size(), 0) == std::ssize(task) &&
      dup2(file, worker_socket) >= 0) {
    prepare_environment();
    execl(program.c_str(), program.c_str(), std::string(no_parent).c_str(), nullptr);
  }
  throw InputError("cannot start {}: {}", program, std::strerror(errno));
}

WorkerProcess::WorkerProcess(std::string path, Names plugins)
    : program(std::move(path)), isolated(std::move(plugins)) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw InputError("cannot start a worker: {}", std::strerror(errno));
  }
  socket_ = ends[0];
  const int shared = make_shared_state(live_state_);
  const int failure = spawn_worker(program, id_, ends[1], shared);
  close(shared);
  close(ends[1]);
  if (failure != 0) {
    close(socket_);
    throw InputError("cannot start {}: {}", program, std::strerror(failure));
  }
  add_process_group(id_);
}

WorkerProcess::~WorkerProcess() {
  end();
  close(socket_);
}

void WorkerProcess::send(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0) return;
    bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
}

bool WorkerProcess::receive(std::string& bytes) const {
  std::array<char, 1 << 16> piece;
  while (true) {
    const ssize_t count = recv(socket_, piece.data(), piece.size(), MSG_DONTWAIT);
    if (count <= 0) return count < 0 && (errno == EAGAIN || errno == EINTR);
    bytes.append(piece.data(), static_cast<std::size_t>(count));
  }
}

double WorkerProcess::resident_bytes() const {
  long size = 0, resident = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id_)) >> size >> resident;
  return static_cast<double>(resident * sysconf(_SC_PAGESIZE));
}

bool WorkerProcess::has_ended() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = status;
    kill_process_group(id_, false);
  }
  return status_.has_value();
}

int WorkerProcess::end() {
  if (!status_) {
    kill_process_group(id_, true);
    waitpid(id_, &status_.emplace(), 0);
  }
  return *status_;
}

}  // namespace splitlab
