#pragma once

#include <functional>
#include <memory>
#include <utility>

#include <splitlab/core/work.hpp>
#include <splitlab/linalg/vector.hpp>

namespace splitlab {

template <class T>
class Sparse;

/// A linear map: a matrix, the inverse of one, or an inner solver. In every call the output already has its
/// size and is not the input. One object serves one thread at a time.
template <class T>
class Operator {
 public:
  virtual ~Operator() = default;

  virtual std::size_t rows() const = 0;
  virtual std::size_t columns() const { return rows(); }

  /// y = A x
  virtual void apply(const Vector<T>& x, Vector<T>& y) const = 0;
  /// y = A* x. Unless overridden, Unsupported for all but a Hermitian operator.
  virtual void apply_adjoint(const Vector<T>& x, Vector<T>& y) const;
  /// r = f - A x. Returns |r|.
  virtual double residual(const Vector<T>& f, const Vector<T>& x, Vector<T>& r) const;
  /// y = A x. Returns (x, y).
  virtual T apply_dot(const Vector<T>& x, Vector<T>& y) const;

  virtual bool is_hermitian() const { return false; }
  /// The matrix itself, assembled on the first call if need be. Unless overridden, Unsupported.
  virtual const Sparse<T>& entries() const;
  virtual Vector<T> diagonal() const;

  /// A x in a new vector: for set-up and tests, not for loops.
  Vector<T> operator()(const Vector<T>& x) const;

  /// The operator for which this one stands in. `capability` looks there.
  virtual const Operator& unwrapped() const { return *this; }
  /// How an operator answers `watch_products`. One that keeps a RunMembership has it join the current run.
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
