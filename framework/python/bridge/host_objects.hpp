#pragma once

#include <memory>

#include <splitlab/solver.hpp>

#include "python/bridge/calls.hpp"

// The host's objects as Python sees them. `_plugins/host.py` wraps each, and checks the arrays that it
// passes.
namespace splitlab::python {

template <class T>
struct ProblemHandle {
  const Problem<T>* problem;
  /// Of a problem made for a nested component.
  std::shared_ptr<const void> owner;
};

template <class T>
struct SetupHandle {
  Setup<T>* setup;
};

/// Empty once the call that it was made for is over.
template <class Object>
struct Loan {
  Object* object;

  Object& get() const {
    if (object == nullptr) throw std::logic_error("it is used after the call that it was passed to");
    return *object;
  }
};

/// Lends an object to Python for as long as it lives.
template <class Object>
class Lender {
 public:
  explicit Lender(Object& object)
      : loan(py::cast(Loan<Object>{&object})), lent_(loan.cast<Loan<Object>*>()) {}
  ~Lender() { lent_->object = nullptr; }
  Lender(const Lender&) = delete;
  Lender& operator=(const Lender&) = delete;

  const py::object loan;

 private:
  Loan<Object>* lent_;
};

/// Call it once, under the interpreter's lock.
void bind_host_objects();

}  // namespace splitlab::python
