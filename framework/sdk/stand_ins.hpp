#pragma once

#include <splitlab/registry.hpp>

// The stand-ins that a solver, or a component with another inside it, is given in place of A and B^-1. They
// forward every call and count the applications, so that work is counted without the plugin's help.
namespace splitlab {

template <class T>
class CountedMatrix final : public Operator<T> {
 public:
  explicit CountedMatrix(const Operator<T>& a) : a_(a), counts_itself_(watch_products(a)) {}

  std::size_t rows() const override { return a_.rows(); }
  std::size_t columns() const override { return a_.columns(); }
  void apply(const Vector<T>& x, Vector<T>& y) const override {
    adjoint ? counted().apply_adjoint(x, y) : counted().apply(x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    adjoint ? counted().apply(x, y) : counted().apply_adjoint(x, y);
  }
  double residual(const Vector<T>& f, const Vector<T>& x, Vector<T>& r) const override {
    return adjoint ? Operator<T>::residual(f, x, r) : counted().residual(f, x, r);
  }
  T apply_dot(const Vector<T>& x, Vector<T>& y) const override {
    return adjoint ? Operator<T>::apply_dot(x, y) : counted().apply_dot(x, y);
  }
  bool is_hermitian() const override { return a_.is_hermitian(); }
  const Sparse<T>& entries() const override { return a_.entries(); }
  Vector<T> diagonal() const override { return a_.diagonal(); }
  const Operator<T>& unwrapped() const override { return a_; }
  bool count_own_products() const override { return true; }

  /// If true, the stand-in applies A* in place of A.
  bool adjoint = false;

 private:
  const Operator<T>& counted() const {
    if (!counts_itself_) count_products();
    return a_;
  }

  const Operator<T>& a_;
  bool counts_itself_;
};

template <class T>
class CountedSplitting : public Splitting<T> {
 public:
  CountedSplitting(const Problem<T>& problem, const Splitting<T>& b)
      : Splitting<T>(problem), b_(b), is_identity_(b.is_identity()) {}

  std::size_t rows() const override { return b_.rows(); }
  std::size_t columns() const override { return b_.columns(); }
  void apply(const Vector<T>& x, Vector<T>& y) const override {
    adjoint ? counted().apply_adjoint(x, y) : counted().apply(x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    adjoint ? counted().apply(x, y) : counted().apply_adjoint(x, y);
  }
  T apply_dot(const Vector<T>& x, Vector<T>& y) const override {
    return adjoint ? Operator<T>::apply_dot(x, y) : counted().apply_dot(x, y);
  }
  T apply_dot_roughly(const Vector<T>& x, Vector<T>& y) const override {
    return adjoint ? Operator<T>::apply_dot(x, y) : counted().apply_dot_roughly(x, y);
  }
  void multiply(const Vector<T>& x, Vector<T>& y) const override { b_.multiply(x, y); }
  bool is_hermitian() const override { return b_.is_hermitian(); }
  const Sparse<T>& entries() const override { return b_.entries(); }
  Vector<T> diagonal() const override { return b_.diagonal(); }
  std::optional<Bounds> bounds() const override { return b_.bounds(); }
  std::optional<double> natural_tau() const override { return b_.natural_tau(); }
  bool is_variable() const override { return b_.is_variable(); }
  bool is_identity() const override { return is_identity_; }
  void analyse(Context& context) const override { b_.analyse(context); }
  const Operator<T>& unwrapped() const override { return b_; }

  /// If true, the stand-in applies B^-* in place of B^-1.
  bool adjoint = false;

 private:
  const Splitting<T>& counted() const {
    if (!is_identity_) count_solves();
    return b_;
  }

  const Splitting<T>& b_;
  bool is_identity_;
};

}  // namespace splitlab
