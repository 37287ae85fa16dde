#pragma once

#include <optional>
#include <utility>

#include <splitlab/linalg/triangular.hpp>
#include <splitlab/problem.hpp>

namespace splitlab {

/// The matrix B of the iteration B (y' - y)/tau + A y = f, which Krylov methods call the preconditioner. As
/// an Operator it is the inverse of B: `apply(x, y)` solves B y = x.
///
/// Life cycle.
/// 1. The host, or a component that nests this one, builds it from `(const Problem<T>&, Context&)`. That is
///    timed as set-up, and is the place to factor and to allocate. Both arguments outlive the splitting.
/// 2. The host asks is_hermitian() and is_variable(), to refuse solvers that the splitting does not suit. A
///    strategy may then ask for bounds() or natural_tau().
/// 3. The solver calls apply(), usually once in each step. The host counts these calls as `solves`.
/// 4. After the solve, the host calls analyse() if the user asked to record the spectrum.
template <class T>
class Splitting : public Operator<T> {
 public:
  explicit Splitting(const Problem<T>& problem) : order_(problem.matrix().columns()) {}
  std::size_t rows() const override { return order_; }

  /// Like `apply_dot`, but y may be off by a thousandth of its energy norm, as it is in single precision.
  /// Only a solver that uses y as a search direction, and finds the residual from A y, calls this.
  virtual T apply_dot_roughly(const Vector<T>& x, Vector<T>& y) const { return this->apply_dot(x, y); }
  /// Sets y = B x, which the host needs for the B norm. Unless overridden, it is found from B^-1 by conjugate
  /// gradients, which needs B = B* > 0.
  virtual void multiply(const Vector<T>& x, Vector<T>& y) const;
  /// The constants g1 and g2 with g1 B <= A <= g2 B, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
  /// The tau of the classical stationary iteration with this B, if there is one. The strategy `constant`
  /// takes it by default.
  virtual std::optional<double> natural_tau() const { return std::nullopt; }
  /// True if `apply` is not one linear map, as when it runs a Krylov method or changes from step to step.
  /// Solvers that need a fixed B then refuse it.
  virtual bool is_variable() const { return false; }
  /// True if B is the identity, so that a solver may skip `apply`.
  virtual bool is_identity() const { return false; }
  /// Reports, as metrics, what theory says of the spectrum of B^-1 A; <splitlab/core/metrics.hpp> has the
  /// names that plots draw. It is not timed, and is called only for small problems, so dense computations are
  /// acceptable.
  virtual void analyse(Context& /*context*/) const {}

 private:
  std::size_t order_;
};

/// A base class for splittings whose B is a product of a lower and an upper triangular matrix, such as SSOR.
template <class T>
class TriangularSplitting : public Splitting<T> {
 public:
  TriangularSplitting(const Problem<T>& problem, TriangularProduct<T> b, bool hermitian)
      : Splitting<T>(problem), b_(std::move(b)), hermitian_(hermitian) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { b_.solve(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { b_.solve_adjoint(x, y); }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { b_.multiply(x, y); }
  bool is_hermitian() const override { return hermitian_; }

 protected:
  /// B itself, for a splitting that replaces it when the matrix changes.
  TriangularProduct<T>& triangular_product() { return b_; }

 private:
  TriangularProduct<T> b_;
  bool hermitian_;
};

extern template class Splitting<double>;
extern template class Splitting<Complex>;

}  // namespace splitlab
