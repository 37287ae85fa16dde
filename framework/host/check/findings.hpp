#pragma once

#include <algorithm>
#include <functional>

#include <splitlab/core/errors.hpp>

#include "protocol/messages.hpp"

namespace splitlab::checks {

/// Collects the results of the checks on one component. A promise is one property that it should have, such
/// as "is linear", and is checked on several sample systems in turn.
class Findings {
 public:
  void set_sample(std::string sample) { sample_ = std::move(sample); }

  /// Runs `test`, and returns true if it passes, which it does by returning. Unsupported marks the promise as
  /// skipped. A breakdown or a refusal of input may be right for this sample, so it marks the promise only as
  /// missed. Any other exception marks it as failed.
  bool check(const std::string& promise, const std::function<void()>& test) {
    const auto note = [&](Verdict verdict, const std::string& detail) {
      report_.findings.push_back({promise, verdict, fmt::format("on {}: {}", sample_, detail)});
    };
    try {
      test();
      report_.findings.push_back({promise, Verdict::passed});
      return true;
    } catch (const Failure& failure) {
      note(failure.status() == Status::unsupported ? Verdict::skipped : Verdict::missed, failure.what());
    } catch (const InputError& refusal) {
      note(Verdict::missed, refusal.what());
    } catch (const std::exception& error) {
      note(Verdict::failed, error.what());
    } catch (...) {
      note(Verdict::failed, "it threw something that is not a std::exception");
    }
    return false;
  }

  /// If `promise` was missed on its first sample although `precedent` passed on its own first sample, marks
  /// it as failed. No later sample can then make up for it.
  void fail_if_missed(const std::string& promise, const std::string& precedent) {
    auto& findings = report_.findings;
    const auto tried = std::ranges::find(findings, promise, &CheckReport::Finding::promise);
    const auto before = std::ranges::find(findings, precedent, &CheckReport::Finding::promise);
    if (tried == findings.end() || before == findings.end()) return;
    if (before->verdict == Verdict::passed && tried->verdict == Verdict::missed)
      tried->verdict = Verdict::failed;
  }

  const CheckReport& report() const { return report_; }

 private:
  using Verdict = CheckReport::Verdict;

  std::string sample_;
  CheckReport report_;
};

/// Fails the promise under test, with the message `reason`, unless `kept` is true.
template <class... Args>
void demand(bool kept, fmt::format_string<Args...> reason, Args&&... args) {
  if (!kept) throw std::logic_error(fmt::format(reason, std::forward<Args>(args)...));
}

}  // namespace splitlab::checks
