#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include <splitlab/context.hpp>
#include <splitlab/core/observations.hpp>
#include <splitlab/layout.hpp>
#include <splitlab/linalg/spectra.hpp>

namespace splitlab {

/// The base of Problem<double> and Problem<Complex>, by which the host holds a problem of either scalar type.
class AnyProblem {
 public:
  virtual ~AnyProblem() = default;
  /// The values of the names in Description::variables, which a method's formulas may use. The one called `h`
  /// also fills the results' column of that name.
  virtual Numbers variables() const { return {}; }
};

/// A stopping measure: how far the iterate y is from the answer.
template <class T>
using Measure = std::function<double(const Vector<T>& y)>;

/// A linear system A y = f, and what is known about it.
///
/// Life cycle. For each case the host, outside the timed region:
/// 1. builds the problem from `(Context&)`. A class whose scalar type depends on its input has instead
///    `static std::unique_ptr<AnyProblem> create(Context&)`;
/// 2. builds the splitting and the solver on it, once for each repetition or tuning trial. They read
///    matrix(), layout() and capabilities such as HasSaddle, and must not change anything;
/// 3. judges iterates by true_residual() or measure(), and errors by solution() or compute_solution();
/// 4. calls assess() and fields() with the final answer, and destroys the problem last.
template <class T>
class Problem : public AnyProblem {
 public:
  /// The matrix and the right-hand side that methods iterate on. For a nonlinear problem they are its linear
  /// part.
  virtual const Operator<T>& matrix() const = 0;
  virtual const Vector<T>& rhs() const = 0;

  /// The exact solution of the discrete system, if it is known without solving.
  virtual const Vector<T>* solution() const { return nullptr; }
  /// The differential equation's solution at the nodes, which differs from that by the discretisation error.
  virtual const Vector<T>* sampled_solution() const { return nullptr; }
  /// Computes the exact discrete solution when solution() is null, by a direct solve unless overridden. It is
  /// never timed.
  virtual Vector<T> compute_solution() const;
  /// Bounds on the spectrum of a Hermitian A, if theory gives them.
  virtual std::optional<Bounds> bounds() const { return std::nullopt; }
  /// The grid, coordinates, block size and null spaces. What set_layout has not stated is taken, at the first
  /// call, from the capabilities HasGrid and HasFieldGrids and from null_vector().
  const Layout<T>& layout() const;
  /// A problem whose A and A* share a null space of dimension 1 may override this instead of stating a
  /// layout. A method should read layout().null_space, which may have any dimension.
  virtual const Vector<T>* null_vector() const {
    return layout_.null_space.is_shared_with_adjoint ? layout_.null_space.single_vector() : nullptr;
  }

  virtual bool is_linear() const { return true; }
  /// True if matrix() and rhs() are a rewriting of the original system whose residuals have other norms, as
  /// an augmented Lagrangian is.
  virtual bool is_transformed() const { return false; }
  /// Sets r to the residual by which answers are judged, that of the original or nonlinear system, and
  /// returns |r|.
  virtual double true_residual(const Vector<T>& y, Vector<T>& r) const {
    return matrix().residual(rhs(), y, r);
  }

  /// Makes the stopping measure `name`, which is one of Description::measures. `exact()` gives the discrete
  /// solution, computing it if need be.
  virtual Measure<T> measure(const std::string& name, const Vector<T>& start,
                             const std::function<const Vector<T>&()>& exact) const;
  /// The fields that plots draw for the answer y. Unless overridden, they are `solution` and `error` on a 2D
  /// grid. `exact` may be null.
  virtual std::vector<Field> fields(const Vector<T>& y, const Vector<T>* exact) const;
  /// Reports metrics of a final answer. It is never timed.
  virtual void assess(const Vector<T>& /*y*/, Context& /*context*/) const {}

 protected:
  /// States the layout. Call it in the constructor.
  void set_layout(Layout<T> layout) {
    layout_ = std::move(layout);
    is_layout_complete_ = false;
  }

 private:
  mutable Layout<T> layout_;
  mutable bool is_layout_complete_ = false;
};

/// A matrix and its layout, seen as a problem with f = 0. A nested component is built on one: for a block, a
/// subdomain or a coarse level. Copies share the matrix.
template <class T>
class MatrixProblem : public Problem<T> {
 public:
  /// Keeps a reference to the matrix. Without a layout, see <splitlab/nested.hpp> for the one it inherits.
  explicit MatrixProblem(const Operator<T>& matrix, std::optional<Layout<T>> layout = std::nullopt)
      : matrix_(&matrix, [](const Operator<T>* /*borrowed*/) {}) {
    if (layout) set_layout(*std::move(layout));
  }
  /// Owns the matrix.
  explicit MatrixProblem(Sparse<T>&& matrix, std::optional<Layout<T>> layout = std::nullopt)
      : matrix_(std::make_shared<Sparse<T>>(std::move(matrix))) {
    if (layout) set_layout(*std::move(layout));
  }

  const Operator<T>& matrix() const override { return *matrix_; }
  const Vector<T>& rhs() const override {
    if (rhs_.is_empty()) rhs_.zeros(matrix_->rows());
    return rhs_;
  }
  bool has_layout() const { return has_layout_; }
  void set_layout(Layout<T> layout) {
    Problem<T>::set_layout(std::move(layout));
    has_layout_ = true;
  }

 private:
  std::shared_ptr<const Operator<T>> matrix_;
  /// It is allocated on demand, since few components ask for it.
  mutable Vector<T> rhs_;
  bool has_layout_ = false;
};

/// The same problem, which also offers its grids as the capabilities HasGrid and HasFieldGrids. Plugins
/// written before Layout ask for those. Nested components get this without the caller's help.
template <class T>
std::unique_ptr<Problem<T>> with_grid_capabilities(MatrixProblem<T> problem);

extern template class Problem<double>;
extern template class Problem<Complex>;

}  // namespace splitlab
