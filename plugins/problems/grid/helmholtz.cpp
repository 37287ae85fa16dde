// The problem `helmholtz`: the difference Laplacian in a box with a complex shift, which makes A complex
// symmetric.
#include <splitlab/grid/stencil.hpp>
#include <splitlab/plugin.hpp>

#include "common/grid_problem.hpp"
#include "nodes.hpp"

namespace splitlab::grid_problems {
namespace {

class Helmholtz final : public GridProblem<Complex> {
 public:
  static Description describe() {
    std::vector<Parameter> parameters = box_parameters(
        {param::real(
             "wavenumber",
             "k; the Hermitian part of A is indefinite once k^2 passes the Laplacian's least eigenvalue")
             .at_least(0)
             .by_default(4),
         param::real("damping", "the skew-Hermitian part of A is i damping k^2").at_least(0).by_default(0.5),
         param::formula("f", "right-hand side; by default 1, or with `exact` the matrix times it"),
         param::formula("exact", "solution of the system, in place of `f`")});
    return {.summary = "-Laplace u - (1 - i damping) k^2 u = f in a box, with u = 0 on its boundary",
            .parameters = parameters,
            .variables = {"h"}};
  }

  explicit Helmholtz(Context& context) : grid_(box_from(context, bytes_per_node)) {
    if (context.has("f") && context.has("exact")) throw InputError("helmholtz takes f or exact, not both");
    const Complex shift = -std::pow(context.real("wavenumber"), 2) * Complex(1, -context.real("damping"));
    const Stencil laplacian(std::make_shared<const Diffusion>(Diffusion{.grid = grid_}));
    a_ = combine<Complex>(1, to_complex(laplacian.entries()), shift, Sparse<Complex>::identity(grid_.size()));
    manufactured_ = context.has("exact");
    if (manufactured_) {
      exact_ = sample_complex(context.formula("exact"));
      rhs_ = a_(*exact_);
    } else {
      if (!context.has("f")) context.use("f", std::string("1"));
      rhs_ = sample_complex(context.formula("f"));
    }
  }

  const Operator<Complex>& matrix() const override { return a_; }
  const Grid& grid() const override { return grid_; }

 private:
  static constexpr double bytes_per_node = 450;

  Vector<Complex> sample_complex(const Formula& formula) const {
    return arma::conv_to<Vector<Complex>>::from(sample(formula, {.grid = grid_}));
  }

  Grid grid_;
  Sparse<Complex> a_;
};

SPLITLAB_REGISTER(Helmholtz, "helmholtz");

}  // namespace
}  // namespace splitlab::grid_problems
