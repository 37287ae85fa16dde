#pragma once

#include <memory>
#include <optional>

#include <splitlab/method.hpp>

#include "protocol/request.hpp"

namespace splitlab {

/// The first stage of running a case. The constructor loads the request's plugin libraries, builds its
/// problem, checks the problem's sizes, and makes its parameters and variables available to formulas. Methods
/// are then built on problem() with a copy of run().
class BuiltProblem {
 public:
  explicit BuiltProblem(Request request);
  BuiltProblem(const BuiltProblem&) = delete;
  BuiltProblem& operator=(const BuiltProblem&) = delete;

  const Request& request() const { return request_; }
  const AnyProblem& problem() const { return *problem_; }
  Context& context() { return *context_; }
  Run& run() { return run_; }

  /// Calls `visitor` with the problem in its scalar type.
  template <class Visitor>
  void visit(Visitor visitor) const {
    if (const auto* real = dynamic_cast<const Problem<double>*>(problem_.get())) return visitor(*real);
    visitor(dynamic_cast<const Problem<Complex>&>(*problem_));
  }

 private:
  Request request_;
  Registry registry_;
  Run run_;
  std::optional<Context> context_;
  std::unique_ptr<AnyProblem> problem_;
};

/// The request's method. `tuned` holds the values of its tuned parameters, under names like
/// `splitting.omega`.
MethodChoice method_choice(const Request& request, const Numbers& tuned = {});

}  // namespace splitlab
