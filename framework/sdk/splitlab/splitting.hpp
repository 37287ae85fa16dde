#pragma once

#include <optional>
#include <utility>

#include <splitlab/linalg/triangular.hpp>
#include <splitlab/problem.hpp>

namespace splitlab {

/// The B of B (y' - y)/tau + A y = f. As an operator it is B^-1: `apply` solves with B. Built from
/// `(const Problem<T>&, Context&)`, which is timed as set-up.
template <class T>
class Splitting : public Operator<T> {
 public:
  explicit Splitting(const Problem<T>& problem) : order_(problem.matrix().columns()) {}
  std::size_t rows() const override { return order_; }

  /// Like `apply_dot`, but y may be off by a thousandth of its energy norm, as in single precision. For a
  /// solver that takes y as a direction only, and finds the residual from A y.
  virtual T apply_dot_roughly(const Vector<T>& x, Vector<T>& y) const { return this->apply_dot(x, y); }
  /// y = B x, for norms. Unless overridden, found from B^-1 by conjugate gradients, which needs B = B* > 0.
  virtual void multiply(const Vector<T>& x, Vector<T>& y) const;
  /// g1 and g2 with g1 B <= A <= g2 B, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
  /// The tau of the classical stationary iteration with this B, if there is one: the default of `constant`.
  virtual std::optional<double> natural_tau() const { return std::nullopt; }
  /// `apply` is not one linear map, as when it runs a Krylov method or changes from step to step. Solvers
  /// that need a fixed B then refuse it.
  virtual bool is_variable() const { return false; }
  /// Lets a solver skip `apply`.
  virtual bool is_identity() const { return false; }
  /// Reports what theory says of the spectrum. Called, untimed, only for a small problem whose spectrum is
  /// recorded, so dense work is in order.
  virtual void analyse(Context& /*context*/) const {}

 private:
  std::size_t order_;
};

/// A splitting that is a product of two triangles.
template <class T>
class TriangularSplitting : public Splitting<T> {
 public:
  TriangularSplitting(const Problem<T>& problem, TriangularProduct<T> b, bool hermitian)
      : Splitting<T>(problem), b_(std::move(b)), hermitian_(hermitian) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override { b_.solve(x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override { b_.solve_adjoint(x, y); }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { b_.multiply(x, y); }
  bool is_hermitian() const override { return hermitian_; }

 private:
  TriangularProduct<T> b_;
  bool hermitian_;
};

extern template class Splitting<double>;
extern template class Splitting<Complex>;

}  // namespace splitlab
