#pragma once

#include <functional>
#include <stdexcept>
#include <string>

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
  bool check(const std::string& promise, const std::function<void()>& test);

  /// If `promise` was missed on its first sample although `precedent` passed on its own first sample, marks
  /// it as failed. No later sample can then make up for it.
  void fail_if_missed(const std::string& promise, const std::string& precedent);

  const CheckReport& report() const { return report_; }

 private:
  std::string sample_;
  CheckReport report_;
};

/// Fails the promise under test, with the message `reason`, unless `kept` is true.
template <class... Args>
void demand(bool kept, fmt::format_string<Args...> reason, Args&&... args) {
  if (!kept) throw std::logic_error(fmt::format(reason, std::forward<Args>(args)...));
}

}  // namespace splitlab::checks
