// The solver `fourier`, which diagonalises a constant-coefficient operator on a box by sine transforms.
#include <splitlab/capabilities/coefficients.hpp>
#include <splitlab/grid/laplacian_inverse.hpp>

#include "direct_solver.hpp"

namespace splitlab::grid_solvers {
namespace {

const Diffusion& diffusion_of(const Problem<double>& problem) {
  const auto& coefficients = require<HasCoefficients>(
      problem,
      "the sine transform needs a diffusion problem on a grid, with Dirichlet data on its whole boundary");
  if (coefficients.has_mixed_terms()) throw Unsupported("the sine transform cannot take mixed derivatives");
  return coefficients.diffusion();
}

class Fourier final : public DirectSolver<double> {
 public:
  static Description describe() {
    return {.summary = "Direct solve by fast sine transforms, for constant coefficients in a box",
            .default_splitting = ""};
  }

  Fourier(Setup<double>& setup, Context& /*context*/)
      : DirectSolver(setup), inverse_(diffusion_of(setup.problem())) {}

 private:
  void invert(const Vector<double>& f, Vector<double>& y) override { inverse_.apply(f, y); }

  LaplacianInverse inverse_;
};

SPLITLAB_REGISTER(Fourier, "fourier");

}  // namespace
}  // namespace splitlab::grid_solvers
