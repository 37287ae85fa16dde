#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// One term A_a of A = A_1 + ... + A_p. Different parts may be used on different threads at once.
template <class T>
class Part : public Operator<T> {
 public:
  /// Replaces x by (E + tau A_a)^-1 x.
  virtual void solve_shifted(double tau, Vector<T>& x) const = 0;
  /// y += weight (E + tau A_a)^-1 x. It may overwrite x.
  virtual void add_solved(double tau, Vector<T>& x, double weight, Vector<T>& y) const {
    solve_shifted(tau, x);
    axpy(weight, x, y);
  }
  /// Of A_a's spectrum, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
};

template <class T>
using Parts = std::vector<std::unique_ptr<Part<T>>>;

/// The start of an alternating-direction step, in one pass over memory: r = f - A y, solved with E + tau A_a
/// for each part but the last. Returns |f - A y|, or nothing if the caller must take the steps one by one.
template <class T>
using SweptResidual =
    std::function<std::optional<double>(double tau, const Vector<T>& f, const Vector<T>& y, Vector<T>& r)>;

/// A problem whose matrix is a sum of operators that each act along one axis.
template <class T>
class HasDirections {
 public:
  virtual ~HasDirections() = default;
  virtual SweptResidual<T> swept_residual() const { return nullptr; }
  virtual Parts<T> directions() const = 0;
};

/// A splitting of A into a sum.
template <class T>
class HasParts {
 public:
  virtual ~HasParts() = default;
  virtual const Parts<T>& parts() const = 0;
  /// Null if there is no such short cut.
  virtual SweptResidual<T> swept_residual() const { return nullptr; }
};

}  // namespace splitlab
