// Reports where the worker crashed. The heap may be what has been damaged, so the signal handler allocates
// nothing. It sends only addresses, and the parent turns them into lines of source.
#include "worker/crash.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "protocol/messages.hpp"

namespace splitlab {
namespace {

/// The reply to send, encoded in advance. It ends with the bytes of a CrashSite, which the handler
/// overwrites.
std::string crash_message;
CrashSite crash_site;
pid_t worker_id = 0;

void send_crash_site(int signal) {
  // The first two frames are this function and the kernel's return from it.
  constexpr int handler_frames = 2;
  std::array<void*, handler_frames + std::tuple_size_v<decltype(CrashSite::frames)>> addresses{};
  const int count = backtrace(addresses.data(), addresses.size());
  for (int k = handler_frames; k < count; ++k) {
    Dl_info symbol{};
    link_map* library = nullptr;
    if (dladdr1(addresses[k], &symbol, reinterpret_cast<void**>(&library), RTLD_DL_LINKMAP) == 0) continue;
    auto& [file, offset] = crash_site.frames[k - handler_frames];
    std::strncpy(file.data(), symbol.dli_fname, file.size() - 1);
    // A return address may already belong to the next line of source, so 1 is subtracted from it.
    offset = reinterpret_cast<std::uintptr_t>(addresses[k]) - library->l_addr - (k > handler_frames ? 1 : 0);
  }
  std::memcpy(&crash_message[crash_message.size() - sizeof crash_site], &crash_site, sizeof crash_site);
  // A plugin's child process inherits this handler, but must not answer for the worker.
  if (getpid() == worker_id) send(worker_socket, crash_message.data(), crash_message.size(), MSG_NOSIGNAL);
  std::raise(signal);
}

}  // namespace

void set_task_for_crash_reports(std::uint64_t task_number) {
  crash_message = encode(task_number, Reply(crash_site));
}

void install_crash_handler() {
  worker_id = getpid();
  set_task_for_crash_reports(0);
  // The first call of `backtrace` loads a library, which must not happen in the handler.
  void* address = nullptr;
  backtrace(&address, 1);
  // An endless recursion exhausts the ordinary stack, so the handler gets one of its own.
  static std::array<char, 1 << 16> handler_stack;
  const stack_t stack{.ss_sp = handler_stack.data(), .ss_size = handler_stack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action{};
  action.sa_handler = send_crash_site;
  action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    // A handler that a sanitizer has installed is kept, since its report says more.
    struct sigaction before{};
    if (sigaction(signal, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
      sigaction(signal, &action, nullptr);
  }
}

}  // namespace splitlab
