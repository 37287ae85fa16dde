#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// A Problem<double> or a Problem<Complex>.
class AnyProblem {
 public:
  virtual ~AnyProblem() = default;
  /// The values of Description::variables. `h` also fills the column of that name.
  virtual Numbers variables() const { return {}; }
};

/// A distance of an iterate from the answer.
template <class T>
using Measure = std::function<double(const Vector<T>& y)>;

/// A y = f, and what is known of it. Built from `(Context&)`; a class whose scalar type depends on its input
/// has instead `static std::unique_ptr<AnyProblem> create(Context&)`. Further knowledge is offered by
/// inheriting capabilities such as HasGrid.
template <class T>
class Problem : public AnyProblem {
 public:
  /// The system that methods iterate on; of a nonlinear problem, the linear part.
  virtual const Operator<T>& matrix() const = 0;
  virtual const Vector<T>& rhs() const = 0;

  /// The exact solution of the discrete system, if it is known without solving.
  virtual const Vector<T>* solution() const { return nullptr; }
  /// The differential equation's solution at the nodes, which differs from that by the discretisation error.
  virtual const Vector<T>* sampled_solution() const { return nullptr; }
  /// The exact discrete solution when none is known. Unless overridden, by a direct solve. It is never timed.
  virtual Vector<T> compute_solution() const;
  /// Of a Hermitian A's spectrum, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
  /// The vector that spans the null spaces of A and A*, if A is singular by design. Errors are taken modulo
  /// it.
  virtual const Vector<T>* null_vector() const { return nullptr; }

  virtual bool is_linear() const { return true; }
  /// True if matrix() and rhs() are a rewriting of the original system, with residuals of another length.
  virtual bool is_transformed() const { return false; }
  /// The residual by which answers are judged, that of the original or nonlinear system. Returns |r|.
  virtual double true_residual(const Vector<T>& y, Vector<T>& r) const {
    return matrix().residual(rhs(), y, r);
  }

  /// One of Description::measures. `exact()` gives the discrete solution, computing it if need be.
  virtual Measure<T> measure(const std::string& name, const Vector<T>& start,
                             const std::function<const Vector<T>&()>& exact) const;
  /// Pictures of an answer. Unless overridden, `solution` and `error` on a 2D grid. `exact` may be null.
  virtual std::vector<Field> fields(const Vector<T>& y, const Vector<T>* exact) const;
  /// Reports metrics of a final answer. It is never timed.
  virtual void assess(const Vector<T>& /*y*/, Context& /*context*/) const {}
};

/// A matrix alone, seen as a problem with f = 0: what an inner method is built on. It keeps a reference.
template <class T>
class MatrixProblem final : public Problem<T> {
 public:
  explicit MatrixProblem(const Operator<T>& matrix) : matrix_(matrix), rhs_(matrix.rows()) {}
  const Operator<T>& matrix() const override { return matrix_; }
  const Vector<T>& rhs() const override { return rhs_; }

 private:
  const Operator<T>& matrix_;
  Vector<T> rhs_;
};

extern template class Problem<double>;
extern template class Problem<Complex>;

}  // namespace splitlab
