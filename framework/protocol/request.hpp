#pragma once

#include <cstdint>
#include <map>
#include <string>

#include <splitlab/core/description.hpp>
#include <splitlab/core/stopping.hpp>

#include "protocol/catalog.hpp"

namespace splitlab {

/// The range of a tuned parameter. Each end is a number or a formula of the problem's values.
struct TuningRange {
  Value lowest;
  Value highest;
};

/// A component and its settings. In a method, text given for a numeric parameter is a formula of the
/// problem's values, which the worker evaluates.
struct Choice {
  /// Empty where the solver takes no splitting or no strategy.
  std::string name;
  /// By path: `smoother` holds a nested component's name, and `smoother.omega` its parameter.
  Values values;
  std::map<std::string, TuningRange> tuned;
  /// The paths that a case's key leaves out: nested and later added parameters that have their defaults.
  Names unkeyed;
};

/// What to keep beside the counts and times. None of it is timed.
struct Record {
  /// Measures to record at every step. The stopping measure always is, but thinned sooner.
  Names history;
  /// The eigenvalues of B^-1 A.
  bool spectrum = false;
  /// The spectral radius of a stationary iteration, as the metric `spectral_radius`.
  bool radius = false;
  /// The `error` column, even if it takes a direct solve.
  bool error = false;
  /// The problem's 2D fields, for plots.
  bool fields = false;
};

/// One case: all that a worker needs to compute it.
struct Request {
  Choice problem;
  Choice splitting;
  Choice strategy;
  Choice solver;
  Stopping stop;
  /// Of the problem's values, such as `h^2`. The worker puts its value in `stop`.
  std::string tolerance_formula;
  /// `zero`, `ones`, `random` or the path of a vector file.
  std::string start = "zero";
  int threads = 1;
  int repetitions = 1;
  /// What tuning minimises: `iterations` or `seconds`.
  std::string minimise = "iterations";
  Record record;

  // The rest does not change the result, and so is no part of the case's key.

  /// The paths of the libraries to load, first owner of a name first.
  Names libraries;
  /// The catalog's hidden components. The worker leaves them out if it loads their library for another one.
  std::vector<Component> hidden;
  /// The parent's limit on one run; a tuning trial stops itself short of it. 0: none.
  double seconds_limit = 0;
  /// Where to write the solution, if anywhere.
  std::string output;
  /// Typed by the user on the command line, not read from an experiment file.
  bool trusted = false;

  Choice& choice(Kind kind) { return this->*members[static_cast<std::size_t>(kind)]; }
  const Choice& choice(Kind kind) const { return this->*members[static_cast<std::size_t>(kind)]; }

 private:
  static constexpr std::array<Choice Request::*, 4> members = {&Request::problem, &Request::splitting,
                                                               &Request::strategy, &Request::solver};
};

}  // namespace splitlab
