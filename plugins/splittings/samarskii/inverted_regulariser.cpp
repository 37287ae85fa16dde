// The splitting `regulariser`: B = R, for which G1 = G2 = 1 in (20) of Samarskii, "Two-level iterative
// schemes".
//
// With scaling, B = S R S, where the diagonal S gives B the diagonal of A. For a smooth coefficient that
// makes c2/c1 nearly 1. With a nested splitting, B is that splitting of R, and G1 and G2 are its bounds.
#include <splitlab/grid/laplacian_inverse.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/nested.hpp>

#include "regulariser.hpp"

namespace splitlab {
namespace {

/// Sets y = diag(weights) x; the two may be one vector.
template <class T>
void multiply_by_diagonal(const std::vector<double>& weights, const Vector<T>& x, Vector<T>& y) {
  for_ranges(weights.size(),
             [w = weights.data(), u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
               for (std::size_t i = begin; i < end; ++i) v[i] = w[i] * u[i];
             });
}

/// The diagonal of S^-1, from the diagonals of A and R.
template <class T>
std::vector<double> inverse_scales(const Vector<T>& a_diagonal, const Vector<T>& r_diagonal) {
  std::vector<double> scales(a_diagonal.size());
  for (std::size_t i = 0; i < scales.size(); ++i) {
    if (a_diagonal[i] == T(0)) throw Breakdown("zero on the diagonal in row {}", i + 1);
    scales[i] = std::sqrt(std::abs(r_diagonal[i]) / std::abs(a_diagonal[i]));
  }
  return scales;
}

template <class T>
class InvertedRegulariser final : public Splitting<T> {
 public:
  static Description describe() {
    return {
        .summary = "B = R, inverted by Fourier transforms on a box and by a factorisation elsewhere",
        .parameters = regulariser_parameters(
            "laplacian",
            {param::choice("scaling", "diagonal scales R on both sides to the diagonal of A",
                           {"none", "diagonal"}),
             param::splitting("splitting", "a splitting of R to take the place of R itself, as in (20)")})};
  }

  InvertedRegulariser(const Problem<T>& problem, Context& context)
      : Splitting<T>(problem), r_(problem, context, context.text("scaling") == "diagonal") {
    if (context.has("splitting")) {
      auto nested = nested_splitting(context, "splitting", r_.problem());
      nested_ = nested.get();
      inverse_ = std::move(nested);
    } else if constexpr (!is_complex<T>) {
      if (r_.fills_box()) inverse_ = std::make_unique<LaplacianInverse>(*r_.uniform());
    }
    if (!inverse_) inverse_ = factorise(r_.matrix().entries(), r_.problem().layout().null_space);
    if (context.text("scaling") == "diagonal") {
      inverse_scales_ = inverse_scales(problem.matrix().diagonal(), r_.matrix().diagonal());
      work_.set_size(this->rows());
    }
  }

  void apply(const Vector<T>& x, Vector<T>& y) const override { solve(&Operator<T>::apply, x, y); }
  void apply_adjoint(const Vector<T>& x, Vector<T>& y) const override {
    solve(is_hermitian() ? &Operator<T>::apply : &Operator<T>::apply_adjoint, x, y);
  }

  void multiply(const Vector<T>& x, Vector<T>& y) const override {
    if (inverse_scales_.empty()) return multiply_unscaled(x, y);
    for (std::size_t i = 0; i < x.size(); ++i) work_[i] = x[i] / inverse_scales_[i];
    multiply_unscaled(work_, y);
    for (std::size_t i = 0; i < y.size(); ++i) y[i] /= inverse_scales_[i];
  }

  bool is_hermitian() const override {
    return nested_ != nullptr ? nested_->is_hermitian() : r_.matrix().is_hermitian();
  }
  bool is_variable() const override { return nested_ != nullptr && nested_->is_variable(); }
  std::optional<Bounds> bounds() const override {
    return r_.bounds_from(nested_ != nullptr ? nested_->bounds() : Bounds{1, 1, true});
  }

 private:
  void multiply_unscaled(const Vector<T>& x, Vector<T>& y) const {
    nested_ != nullptr ? nested_->multiply(x, y) : r_.matrix().apply(x, y);
  }

  /// Sets y = S^-1 R^-1 S^-1 x, where `invert` applies R^-1 or its adjoint.
  void solve(decltype(&Operator<T>::apply) invert, const Vector<T>& x, Vector<T>& y) const {
    if (inverse_scales_.empty()) return (*inverse_.*invert)(x, y);
    multiply_by_diagonal(inverse_scales_, x, work_);
    (*inverse_.*invert)(work_, y);
    multiply_by_diagonal(inverse_scales_, y, y);
  }

  Regulariser<T> r_;
  OwnedOperator<T> inverse_;
  /// It points to `inverse_` if that is a nested splitting, and is null otherwise.
  const Splitting<T>* nested_ = nullptr;
  /// The diagonal of S^-1. It is empty without scaling.
  std::vector<double> inverse_scales_;
  mutable Vector<T> work_;
};

}  // namespace

SPLITLAB_REGISTER(InvertedRegulariser, "regulariser");

}  // namespace splitlab
