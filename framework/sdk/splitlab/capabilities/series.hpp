#pragma once

#include <splitlab/problem.hpp>

// A series is several systems of one order that are solved one after another as one case, such as the load
// cases of a structure or the steps of a time integration.
namespace splitlab {

/// The capability of a problem that is a series. Its own matrix() and rhs() are those of the first system.
///
/// For each run the host calls select() for the systems in their order, outside the timed region. It sets the
/// method up on the first one, and again only when select() returns another object than before.
template <class T>
class HasSeries {
 public:
  virtual ~HasSeries() = default;

  virtual std::size_t system_count() const = 0;
  /// The number of different matrices. One that comes back after another counts again.
  virtual std::size_t matrix_count() const { return 1; }
  /// True if a right-hand side depends on the answer before it, so that a failure ends the series.
  virtual bool is_coupled() const { return false; }

  /// Returns the system with this index, from 0. Neighbours that share a matrix are one object, whose rhs()
  /// and solution() this call changes. Every object returned lives as long as the series. `previous` is the
  /// last answer that converged, and is empty while there is none.
  virtual const Problem<T>& select(std::size_t index, const Vector<T>& previous) const = 0;
};

/// The capability of a splitting or solver that can follow a change of the matrix for less than a new set-up
/// costs, or that has something to carry over to the new matrix.
///
/// The host calls update() between two systems of a series, and times it as set-up. A splitting gets the call
/// when B is due to be set up again. A solver gets it for every new matrix, after the splitting; the
/// references that it took from Setup::matrix() and Setup::splitting() then lead to the new A and B.
template <class T>
class Updatable {
 public:
  virtual ~Updatable() = default;

  /// Makes the component serve `problem`, which has the order of the last one. `has_same_pattern` is true if
  /// the two matrices store entries in the same places, and both or neither are Hermitian. If it returns
  /// false, the host destroys the component and builds a new one, so it may give up half way.
  virtual bool update(const Problem<T>& problem, bool has_same_pattern) = 0;
};

}  // namespace splitlab
