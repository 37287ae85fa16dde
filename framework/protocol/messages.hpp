#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "protocol/catalog.hpp"
#include "protocol/outcome.hpp"
#include "protocol/request.hpp"

// The conversation between `splitlab` and a `splitlab-worker`, over a stream socket that the worker finds at
// `worker_socket`. The parent sends a Task; the worker sends any number of Heartbeats and then one other
// Reply. The worker takes the parent's process id as its one argument, and ends when the parent or the socket
// does.
namespace splitlab {

inline constexpr int worker_socket = 3;
/// In place of the process id: there is no parent, the socket is a file with one task, and the result is
/// printed.
inline constexpr std::string_view no_parent = "alone";

/// Load one library and list its components. Answered by a LibraryReport.
struct InspectTask {
  std::string library;
};

/// Write a problem's A and f, each if its path is not empty. Answered by an Outcome, `converged` if done.
struct ExportTask {
  Request request;
  std::string matrix_file;
  std::string rhs_file;
};

/// Test one component against what its kind promises. Answered by a CheckReport.
struct CheckTask {
  Kind kind = Kind::problem;
  /// Names the component. A splitting or solver is tried on its problem or, without one, on the worker's own
  /// matrices.
  Request request;
  /// How messages call that problem.
  std::string sample;
  /// A larger sample is passed over.
  std::int64_t most_unknowns = std::numeric_limits<std::int64_t>::max();
};

/// Say what the worker was built with and runs on. Answered by a BuildReport.
struct BuildTask {
  /// Also load the readers of matrix files, as a case that reads one does.
  bool with_readers = false;
};

/// A Request is answered by an Outcome.
using Task = std::variant<Request, InspectTask, ExportTask, CheckTask, BuildTask>;

/// One run (a tuning trial or a repetition) is over and another starts: the time limit counts anew.
struct Heartbeat {};

struct LibraryReport {
  std::vector<Component> components;
  /// Why the library cannot be used; empty if it can.
  std::string refusal;
  /// Complete if the worker held nothing before that the library needs, other than its own libraries.
  Dependencies dependencies;
};

struct CheckReport {
  /// By rising weight, for a promise that is tried on several samples. A miss fails it unless it passes
  /// elsewhere.
  enum class Verdict { skipped, missed, passed, failed };
  struct Finding {
    std::string promise;
    Verdict verdict = Verdict::skipped;
    std::string detail;
  };
  std::vector<Finding> findings;
};

struct BuildReport {
  std::string compiler;
  std::string flags;
  std::string blas;
  /// The shared libraries that it starts with, and those of the readers if they were asked for.
  Names libraries;
};

/// The calls that led to a fatal signal, innermost first. It is of fixed size, so that a signal handler can
/// fill it in.
struct CrashSite {
  struct Frame {
    std::array<char, 512> file{};
    /// Of the instruction within that file.
    std::uintptr_t offset = 0;
  };
  std::array<Frame, 24> frames{};
};

using Reply = std::variant<Heartbeat, Outcome, LibraryReport, CheckReport, BuildReport, CrashSite>;

/// The parent numbers its tasks, and every reply bears the number of the task that it answers.
template <class Message>
struct Numbered {
  std::uint64_t number = 0;
  Message message;
};

/// A message as it goes over the socket: its length, its number, then its content.
std::string encode(std::uint64_t number, const Task& task);
std::string encode(std::uint64_t number, const Reply& reply);

/// Removes the first whole message from the bytes received so far. Throws std::exception if it is garbled.
std::optional<Numbered<Task>> take_task(std::string& received);
std::optional<Numbered<Reply>> take_reply(std::string& received);

}  // namespace splitlab
