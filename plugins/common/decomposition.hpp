#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <splitlab/capabilities/parts.hpp>
#include <splitlab/linalg/sparse.hpp>
#include <splitlab/problem.hpp>

// What a multicomponent scheme iterates on: the equation F_1 + ... + F_p = f, where the term F_a belongs to a
// copy y_a of the unknowns. In the simplest case F_a = A_a y_a.
namespace splitlab {

/// A copy y_a and its term F_a. A subclass keeps `term` and `halo_term` in step with `value`.
template <class T>
class Copy {
 public:
  explicit Copy(std::size_t size) : value(size), term(size) {}
  virtual ~Copy() = default;

  /// Computes F_a, after `value` has been set.
  virtual void evaluate() = 0;
  /// Finds the y_a and F_a with y_a + tau F_a = x.
  virtual void solve(double tau, const Vector<T>& x) = 0;
  /// Does the set-up for solves with this tau. Unless overridden, by one solve, which spoils `value`.
  virtual void prepare(double tau) { solve(tau, Vector<T>(value.n_elem)); }
  /// Freezes the coefficients of a nonlinear term at `answer`, for one sweep.
  virtual void linearise(const Vector<T>& /*answer*/) {}

  /// The unknowns that y_a holds, whose equations it imposes. Empty: the first value.size() of them.
  Indices support;
  Vector<T> value;
  /// F_a on the support.
  Vector<T> term;
  /// The other equations that F_a enters, and F_a there.
  Indices halo;
  Vector<T> halo_term;
  /// F_a may also read the copies of earlier waves. Those of one wave can be solved at once.
  int wave = 0;
};

/// The copy with F_a = A_a y_a.
template <class T>
class PartCopy : public Copy<T> {
 public:
  /// Keeps a reference to `part`.
  explicit PartCopy(const Part<T>& part) : Copy<T>(part.rows()), part_(part) {}
  explicit PartCopy(std::unique_ptr<Part<T>> part) : PartCopy(*part) { owned_ = std::move(part); }

  void evaluate() override { part_.apply(this->value, this->term); }
  void solve(double tau, const Vector<T>& x) override;

 private:
  const Part<T>& part_;
  std::unique_ptr<Part<T>> owned_;
};

/// term = (x - value)/tau: after a solve it gives F_a without a product.
template <class T>
void recover_term(double tau, const Vector<T>& x, Copy<T>& copy);

template <class T>
struct Decomposition {
  std::vector<std::unique_ptr<Copy<T>>> copies;
  /// The copy that a sequential scheme reports. Without one, the mean of the copies at each unknown.
  std::optional<std::size_t> reported;
  /// A tau that converges at a good rate, for the parallel scheme or for a sequential one.
  std::function<double(bool parallel)> good_tau;
  /// The sequential scheme is stable only for a tau that makes it slow.
  bool favours_parallel = false;
  /// The A_a, if F_a = A_a y_a on all the unknowns.
  const Parts<T>* parts = nullptr;
  /// Both or neither: the answer that the copies make up, where it is neither one of them nor their mean, and
  /// the value that they all need to make up a given answer.
  std::function<void(Vector<T>& y)> assemble;
  std::function<Vector<T>(const Vector<T>& y)> common_value;
  /// The default sigma of the parallel scheme is p/2, but at least this.
  double least_sigma = 1;
  /// The copies of one wave may be solved on different threads.
  bool is_concurrent = true;
  /// A copy's solve is not one linear map.
  bool is_variable = false;
};

/// A splitting whose terms are more than the square matrices of HasParts.
template <class T>
class HasDecomposition {
 public:
  virtual ~HasDecomposition() = default;
  /// The result may refer to the splitting and to its problem.
  virtual Decomposition<T> decompose() const = 0;
};

/// F_a = A_a y_a on all the unknowns. Keeps references to both arguments.
template <class T>
Decomposition<T> decompose_parts(const Parts<T>& parts, const Problem<T>& problem);

/// The least eigenvalue of (A + A*)/2 and a bound of |A|. Unsupported unless the first is positive.
template <class T>
Bounds definite_range(const Problem<T>& problem);

/// sqrt(2/(lower * upper)) of that range: on Poisson's equation, near the tau with the least spectral radius.
template <class T>
double balanced_tau(const Problem<T>& problem);

extern template class PartCopy<double>;
extern template class PartCopy<Complex>;

}  // namespace splitlab
