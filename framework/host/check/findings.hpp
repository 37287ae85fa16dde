#pragma once

#include <functional>
#include <stdexcept>
#include <string>

#include <splitlab/core/errors.hpp>

#include "protocol/messages.hpp"

namespace splitlab::checks {

/// Gathers what becomes of a component's promises, sample by sample.
class Findings {
 public:
  void set_sample(std::string sample) { sample_ = std::move(sample); }

  /// The promise is kept if `test` returns, which the result tells. Unsupported skips it. A refusal or a
  /// breakdown may be right for this sample, so it is only a miss. Any other exception fails it.
  bool check(const std::string& promise, const std::function<void()>& test);

  /// Turns a miss on the first sample of `promise` into a failure, which no other sample makes up for, if
  /// `precedent` was kept on its first.
  void insist_on(const std::string& promise, const std::string& precedent);

  const CheckReport& report() const { return report_; }

 private:
  std::string sample_;
  CheckReport report_;
};

/// Fails the promise under test, with this reason, unless `kept`.
template <class... Args>
void demand(bool kept, fmt::format_string<Args...> reason, Args&&... args) {
  if (!kept) throw std::logic_error(fmt::format(reason, std::forward<Args>(args)...));
}

}  // namespace splitlab::checks
