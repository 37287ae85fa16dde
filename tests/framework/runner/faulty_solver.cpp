#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <numeric>
#include <thread>

#include <splitlab/plugin.hpp>

namespace splitlab {
namespace {

/// A direct solver that misbehaves on request.
class Faulty final : public Solver<double> {
 public:
  static Description describe() {
    if (std::filesystem::exists("crash-on-load")) std::raise(SIGKILL);
    return {.summary = "misbehaves, unless the current directory has a file named `mended`",
            .parameters = {
                param::choice("fault", "what it does",
                              {"none", "print", "exit", "segfault", "abort", "throw", "hang", "memory",
                               "fork", "scale-f", "scale-a", "hang-in-loop", "breakdown"}),
                param::integer("on_call", "misbehaves only in this call of solve"),
                param::integer("megabytes", "takes so much memory in its set-up, and frees it").by_default(0),
                param::text("command", "a shell command to run first"),
                param::integer("pause", "milliseconds to sleep").by_default(0),
                param::integer("copy", "tells equal cases apart").by_default(0)}};
  }

  Faulty(Setup<double>& setup, Context& context)
      : inverse_(lu(setup.matrix().entries())),
        fault_(context.text("fault")),
        pause_(context.integer("pause")),
        a_(setup.matrix().entries().values()) {
    if (context.has("on_call")) on_call_ = context.integer("on_call");
    [[maybe_unused]] const std::string taken(context.integer("megabytes") << 20, 'x');
    if (!context.has("command")) return;
    context.report("sum_of_entries", std::accumulate(a_.begin(), a_.end(), 0.0));
    if (std::system(context.text("command").c_str()) != 0) throw std::runtime_error("the command failed");
  }

  void solve(const Vector<double>& f, Vector<double>& y, Monitor<double>& monitor) override {
    std::this_thread::sleep_for(pause_);
    if (!std::filesystem::exists("mended") && (on_call_ == 0 || ++calls_ == on_call_)) misbehave();
    // Three steps halve the residual, and the fourth never ends.
    while (fault_ == "hang-in-loop" && monitor.proceed(y)) {
      if (monitor.steps() == 3) std::this_thread::sleep_for(std::chrono::minutes(5));
      y = (y + (*inverse_)(f)) / 2;
    }
    // Then y = 0, or half the solution, solves the system that is left.
    if (fault_ == "scale-f") const_cast<Vector<double>&>(f).zeros();
    if (fault_ == "scale-a") {
      for (double& entry : const_cast<std::vector<double>&>(a_)) entry *= 2;
      y = (*inverse_)(f) / 2;
    }
    while (monitor.proceed(y)) inverse_->apply(f, y);
  }

 private:
  void misbehave() const {
    if (fault_ == "print") std::puts("chatter from a plugin");
    if (fault_ == "exit") std::exit(0);
    // The child finishes the case too, and sooner.
    if (fault_ == "fork" && fork() > 0) std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (fault_ == "breakdown") throw Breakdown("broken on purpose");
    if (fault_ == "abort") std::abort();
    if (fault_ == "throw") throw std::runtime_error("thrown on purpose");
    if (fault_ == "hang") std::this_thread::sleep_for(std::chrono::minutes(5));
    if (fault_ == "segfault") {
      std::signal(SIGSEGV, SIG_DFL);  // a sanitizer would turn it into an exit
      std::raise(SIGSEGV);
    }
    // Bounded, so that a limit which fails does not take the machine down.
    std::vector<std::string> hoard;
    while (fault_ == "memory" && hoard.size() < 100) {
      hoard.emplace_back(10 << 20, 'x');
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  OwnedOperator<double> inverse_;
  std::string fault_;
  std::chrono::milliseconds pause_;
  const std::vector<double>& a_;
  std::int64_t on_call_ = 0, calls_ = 0;
};
SPLITLAB_REGISTER(Faulty, "faulty");

}  // namespace
}  // namespace splitlab
