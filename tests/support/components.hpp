#pragma once

#include <splitlab/method.hpp>

#include "host/case.hpp"
#include "support/solve.hpp"

namespace splitlab::test {

/// A case's components themselves, for a test that looks inside them.
template <class T = double>
class Components {
 public:
  explicit Components(Case asked) : built_(with_solver(std::move(asked))) {}

  const Problem<T>& problem() const { return dynamic_cast<const Problem<T>&>(built_.problem()); }
  const Operator<T>& matrix() const { return problem().matrix(); }
  /// Builds the method on the first call.
  Method<T>& method() {
    if (!method_)
      method_ = std::make_unique<Method<T>>(problem(), method_choice(built_.request()), built_.run());
    return *method_;
  }
  const Splitting<T>& splitting() {
    return dynamic_cast<const Splitting<T>&>(method().splitting().unwrapped());
  }

 private:
  static Request with_solver(Case asked) {
    if (asked.solver.empty()) asked.solver = "gmres";
    return request_for(asked);
  }

  BuiltProblem built_;
  std::unique_ptr<Method<T>> method_;
};

}  // namespace splitlab::test
