#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// One term A_a of a sum A = A_1 + ... + A_p. A problem or a splitting makes the parts during set-up, and an
/// additive or alternating-direction solver applies them and calls solve_shifted in every step. Different
/// parts may be used on different threads at once. E is the identity.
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
  /// Bounds on the spectrum of A_a, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
};

template <class T>
using Parts = std::vector<std::unique_ptr<Part<T>>>;

/// A fused kernel for the start of an alternating-direction step. In one pass over memory it computes r = f -
/// A y, and solves with E + tau A_a for each part but the last. It returns |f - A y|, or nothing if the
/// caller must do these things separately.
template <class T>
using SweptResidual =
    std::function<std::optional<double>(double tau, const Vector<T>& f, const Vector<T>& y, Vector<T>& r)>;

/// The capability of a problem whose matrix is a sum of operators that each act along one axis.
template <class T>
class HasDirections {
 public:
  virtual ~HasDirections() = default;
  virtual SweptResidual<T> swept_residual() const { return nullptr; }
  virtual Parts<T> directions() const = 0;
};

/// The capability of a splitting that writes A as a sum of parts.
template <class T>
class HasParts {
 public:
  virtual ~HasParts() = default;
  virtual const Parts<T>& parts() const = 0;
  /// The fused kernel for these parts, or an empty function if there is none.
  virtual SweptResidual<T> swept_residual() const { return nullptr; }
};

}  // namespace splitlab
