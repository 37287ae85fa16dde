#pragma once

#include "python/bridge/calls.hpp"

// Keeps Python from using the host's objects after they have been destroyed. A plugin can store whatever it
// is handed, in a global variable for instance. So it gets a Loan in place of a pointer: the loan checks its
// Lease at each use, and raises an exception once the Lender has ended that lease.
namespace splitlab::python {

/// The period during which a group of objects may be used from Python. Use it under the interpreter's lock.
class Lease {
 public:
  /// `owned` is an object that was made for Python alone, such as a nested component. It is kept until the
  /// lease ends or Python drops its last loan.
  explicit Lease(const char* expiry_message, std::shared_ptr<const void> owned = nullptr)
      : expiry_message_(expiry_message), owned_(std::move(owned)) {}

  /// Throws the expiry message if the lease has ended.
  void check() const {
    if (has_ended_) throw std::logic_error(expiry_message_);
  }

  /// Records that the objects of `dependent` refer to the objects of this lease, so that it is ended first.
  void add_dependent(const std::shared_ptr<Lease>& dependent) {
    if (dependents_.size() == dependents_.capacity())
      std::erase_if(dependents_, [](const auto& weak) { return weak.expired(); });
    dependents_.push_back(dependent);
  }

  void end() {
    for (const auto& weak : std::exchange(dependents_, {})) {
      if (const auto dependent = weak.lock()) dependent->end();
    }
    has_ended_ = true;
    owned_.reset();
  }

 private:
  const char* expiry_message_;
  std::shared_ptr<const void> owned_;
  std::vector<std::weak_ptr<Lease>> dependents_;
  bool has_ended_ = false;
};

inline constexpr const char* component_is_gone =
    "this object was handed to a component that no longer exists, and cannot be kept for a later case or "
    "solve; keep copies, such as problem.matrix and problem.rhs, and not the Problem, Setup, Context, Scheme "
    "or Operator itself";
inline constexpr const char* call_is_over =
    "a Monitor or Products cannot be kept: it is used after the call that it was passed to";

/// A pointer to one of the host's objects that is checked at each use.
template <class Object>
struct Loan {
  Object* object;
  std::shared_ptr<Lease> lease;

  Object& get() const {
    lease->check();
    return *object;
  }
  /// Lends `part` on the same lease. It must exist for as long as this object does.
  template <class Part>
  Loan<Part> with(Part& part) const {
    return {&part, lease};
  }
};

/// Lends objects, and ends their lease when it is destroyed. A component declares its Lender before its
/// Python objects, so that their finalisers can still use the loans.
class Lender {
 public:
  explicit Lender(const char* expiry_message = component_is_gone)
      : lease_(std::make_shared<Lease>(expiry_message)) {}
  Lender(Lender&&) = default;
  ~Lender() {
    if (lease_ == nullptr) return;
    const PyGILState_STATE lock = PyGILState_Ensure();
    lease_->end();
    PyGILState_Release(lock);
  }

  template <class Object>
  Loan<Object> lend(Object& object) const {
    return {&object, lease_};
  }

 private:
  std::shared_ptr<Lease> lease_;
};

}  // namespace splitlab::python
