#include "host/check/findings.hpp"

#include <algorithm>

namespace splitlab::checks {

bool Findings::check(const std::string& promise, const std::function<void()>& test) {
  using Verdict = CheckReport::Verdict;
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

void Findings::fail_if_missed(const std::string& promise, const std::string& precedent) {
  using Verdict = CheckReport::Verdict;
  auto& findings = report_.findings;
  const auto tried = std::ranges::find(findings, promise, &CheckReport::Finding::promise);
  const auto before = std::ranges::find(findings, precedent, &CheckReport::Finding::promise);
  if (tried == findings.end() || before == findings.end()) return;
  if (before->verdict == Verdict::passed && tried->verdict == Verdict::missed)
    tried->verdict = Verdict::failed;
}

}  // namespace splitlab::checks
