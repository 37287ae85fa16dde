#pragma once

#include <optional>
#include <utility>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/problem.hpp>

namespace splitlab::multigrid {

struct Smoothing {
  int sweeps = 0;
  /// The equation is A* u = f, and every map in the cycle is replaced by its adjoint.
  bool adjoint = false;
  /// The level may work in single precision.
  bool roughly = false;
};

/// A grid of the hierarchy other than the coarsest: its A, its smoother, and the interpolation P from the
/// next.
template <class T>
class Level {
 public:
  virtual ~Level() = default;

  /// Smooths u, and sets coarse_f = P* (f - A u). With `from_zero`, what u holds is ignored. The level may
  /// keep the smoothed u to itself until `ascend`.
  virtual void descend(const Smoothing& smoothing, const Vector<T>& f, Vector<T>& u, bool from_zero,
                       Vector<T>& coarse_f) = 0;
  /// Adds P coarse_u to u, and smooths it by the mirror image of those sweeps.
  virtual void ascend(const Smoothing& smoothing, const Vector<T>& coarse_u, const Vector<T>& f,
                      Vector<T>& u) = 0;
  /// (f, u) after a rough ascent, if it was found on the way and rounding has not spoilt u.
  virtual std::optional<double> rough_energy() const { return std::nullopt; }
};

/// A level's matrix as its smoother or its solver sees it.
template <class T>
class LevelProblem final : public Problem<T>, public HasGrid {
 public:
  LevelProblem(Sparse<T> matrix, const Grid& grid, Indices nodes, std::optional<Vector<T>> null_vector)
      : matrix_(std::move(matrix)),
        rhs_(matrix_.rows()),
        grid_(grid),
        nodes_(std::move(nodes)),
        null_vector_(std::move(null_vector)) {}

  const Operator<T>& matrix() const override { return matrix_; }
  const Vector<T>& rhs() const override { return rhs_; }
  const Vector<T>* null_vector() const override { return null_vector_ ? &*null_vector_ : nullptr; }
  const Grid& grid() const override { return grid_; }
  const Indices* active_nodes() const override { return matrix_.rows() < grid_.size() ? &nodes_ : nullptr; }

 private:
  Sparse<T> matrix_;
  Vector<T> rhs_;
  Grid grid_;
  Indices nodes_;
  std::optional<Vector<T>> null_vector_;
};

}  // namespace splitlab::multigrid
