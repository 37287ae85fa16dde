#pragma once

#include <algorithm>
#include <numeric>

#include <splitlab/plugin.hpp>

namespace splitlab {

inline Parameter ordering_parameter() {
  return param::choice(
      "ordering",
      "of the sweeps; `multicolour` colours the unknowns greedily, which on a five-point grid is red-black",
      {"natural", "multicolour"});
}

/// The unknowns colour by colour, so that no two of one colour are coupled in either direction.
template <class T>
Indices multicolour_order(const Sparse<T>& a) {
  const Sparse<T> adjoint = a.adjoint();
  const auto order = static_cast<Index>(a.rows());
  Indices colours(order), last_taken_by;
  for (Index i = 0; i < order; ++i) {
    for (const Sparse<T>* half : {&a, &adjoint}) {
      for (Index k = half->starts()[i]; k < half->starts()[i + 1] && half->indices()[k] < i; ++k) {
        if (half->values()[k] != T(0)) last_taken_by[colours[half->indices()[k]]] = i;
      }
    }
    const auto free = std::ranges::find_if(last_taken_by, [i](Index row) { return row != i; });
    colours[i] = static_cast<Index>(free - last_taken_by.begin());
    if (free == last_taken_by.end()) last_taken_by.push_back(-1);
  }
  Indices unknowns(order);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  std::ranges::stable_sort(unknowns, {}, [&](Index i) { return colours[i]; });
  return unknowns;
}

/// B = (D + forward L) (weight D)^-1 (D + backward U), where A = L + D + U in the order of the parameter
/// `ordering`.
template <class T>
class Relaxation : public Splitting<T> {
 public:
  struct Factors {
    double forward = 0;
    double backward = 0;
    double weight = 1;
  };

  Relaxation(const Problem<T>& problem, const Context& context, Factors factors)
      : Splitting<T>(problem),
        order_(context.text("ordering") == "natural" ? Indices()
                                                     : multicolour_order(problem.matrix().entries())),
        b_(sweeps(problem.matrix().entries(), factors)),
        hermitian_(factors.forward == factors.backward && problem.matrix().is_hermitian()),
        x_(order_.size()),
        y_(order_.size()) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    in_order(&TriangularProduct<T>::solve, x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    in_order(&TriangularProduct<T>::solve_adjoint, x, y);
  }
  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    in_order(&TriangularProduct<T>::multiply, x, y);
  }
  bool is_hermitian() const override { return hermitian_; }

 private:
  TriangularProduct<T> sweeps(const Sparse<T>& given, Factors factors) const {
    // Before reordering, so that a zero is reported in the user's row.
    const Vector<T> inverse = inverted_diagonal(given.diagonal()) / factors.weight;
    const Sparse<T> reordered = order_.empty() ? Sparse<T>() : given.submatrix(order_, order_);
    const Sparse<T>& a = order_.empty() ? given : reordered;
    Vector<T> middle = inverse;
    for (std::size_t i = 0; i < order_.size(); ++i) middle[i] = inverse[order_[i]];
    const auto d = Sparse<T>::diagonal_matrix(a.diagonal());
    return {combine<T>(1, d, factors.forward, a.strictly_lower()), middle,
            combine<T>(1, d, factors.backward, a.strictly_upper())};
  }

  template <class Operation>
  void in_order(Operation operation, const Vector<T>& x, Vector<T>& y) const {
    if (order_.empty()) return (b_.*operation)(x, y);
    for (std::size_t i = 0; i < order_.size(); ++i) x_[i] = x[order_[i]];
    (b_.*operation)(x_, y_);
    for (std::size_t i = 0; i < order_.size(); ++i) y[order_[i]] = y_[i];
  }

  /// Empty for the natural order.
  Indices order_;
  TriangularProduct<T> b_;
  bool hermitian_;
  mutable Vector<T> x_, y_;
};

}  // namespace splitlab
