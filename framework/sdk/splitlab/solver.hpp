#pragma once

#include <memory>
#include <string>

#include <splitlab/monitor.hpp>
#include <splitlab/splitting.hpp>
#include <splitlab/strategy.hpp>

namespace splitlab {

/// What a solver is built on. All of it outlives the solver.
template <class T>
class Setup {
 public:
  virtual ~Setup() = default;
  virtual const Problem<T>& problem() const = 0;
  /// A and B^-1. Their applications are counted.
  virtual const Operator<T>& matrix() const { return problem().matrix(); }
  virtual const Splitting<T>& splitting() const = 0;
  virtual const Stopping& stopping() const = 0;

  /// The traits of a scheme that iterates on B^-1 A, with the splitting's bounds or else Lanczos's.
  virtual SchemeTraits scheme_traits() = 0;
  /// Builds the strategy that the user chose. Call it in the solver's constructor.
  virtual Strategy& strategy(const SchemeTraits& traits) = 0;
};

/// The loop. Built from `(Setup<T>&, Context&)`, which is timed as set-up and is the place to allocate.
template <class T>
class Solver {
 public:
  virtual ~Solver() = default;

  /// Improves y, which holds the start, until the monitor says to stop; throws Breakdown if it cannot go on.
  /// Use this f, not the problem's: it may be scaled, and an inner method is called again and again.
  virtual void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) = 0;

  /// Of a stationary iteration: the map from one step's error to the next's, over all the vectors that the
  /// scheme keeps. Its spectral radius is recorded on request. Null if there is none.
  virtual OwnedOperator<T> transition() { return nullptr; }

  /// The first step gives the answer. Nested, such a solver is a fixed B.
  virtual bool is_direct() const { return false; }
  /// With a fixed B, k steps from zero give p(B^-1 A) B^-1 f, for a real polynomial p that does not depend on
  /// f. Nested with a number of steps, such a solver is a fixed B.
  virtual bool is_polynomial() const { return false; }
};

/// The argument of `inner_inverse`: a method by its components' names.
struct InnerMethod {
  std::string solver;
  /// Empty: the solver's default.
  std::string splitting;
  double tolerance = 1e-12;
};

/// Kept for plugins written for version 1 of the SDK, and defined in the compatibility layer. New code calls
/// `nested_solver`.
template <class T>
OwnedOperator<T> inner_inverse(const Problem<T>& problem, const InnerMethod& method, Context& context);

}  // namespace splitlab
