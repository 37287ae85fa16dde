#pragma once

#include <functional>
#include <memory>
#include <utility>

#include <splitlab/core/work.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

template <class T>
class Sparse;

/// A linear map: a matrix, the inverse of one, or an inner solver.
///
/// A derived class overrides rows() and apply(); the other functions have defaults, and are overridden where
/// they are known or can be fused. Solvers call apply(), apply_dot() and residual() in their loops, and
/// splittings call entries() or diagonal() during set-up. In every call the output already has its size,
/// holds arbitrary numbers, and is not the input. One object serves one thread at a time.
template <class T>
class Operator {
 public:
  virtual ~Operator() = default;

  virtual std::size_t rows() const = 0;
  virtual std::size_t columns() const { return rows(); }

  /// y = A x
  virtual void apply(const Vector<T>& x, Vector<T>& y) const = 0;
  /// y = A* x. Unless overridden, it throws Unsupported for all but a Hermitian operator.
  virtual void apply_adjoint(const Vector<T>& x, Vector<T>& y) const;
  /// r = f - A x. Returns |r|.
  virtual double residual(const Vector<T>& f, const Vector<T>& x, Vector<T>& r) const;
  /// y = A x. Returns (x, y).
  virtual T apply_dot(const Vector<T>& x, Vector<T>& y) const;

  virtual bool is_hermitian() const { return false; }
  /// The matrix as a Sparse, assembled on the first call if need be. Unless overridden, it throws
  /// Unsupported.
  virtual const Sparse<T>& entries() const;
  virtual Vector<T> diagonal() const;

  /// Returns A x in a new vector. It allocates, so it is for set-up and tests, not for loops.
  Vector<T> operator()(const Vector<T>& x) const;

  /// The operator that a counting stand-in wraps; any other operator returns itself. `capability` looks
  /// there.
  virtual const Operator& unwrapped() const { return *this; }
  /// Called by `watch_products`. An operator that counts its own products has its RunMembership join the
  /// current run, and returns true.
  virtual bool count_own_products() const { return false; }
};

/// Declares `matrix` to be the A of the current run or of one of its inner problems. True if it will now
/// count each of its products until the run ends, whoever asks for them. If false, they are the caller's to
/// count.
template <class T>
bool watch_products(const Operator<T>& matrix) {
  return matrix.count_own_products();
}

template <class T>
using OwnedOperator = std::unique_ptr<Operator<T>>;

/// A square operator given by a function.
template <class T>
class FunctionOperator final : public Operator<T> {
 public:
  using Function = std::function<void(const Vector<T>& x, Vector<T>& y)>;

  FunctionOperator(std::size_t order, Function function, bool hermitian = false)
      : order_(order), function_(std::move(function)), hermitian_(hermitian) {}

  std::size_t rows() const override { return order_; }
  void apply(const Vector<T>& x, Vector<T>& y) const override { function_(x, y); }
  bool is_hermitian() const override { return hermitian_; }

 private:
  std::size_t order_;
  Function function_;
  bool hermitian_;
};

extern template class Operator<double>;
extern template class Operator<Complex>;

}  // namespace splitlab
