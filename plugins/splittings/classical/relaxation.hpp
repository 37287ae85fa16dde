#pragma once

#include <algorithm>
#include <numeric>

#include <splitlab/plugin.hpp>

// What the relaxation splittings sor, gauss-seidel and ssor have in common.
namespace splitlab {

inline Parameter ordering_parameter() {
  return param::choice(
      "ordering",
      "of the sweeps; `multicolour` colours the unknowns greedily, which on a five-point grid is red-black",
      {"natural", "multicolour"});
}

/// Colours the unknowns greedily, so that no two of one colour are coupled in either direction, and returns
/// them sorted by colour.
template <class T>
Indices multicolour_order(const Sparse<T>& a) {
  const Sparse<T> adjoint = a.adjoint();
  const auto order = static_cast<Index>(a.rows());
  // last_row_near_colour[c] is the latest row that was found to have a neighbour of colour c.
  Indices colours(order), last_row_near_colour;
  for (Index i = 0; i < order; ++i) {
    for (const Sparse<T>* matrix : {&a, &adjoint}) {
      for (Index k = matrix->starts()[i]; k < matrix->starts()[i + 1] && matrix->indices()[k] < i; ++k) {
        if (matrix->values()[k] != T(0)) last_row_near_colour[colours[matrix->indices()[k]]] = i;
      }
    }
    const auto free = std::ranges::find_if(last_row_near_colour, [i](Index row) { return row != i; });
    colours[i] = static_cast<Index>(free - last_row_near_colour.begin());
    if (free == last_row_near_colour.end()) last_row_near_colour.push_back(-1);
  }
  Indices unknowns(order);
  std::iota(unknowns.begin(), unknowns.end(), 0);
  std::ranges::stable_sort(unknowns, {}, [&](Index i) { return colours[i]; });
  return unknowns;
}

/// The base class of the splittings B = (D + forward L) (weight D)^-1 (D + backward U), where A = L + D + U
/// in the order that the parameter `ordering` chooses.
/// A derived class declares ordering_parameter() and passes its three coefficients to the constructor, which
/// builds the triangles. The solver then calls apply(), which takes and returns vectors in the original
/// order.
template <class T>
class Relaxation : public Splitting<T> {
 public:
  struct Coefficients {
    double forward = 0;
    double backward = 0;
    double weight = 1;
  };

  Relaxation(const Problem<T>& problem, const Context& context, Coefficients coefficients)
      : Splitting<T>(problem),
        order_(context.text("ordering") == "natural" ? Indices()
                                                     : multicolour_order(problem.matrix().entries())),
        b_(triangular_factors(problem.matrix().entries(), coefficients)),
        hermitian_(coefficients.forward == coefficients.backward && problem.matrix().is_hermitian()),
        x_(order_.size()),
        y_(order_.size()) {}

  void apply(const Vector<T>& x, Vector<T>& y) const override {
    in_sweep_order(&TriangularProduct<T>::solve, x, y);
  }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    in_sweep_order(&TriangularProduct<T>::solve_adjoint, x, y);
  }
  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    in_sweep_order(&TriangularProduct<T>::multiply, x, y);
  }
  bool is_hermitian() const override { return hermitian_; }

 private:
  TriangularProduct<T> triangular_factors(const Sparse<T>& given, Coefficients coefficients) const {
    // The diagonal is inverted before it is reordered, so that the error for a zero names the user's row.
    const Vector<T> inverse = inverted_diagonal(given.diagonal()) / coefficients.weight;
    const Sparse<T> reordered = order_.empty() ? Sparse<T>() : given.submatrix(order_, order_);
    const Sparse<T>& a = order_.empty() ? given : reordered;
    Vector<T> middle = inverse;
    for (std::size_t i = 0; i < order_.size(); ++i) middle[i] = inverse[order_[i]];
    const auto d = Sparse<T>::diagonal_matrix(a.diagonal());
    return {combine<T>(1, d, coefficients.forward, a.strictly_lower()), middle,
            combine<T>(1, d, coefficients.backward, a.strictly_upper())};
  }

  /// Calls a member function of B on x permuted to the order of the sweeps, and permutes the result back.
  template <class Operation>
  void in_sweep_order(Operation operation, const Vector<T>& x, Vector<T>& y) const {
    if (order_.empty()) return (b_.*operation)(x, y);
    for (std::size_t i = 0; i < order_.size(); ++i) x_[i] = x[order_[i]];
    (b_.*operation)(x_, y_);
    for (std::size_t i = 0; i < order_.size(); ++i) y[order_[i]] = y_[i];
  }

  /// The unknown at each position of the sweeps. It is empty for the natural order.
  Indices order_;
  TriangularProduct<T> b_;
  bool hermitian_;
  /// Workspace for the permuted vectors.
  mutable Vector<T> x_, y_;
};

}  // namespace splitlab
