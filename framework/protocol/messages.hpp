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
// `worker_socket`. The parent sends a Task; the worker sends any number of Heartbeats, a SystemOutcome for
// each system of a series, and then one other Reply. Beside the socket they share a LiveState. The worker
// takes the parent's process id as its one argument, and ends when the parent or the socket does.
namespace splitlab {

inline constexpr int worker_socket = 3;
/// The worker's argument, in place of the process id, when it runs under a debugger. There is then no parent,
/// `worker_socket` is a file that holds one task, and the result is printed.
inline constexpr std::string_view no_parent = "alone";

/// Asks the worker to load one library and list its components. It answers with a LibraryReport.
struct InspectTask {
  std::string library;
};

/// Asks the worker to write a problem's A and f, each if its path is not empty. It answers with an Outcome,
/// whose status is `converged` on success.
struct ExportTask {
  Request request;
  std::string matrix_file;
  std::string rhs_file;
};

/// Asks the worker to build the request's problem, and to find the facts by which a method is chosen. It
/// answers with an Outcome that has them as its metrics, and the status `converged` on success.
struct SurveyTask {
  Request request;
};

/// Asks the worker to test one component against what its kind promises. It answers with a CheckReport.
struct CheckTask {
  Kind kind = Kind::problem;
  /// The request names the component. A splitting or solver is tried on the request's problem or, if there is
  /// none, on the worker's own sample matrices.
  Request request;
  /// The name of that problem in messages.
  std::string sample;
  /// A problem with more unknowns than this is skipped.
  std::int64_t most_unknowns = std::numeric_limits<std::int64_t>::max();
};

/// Asks the worker what it was built with and which libraries it has loaded. It answers with a BuildReport.
struct BuildTask {
  /// Whether to load the readers of matrix files first, as a case that reads a file does.
  bool with_readers = false;
};

/// Anything that a worker can be asked. A Request asks it to compute a case, and is answered by an Outcome.
using Task = std::variant<Request, InspectTask, ExportTask, CheckTask, BuildTask, SurveyTask>;

/// Tells the parent that one run (a tuning trial or a repetition) is over and another starts, so that the
/// time limit counts anew.
struct Heartbeat {};

struct LibraryReport {
  std::vector<Component> components;
  /// Why the library cannot be used; empty if it can.
  std::string refusal;
  /// The files that the library brought in. Any that the worker had loaded for an earlier task are missing.
  Dependencies dependencies;
};

struct CheckReport {
  /// When a promise is tried on several samples, the verdict that comes last in this list prevails. `missed`
  /// becomes `failed` in the end, unless the promise passes on another sample.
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
  /// The shared libraries that the worker starts with, and those of the readers if they were asked for.
  Names libraries;
};

/// The calls that led to a fatal signal, innermost first. It is of fixed size, so that a signal handler can
/// fill it in.
struct CrashSite {
  struct Frame {
    std::array<char, 512> file{};
    /// The address of the instruction within that file.
    std::uintptr_t offset = 0;
  };
  std::array<Frame, 24> frames{};
};

using Reply =
    std::variant<Heartbeat, Outcome, LibraryReport, CheckReport, BuildReport, CrashSite, SystemOutcome>;

/// The parent numbers its tasks, and every reply bears the number of the task that it answers.
template <class Message>
struct Numbered {
  std::uint64_t number = 0;
  Message message;
};

/// Encodes a message as it goes over the socket: its length, its number, then its content.
std::string encode(std::uint64_t number, const Task& task);
std::string encode(std::uint64_t number, const Reply& reply);

/// Removes the first message from the bytes received so far and returns it, or returns nothing if it is still
/// incomplete. Throws std::exception if it is garbled.
std::optional<Numbered<Task>> take_task(std::string& received);
std::optional<Numbered<Reply>> take_reply(std::string& received);

}  // namespace splitlab
