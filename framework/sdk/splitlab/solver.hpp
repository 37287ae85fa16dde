#pragma once

#include <memory>
#include <string>

#include <splitlab/monitor.hpp>
#include <splitlab/splitting.hpp>
#include <splitlab/strategy.hpp>

namespace splitlab {

/// The host's side of a solver's construction: it hands the solver the problem, A, B and the strategy. The
/// Setup and everything that it returns outlive the solver.
template <class T>
class Setup {
 public:
  virtual ~Setup() = default;
  virtual const Problem<T>& problem() const = 0;
  /// A and B^-1, wrapped so that their applications are counted. A solver should apply these, not the
  /// problem's own matrix.
  virtual const Operator<T>& matrix() const { return problem().matrix(); }
  virtual const Splitting<T>& splitting() const = 0;
  virtual const Stopping& stopping() const = 0;

  /// The SchemeTraits of a scheme that iterates on B^-1 A. Its bounds are the splitting's, or else Lanczos
  /// estimates. A solver adjusts them and passes them to `strategy`.
  virtual SchemeTraits scheme_traits() = 0;
  /// Builds the strategy that the user chose. Call it in the solver's constructor.
  virtual Strategy& strategy(const SchemeTraits& traits) = 0;
};

/// The loop of an iterative method.
///
/// Life cycle.
/// 1. The host builds the splitting, and then the solver from `(Setup<T>&, Context&)`. That is timed as
///    set-up. The constructor allocates its vectors, and asks the Setup for a strategy if it uses one.
/// 2. The host calls solve(), which is timed as the solve. A nested solver gets this call many times, with a
///    new f each time.
/// 3. solve() shows the start and every iterate to the Monitor, and returns when the Monitor says to stop.
/// 4. The host verifies the answer itself, and calls transition() if the user asked for the spectral radius.
template <class T>
class Solver {
 public:
  virtual ~Solver() = default;

  /// Improves y, which holds the start, until the monitor says to stop; throws Breakdown if it cannot go on.
  /// Use this f, not the problem's: it may be scaled, and an inner method is called again and again.
  virtual void solve(const Vector<T>& f, Vector<T>& y, Monitor<T>& monitor) = 0;

  /// For a stationary iteration, the map from one step's error to the next step's, over all the vectors that
  /// the scheme keeps. Its spectral radius is recorded on request. Null if there is no such map.
  virtual OwnedOperator<T> transition() { return nullptr; }

  /// True if the first step gives the answer. When such a solver is nested, it counts as a fixed B.
  virtual bool is_direct() const { return false; }
  /// True if, with a fixed B, k steps from zero give p(B^-1 A) B^-1 f for a real polynomial p that does not
  /// depend on f. When such a solver is nested with a given number of steps, it counts as a fixed B.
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
