#pragma once

#include <cmath>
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
  /// The component's name. It is empty where the solver takes no splitting or no strategy.
  std::string name;
  /// The values by their paths: `smoother` holds a nested component's name, and `smoother.omega` its
  /// parameter.
  Values values;
  std::map<std::string, TuningRange> tuned;
  /// The paths that do not count towards the `case_id`: those of nested parameters and of parameters marked
  /// `added_later`, while they have their default values.
  Names unkeyed;
};

/// What to record beside the counts and times. None of this work is timed.
struct Record {
  /// The measures to record at every step. The stopping measure is always recorded, but with fewer points
  /// unless it is listed here.
  Names history;
  /// Whether to compute the eigenvalues of B^-1 A.
  bool spectrum = false;
  /// Whether to compute the spectral radius of a stationary iteration, as the metric `spectral_radius`.
  bool radius = false;
  /// Whether to compute the `error` column, even if that takes a direct solve.
  bool error = false;
  /// Whether to keep the problem's 2D fields, for plots.
  bool fields = false;
};

/// Whether `start` is one of the two that take the answers to the earlier systems of a series.
inline bool is_series_start(std::string_view start) { return start == "previous" || start == "projected"; }

/// One case: all that a worker needs to compute it.
struct Request {
  Choice problem;
  Choice splitting;
  Choice strategy;
  Choice solver;
  Stopping stop;
  /// The tolerance as a formula of the problem's values, such as `h^2`; or empty. The worker evaluates it and
  /// puts the value in `stop`.
  std::string tolerance_formula;
  /// The first iterate: `zero`, `ones`, `random`, `previous`, `projected` or the path of a vector file.
  std::string start = "zero";
  /// In a series whose matrix changes, B is set up again after so many systems; never if it is 0.
  std::int64_t rebuild = 1;
  int threads = 1;
  int repetitions = 1;
  /// What tuning minimises: `iterations` or `seconds`.
  std::string minimise = "iterations";
  Record record;

  // The members below are no part of the `case_id`.

  /// The paths of the libraries to load. If two offer the same name, the earlier one has it.
  Names libraries;
  /// The catalog's hidden components. The worker leaves them out if it loads their library for another one.
  std::vector<Component> hidden;
  /// The parent's time limit on one run, or 0 for none. A tuning trial stops itself shortly before it.
  double seconds_limit = 0;
  /// A run is given up once its set-up and solve have taken so long, since it can no longer win a race.
  /// Unlike the limit, this leaves out the time to read the problem.
  double seconds_to_beat = INFINITY;
  /// Where to write the solution, if anywhere.
  std::string output;
  /// Whether to write only a solution that is converged and not doubtful, because another try would follow.
  bool withholds_failed_output = false;
  /// Whether the user typed the request on the command line. A request from an experiment file is not trusted
  /// with options that could run code.
  bool trusted = false;

  Choice& choice(Kind kind) { return this->*members[static_cast<std::size_t>(kind)]; }
  const Choice& choice(Kind kind) const { return this->*members[static_cast<std::size_t>(kind)]; }

 private:
  static constexpr std::array<Choice Request::*, 4> members = {&Request::problem, &Request::splitting,
                                                               &Request::strategy, &Request::solver};
};

}  // namespace splitlab
