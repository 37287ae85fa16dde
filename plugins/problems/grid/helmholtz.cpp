#include <splitlab/grid/stencil.hpp>
#include <splitlab/plugin.hpp>

#include "nodes.hpp"

namespace splitlab::grid_problems {
namespace {

class Helmholtz final : public Problem<Complex>, public HasGrid {
 public:
  static Description describe() {
    std::vector<Parameter> parameters = grid_parameters(
        3,
        {param::real(
             "wavenumber",
             "k; the Hermitian part of A is indefinite once k^2 passes the Laplacian's least eigenvalue")
             .at_least(0)
             .by_default(4),
         param::real("damping", "the skew-Hermitian part of A is i damping k^2").at_least(0).by_default(0.5),
         param::formula("f", "right-hand side; by default 1, or with `exact` the matrix times it"),
         param::formula("exact", "solution of the system, in place of `f`")});
    parameters.insert(parameters.begin(),
                      param::integer("dim", "number of dimensions").by_default(2).at_least(1).at_most(3));
    return {.summary = "-Laplace u - (1 - i damping) k^2 u = f in a box, with u = 0 on its boundary",
            .parameters = parameters,
            .variables = {"h"}};
  }

  explicit Helmholtz(Context& context)
      : grid_(grid_from(context, static_cast<int>(context.integer("dim")), bytes_per_node)) {
    if (context.has("f") && context.has("exact")) throw InputError("helmholtz takes f or exact, not both");
    const Complex shift = -std::pow(context.real("wavenumber"), 2) * Complex(1, -context.real("damping"));
    const Stencil laplacian(std::make_shared<const Diffusion>(Diffusion{.grid = grid_}));
    a_ = combine<Complex>(1, to_complex(laplacian.entries()), shift, Sparse<Complex>::identity(grid_.size()));
    if (context.has("exact")) {
      exact_ = sample(context.formula("exact"));
      rhs_ = a_(*exact_);
    } else {
      if (!context.has("f")) context.use("f", std::string("1"));
      rhs_ = sample(context.formula("f"));
    }
  }

  const Operator<Complex>& matrix() const override { return a_; }
  const Vector<Complex>& rhs() const override { return rhs_; }
  const Vector<Complex>* solution() const override { return exact_ ? &*exact_ : nullptr; }
  Numbers variables() const override { return {{"h", grid_.h(0)}}; }
  const Grid& grid() const override { return grid_; }

 private:
  static constexpr double bytes_per_node = 450;

  Vector<Complex> sample(const Formula& formula) const {
    Vector<Complex> values(grid_.size());
    for_each_place(grid_, [&](const Place& place) {
      values[node_at(grid_, place)] = value_at(formula, point_at(grid_, place));
    });
    return values;
  }

  Grid grid_;
  Sparse<Complex> a_;
  Vector<Complex> rhs_;
  std::optional<Vector<Complex>> exact_;
};

SPLITLAB_REGISTER(Helmholtz, "helmholtz");

}  // namespace
}  // namespace splitlab::grid_problems
