// B = R, for which G1 = G2 = 1 in (20) of Samarskii, "Two-level iterative schemes". With scaling, B = S R S
// has the diagonal of A, which for a smooth coefficient makes c2/c1 nearly 1. With a
// nested splitting, B is built from R as it otherwise would be from A, and G1 and G2 are its bounds.
#include <splitlab/grid/laplacian_inverse.hpp>
#include <splitlab/linalg/kernel.hpp>
#include <splitlab/nested.hpp>

#include "regulariser.hpp"

namespace splitlab {
namespace {

/// y = diag(weights) x; the two may be one vector.
template <class T>
void weigh(const std::vector<double>& weights, const Vector<T>& x, Vector<T>& y) {
  for_ranges(weights.size(),
             [w = weights.data(), u = x.memptr(), v = y.memptr()](std::size_t begin, std::size_t end) {
#pragma omp simd
               for (std::size_t i = begin; i < end; ++i) v[i] = w[i] * u[i];
             });
}

/// The diagonal of S^-1.
template <class T>
std::vector<double> inverse_scales(const Vector<T>& of_a, const Vector<T>& of_r) {
  std::vector<double> scales(of_a.size());
  for (std::size_t i = 0; i < scales.size(); ++i) {
    if (of_a[i] == T(0)) throw Breakdown("zero on the diagonal in row {}", i + 1);
    scales[i] = std::sqrt(std::abs(of_r[i]) / std::abs(of_a[i]));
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
      of_r_ = nested.get();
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
    return of_r_ != nullptr ? of_r_->is_hermitian() : r_.matrix().is_hermitian();
  }
  bool is_variable() const override { return of_r_ != nullptr && of_r_->is_variable(); }
  std::optional<Bounds> bounds() const override {
    return r_.bounds_from(of_r_ != nullptr ? of_r_->bounds() : Bounds{1, 1, true});
  }

 private:
  void multiply_unscaled(const Vector<T>& x, Vector<T>& y) const {
    of_r_ != nullptr ? of_r_->multiply(x, y) : r_.matrix().apply(x, y);
  }

  void solve(decltype(&Operator<T>::apply) invert, const Vector<T>& x, Vector<T>& y) const {
    if (inverse_scales_.empty()) return (*inverse_.*invert)(x, y);
    weigh(inverse_scales_, x, work_);
    (*inverse_.*invert)(work_, y);
    weigh(inverse_scales_, y, y);
  }

  Regulariser<T> r_;
  OwnedOperator<T> inverse_;
  /// The same object, if it is a nested splitting.
  const Splitting<T>* of_r_ = nullptr;
  /// Empty without scaling.
  std::vector<double> inverse_scales_;
  mutable Vector<T> work_;
};

}  // namespace

SPLITLAB_REGISTER(InvertedRegulariser, "regulariser");

}  // namespace splitlab
