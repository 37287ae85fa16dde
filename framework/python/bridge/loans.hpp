#pragma once

#include <memory>
#include <vector>

#include "python/bridge/calls.hpp"

// A plugin can keep whatever it is handed, in a global say, long after the host has destroyed it. So Python
// gets the host's objects only on loan, and using one too late raises an exception.
namespace splitlab::python {

/// The time for which some objects are lent. Use it under the interpreter's lock.
class Lease {
 public:
  /// `owned` is what was made for Python alone. It lives until the lease ends or Python drops it.
  explicit Lease(const char* complaint, std::shared_ptr<const void> owned = nullptr)
      : complaint_(complaint), owned_(std::move(owned)) {}

  /// Throws the complaint if the lease has ended.
  void check() const {
    if (has_ended_) throw std::logic_error(complaint_);
  }

  /// The objects of `dependent` refer to these, so that lease must end first.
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
  const char* complaint_;
  std::shared_ptr<const void> owned_;
  std::vector<std::weak_ptr<Lease>> dependents_;
  bool has_ended_ = false;
};

inline constexpr const char* component_is_gone =
    "this object was handed to a component that no longer exists, and cannot be kept for a later case or "
    "solve; keep copies, such as problem.matrix and problem.rhs, and not the Problem, Setup, Context, Scheme "
    "or "
    "Operator itself";
inline constexpr const char* call_is_over =
    "a Monitor or Products cannot be kept: it is used after the call that it was passed to";

template <class Object>
struct Loan {
  Object* object;
  std::shared_ptr<Lease> lease;

  Object& get() const {
    lease->check();
    return *object;
  }
  /// Something that lives as long as this object does.
  template <class Part>
  Loan<Part> with(Part& part) const {
    return {&part, lease};
  }
};

/// Lends objects for as long as it lives. A component declares it before its Python objects, so that their
/// finalisers can still use the loans.
class Lender {
 public:
  explicit Lender(const char* complaint = component_is_gone) : lease_(std::make_shared<Lease>(complaint)) {}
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
