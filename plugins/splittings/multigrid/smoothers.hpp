#pragma once

#include <splitlab/nested.hpp>

namespace splitlab::multigrid {

/// Tells a smoother which of the sweeps on its level it is to make.
struct Sweep {
  /// The sweeps are numbered up from 0 in presmoothing, and back down to 0 in postsmoothing.
  int number = 0;
  bool is_postsmoothing = false;
  bool adjoint = false;
  /// True if u is zero, so that the residual is f.
  bool from_zero = false;
};

/// The smoother of a SparseLevel. Set-up builds one for each such level, and the level calls sweep() for each
/// smoothing step.
template <class T>
class Smoother {
 public:
  virtual ~Smoother() = default;
  /// Makes one sweep for a u = f, where `a` is the level's matrix or, in an adjoint sweep, its adjoint.
  virtual void sweep(const Sweep& sweep, const Operator<T>& a, const Vector<T>& f, Vector<T>& u) = 0;
};

/// The default smoother: Gauss-Seidel, with forward and backward sweeps in turn.
template <class T>
class GaussSeidel final : public Smoother<T> {
 public:
  explicit GaussSeidel(const Operator<T>& a) : inverse_diagonal_(inverted_diagonal(a.diagonal())) {}

  void sweep(const Sweep& sweep, const Operator<T>& a, const Vector<T>& f, Vector<T>& u) override {
    count_solves();
    const Sparse<T>& entries = a.entries();
    const Index *starts = entries.starts().data(), *columns = entries.indices().data();
    const T* values = entries.values().data();
    const bool backward = (sweep.number % 2 == 1) != sweep.is_postsmoothing;
    const std::size_t order = u.n_elem;
    for (std::size_t count = 0; count < order; ++count) {
      const std::size_t row = backward ? order - 1 - count : count;
      // The newest values come last, so that the next row need not wait for this one.
      T r = f[row];
      if (backward) {
        for (Index k = starts[row]; k < starts[row + 1]; ++k) r -= values[k] * u[columns[k]];
      } else {
        for (Index k = starts[row + 1]; k-- > starts[row];) r -= values[k] * u[columns[k]];
      }
      u[row] += r * (sweep.adjoint ? conjugate(inverse_diagonal_[row]) : inverse_diagonal_[row]);
    }
  }

 private:
  Vector<T> inverse_diagonal_;
};

/// The smoother u += tau B^-1 (f - A u), with the splitting B that the parameter `smoother` names.
template <class T>
class SplittingSmoother final : public Smoother<T> {
 public:
  SplittingSmoother(const Problem<T>& problem, Context& context)
      : b_(nested_splitting(context, "smoother", problem)), r_(b_->rows()), correction_(b_->rows()) {
    mirrored_ = b_->is_hermitian() || (problem.matrix().is_hermitian() && has_adjoint());
    tau_ = context.has("damping") ? context.real("damping") : safe_tau(problem.matrix());
  }

  void sweep(const Sweep& sweep, const Operator<T>& a, const Vector<T>& f, Vector<T>& u) override {
    if (!sweep.from_zero) a.residual(f, u, r_);
    const Vector<T>& r = sweep.from_zero ? f : r_;
    const bool adjoint = !b_->is_hermitian() && (mirrored_ ? sweep.is_postsmoothing : sweep.adjoint);
    adjoint ? b_->apply_adjoint(r, correction_) : b_->apply(r, correction_);
    axpy<T>(tau_, correction_, u);
  }
  /// True if, for a Hermitian A, the postsmoothing sweeps are the adjoints of the presmoothing ones.
  bool is_mirrored() const { return mirrored_; }
  bool is_variable() const { return b_->is_variable(); }

 private:
  bool has_adjoint() {
    try {
      b_->apply_adjoint(random_vector<T>(b_->rows()), correction_);
      return true;
    } catch (const Unsupported&) {
      return false;
    }
  }

  /// The default tau: the splitting's natural one, reduced if it would not smooth. A step multiplies the
  /// roughest error by 1 - tau lambda, where lambda is the largest eigenvalue of B^-1 A. For `jacobi` the
  /// natural tau makes that factor -1. The rule does not hold for the complex eigenvalues of a one-way sweep
  /// such as SOR, which keeps its natural tau.
  double safe_tau(const Operator<T>& a) {
    const std::optional<double> natural = b_->natural_tau();
    if (b_->is_variable() || (natural && !b_->is_hermitian())) return natural.value_or(1);
    const double lambda = largest_eigenvalue(a);
    if (!std::isnormal(lambda)) throw Breakdown("smoother: B^-1 A is zero or not finite");
    const double safe = (b_->is_hermitian() ? 1.45 : 1) / lambda;
    return natural ? std::min(*natural, std::abs(safe)) : safe;
  }

  /// Estimates the largest eigenvalue of B^-1 A by the power method, which falls short by up to a tenth in so
  /// few steps.
  double largest_eigenvalue(const Operator<T>& a) {
    constexpr int steps = 12;
    Vector<T> x = random_vector<T>(a.rows());
    double size = norm(x);
    for (int step = 0; step < steps && size > 0; ++step) {
      scale<T>(1 / size, x, correction_);
      a.apply(correction_, r_);
      b_->apply(r_, x);
      size = norm(x);
    }
    return b_->is_hermitian() ? std::copysign(size, std::real(dot(correction_, x))) : size;
  }

  std::unique_ptr<Splitting<T>> b_;
  Vector<T> r_;
  Vector<T> correction_;
  bool mirrored_ = false;
  double tau_ = 1;
};

}  // namespace splitlab::multigrid
