// The problem `poisson`: diffusion with constant coefficients in a box.
#include <splitlab/plugin.hpp>

#include "dirichlet_problem.hpp"
#include "flux_problem.hpp"

namespace splitlab::grid_problems {
namespace {

class Poisson final : public DirichletProblem {
 public:
  static Description describe() {
    return description(
        "-(k1 u_xx + k2 u_yy + k3 u_zz) + shift u = f in a box, with Dirichlet data, a flux or periodic axes",
        {param::real("k1", "coefficient along x").by_default(1).above(0),
         param::real("k2", "coefficient along y").by_default(1).above(0),
         param::real("k3", "coefficient along z").by_default(1).above(0),
         param::real("shift", "adds shift*u, which is counted with the first direction").by_default(0)});
  }

  static std::unique_ptr<AnyProblem> create(Context& context) {
    if (!needs_finite_volumes(context)) return std::make_unique<Poisson>(context);
    const Diffusion diffusion = constant_diffusion(context, flux_bytes_per_node);
    const auto k = [&](int i, int /*j*/, const Point& /*point*/) { return diffusion.k[i].lower; };
    return flux_problem(diffusion.grid, {.k = k, .shift = diffusion.shift}, context);
  }

  explicit Poisson(Context& context) : DirichletProblem(constant_diffusion(context)) { read_data(context); }

 private:
  static Diffusion constant_diffusion(const Context& context, double bytes_per_node = 4 * sizeof(double)) {
    Diffusion diffusion{.grid = box_from(context, bytes_per_node), .shift = context.real("shift")};
    for (int axis = 0; axis < 3; ++axis) {
      const double k = context.real(fmt::format("k{}", axis + 1));
      diffusion.k[axis] = {k, k};
    }
    return diffusion;
  }
};

SPLITLAB_REGISTER(Poisson, "poisson");

}  // namespace
}  // namespace splitlab::grid_problems
