#pragma once

#include <algorithm>

#include <splitlab/linalg/real_part.hpp>
#include <splitlab/splitting.hpp>

// How a component that takes only real data serves a real block of a complex problem.
namespace splitlab {

/// The problem with real scalars, if its matrix has entries and they are all real.
inline std::optional<MatrixProblem<double>> real_problem(const Problem<Complex>& problem) {
  const auto* a = capability<Sparse<Complex>>(problem.matrix());
  if (a == nullptr || std::ranges::any_of(a->values(), [](Complex entry) { return entry.imag() != 0; }))
    return std::nullopt;
  MatrixProblem<double> real(real_part(*a));
  real.set_layout(problem.layout().for_matrix(real.matrix()));
  return real;
}

/// A real B as a splitting of a complex problem. It acts on the real and the imaginary part of a vector in
/// turn, so an application counts as two solves.
class RealSplitting final : public Splitting<Complex> {
 public:
  RealSplitting(const Problem<Complex>& problem, std::unique_ptr<Splitting<double>> real)
      : Splitting<Complex>(problem), real_(std::move(real)), given_(rows()), result_(rows()) {}

  void apply(const Vector<Complex>& x, Vector<Complex>& y) const override {
    on_both_parts(&Splitting<double>::apply, x, y);
  }
  void apply_adjoint(const Vector<Complex>& x, Vector<Complex>& y) const override {
    on_both_parts(&Splitting<double>::apply_adjoint, x, y);
  }
  bool is_hermitian() const override { return real_->is_hermitian(); }
  bool is_variable() const override { return real_->is_variable(); }
  std::optional<Bounds> bounds() const override { return real_->bounds(); }
  std::optional<double> natural_tau() const override { return real_->natural_tau(); }

 private:
  void on_both_parts(decltype(&Operator<double>::apply) map, const Vector<Complex>& x,
                     Vector<Complex>& y) const {
    y.zeros();
    for (const Complex unit : {Complex(1, 0), Complex(0, 1)}) {
      for (std::size_t i = 0; i < x.n_elem; ++i) given_[i] = unit.real() != 0 ? x[i].real() : x[i].imag();
      ((*real_).*map)(given_, result_);
      for (std::size_t i = 0; i < y.n_elem; ++i) y[i] += unit * result_[i];
    }
  }

  std::unique_ptr<Splitting<double>> real_;
  mutable Vector<double> given_, result_;
};

}  // namespace splitlab
