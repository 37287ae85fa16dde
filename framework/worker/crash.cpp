// The heap may be what has been damaged, so the handler allocates nothing and leaves the naming of lines to
// the parent.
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

/// An encoded reply that ends with the bytes of a CrashSite.
std::string crash_message;
CrashSite crash_site;
pid_t worker_id = 0;

void send_crash_site(int signal) {
  // This function, and the kernel's way back from it.
  constexpr int handler_frames = 2;
  std::array<void*, handler_frames + std::tuple_size_v<decltype(CrashSite::frames)>> addresses{};
  const int count = backtrace(addresses.data(), addresses.size());
  for (int k = handler_frames; k < count; ++k) {
    Dl_info symbol{};
    link_map* library = nullptr;
    if (dladdr1(addresses[k], &symbol, reinterpret_cast<void**>(&library), RTLD_DL_LINKMAP) == 0) continue;
    auto& [file, offset] = crash_site.frames[k - handler_frames];
    std::strncpy(file.data(), symbol.dli_fname, file.size() - 1);
    // A return address may already belong to the next line.
    offset = reinterpret_cast<std::uintptr_t>(addresses[k]) - library->l_addr - (k > handler_frames ? 1 : 0);
  }
  std::memcpy(&crash_message[crash_message.size() - sizeof crash_site], &crash_site, sizeof crash_site);
  // A plugin's child process has this handler too.
  if (getpid() == worker_id) send(worker_socket, crash_message.data(), crash_message.size(), MSG_NOSIGNAL);
  std::raise(signal);
}

}  // namespace

void charge_crashes_to(std::uint64_t task_number) { crash_message = encode(task_number, Reply(crash_site)); }

void report_crashes() {
  worker_id = getpid();
  charge_crashes_to(0);
  // The first call loads a library.
  void* address = nullptr;
  backtrace(&address, 1);
  // An endless recursion leaves no room on the ordinary stack.
  static std::array<char, 1 << 16> room;
  const stack_t stack{.ss_sp = room.data(), .ss_size = room.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action{};
  action.sa_handler = send_crash_site;
  action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    // A sanitizer's own report says more.
    struct sigaction before{};
    if (sigaction(signal, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
      sigaction(signal, &action, nullptr);
  }
}

}  // namespace splitlab
