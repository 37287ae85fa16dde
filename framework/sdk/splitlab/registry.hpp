#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <tuple>

#include <splitlab/solver.hpp>

namespace splitlab {

template <class T>
struct Factories {
  std::function<std::unique_ptr<Splitting<T>>(const Problem<T>&, Context&)> splitting;
  std::function<std::unique_ptr<Solver<T>>(Setup<T>&, Context&)> solver;
};

/// One component as its library offers it: its name, its description and the functions that build it.
struct Registration {
  Kind kind = Kind::problem;
  std::string name;
  std::function<Description()> describe;
  std::function<std::unique_ptr<AnyProblem>(Context&)> problem;
  std::function<std::unique_ptr<Strategy>(const SchemeTraits&, Context&)> strategy;
  Factories<double> real;
  Factories<Complex> complex;
  bool takes_complex = false;
  /// The host sets this if the library has a dynamic_cast of its own, which would not see through the
  /// stand-ins that count work. Its solvers then get A and B themselves.
  bool casts_dynamically = false;

  template <class T>
  const Factories<T>& factories() const {
    return std::get<const Factories<T>&>(std::tie(real, complex));
  }
};

/// The components that a run may draw on.
class Registry {
 public:
  struct Item {
    Registration registration;
    Description description;
  };

  /// Adds a component. If two of one kind have the same name, `find` returns the first.
  void add(const Registration& registration);
  /// Throws InputError, with the nearest valid name, if there is no such component.
  const Item& find(Kind kind, std::string_view name) const;

 private:
  std::deque<Item> items_;
};

}  // namespace splitlab
