#include "dirichlet_problem.hpp"

#include <splitlab/grid/laplacian_inverse.hpp>

#include "boundary_conditions.hpp"

namespace splitlab::grid_problems {

DirichletProblem::DirichletProblem(Diffusion diffusion) : DiffusionProblem(std::move(diffusion)) {
  for (int axis = 0; axis < grid().dim; ++axis) {
    if (!std::isnormal(diffusion_->uniform_weight(axis)) || !std::isfinite(diffusion_->bounds().upper)) {
      throw InputError("k/h^2 is beyond the range of double precision; rescale the coefficients or lengths");
    }
  }
}

Description DirichletProblem::description(const std::string& summary,
                                          const std::vector<Parameter>& coefficients) {
  std::vector<Parameter> parameters = box_parameters(coefficients);
  parameters.insert(
      parameters.end(),
      {param::formula("f",
                      "right-hand side; by default 1 (x less its mean if A is singular), or with `exact` the "
                      "matrix times it"),
       param::formula("boundary", "Dirichlet data; by default `exact`, or else 0"),
       param::formula("exact",
                      "solution: of the differential equation if `f` is given, else of the system")});
  std::ranges::move(boundary_parameters(), std::back_inserter(parameters));
  return {.summary = summary, .parameters = parameters, .variables = {"h"}};
}

void DirichletProblem::read_data(Context& context) {
  if (context.has("exact")) exact_ = sample(context.formula("exact"), *diffusion_);
  manufactured_ = exact_ && !context.has("f");
  if (manufactured_) {
    rhs_ = matrix()(*exact_);
  } else {
    if (!context.has("f")) context.use("f", std::string("1"));
    if (!context.has("boundary")) context.use("boundary", exact_ ? context.text("exact") : "0");
    rhs_ = sample(context.formula("f"), *diffusion_);
    const Formula boundary = context.formula("boundary");
    if (!boundary.is_constant() || boundary() != 0) add_boundary(boundary, rhs_);
  }
  if (!rhs_.is_finite()) throw InputError("the right-hand side is beyond the range of double precision");
}

void DirichletProblem::add_boundary(const Formula& boundary, Vector<double>& f) const {
  for_each_unknown(*diffusion_, [&](std::size_t number, const Place& place) {
    for (int axis = 0; axis < grid().dim; ++axis) {
      for (const int side : {0, 1}) {
        const Place neighbour = moved(place, axis, 2 * side - 1);
        if (is_unknown(*diffusion_, neighbour)) continue;
        const double weight = diffusion_->weights_at(axis, node_at(grid(), place))[side];
        f[number] += weight * value_at(boundary, point_at(grid(), neighbour));
      }
    }
  });
}

/// With constant coefficients on a box, sine transforms and one step of refinement replace the factorisation.
Vector<double> DirichletProblem::compute_solution() const {
  if (!diffusion_->is_uniform() || has_mixed_terms()) return Problem::compute_solution();
  const LaplacianInverse inverse(*diffusion_);
  Vector<double> y = inverse(rhs_);
  Vector<double> r(y.n_elem);
  stencil_.residual(rhs_, y, r);
  axpy(1.0, inverse(r), y);
  return y;
}

Bounds DirichletProblem::ellipticity() const {
  Bounds range = diffusion_->k[0];
  for (int axis = 1; axis < grid().dim; ++axis) extend(range, diffusion_->k[axis]);
  return range;
}

SweptResidual<double> DirichletProblem::swept_residual() const {
  if (grid().dim == 1 || !diffusion_->fills_box() || has_mixed_terms()) return nullptr;
  std::vector<LineSweeps> leading;
  for (int axis = 0; axis + 1 < grid().dim; ++axis) leading.emplace_back(*diffusion_, axis);
  return [this, leading](double tau, const Vector<double>& f, const Vector<double>& y,
                         Vector<double>& r) mutable -> std::optional<double> {
    for (LineSweeps& sweeps : leading) sweeps.set_tau(tau);
    // The lines are taken in slabs, and each slab is solved while its residual is still in the cache.
    const std::size_t lines = grid().nodes(1) * grid().nodes(2);
    const std::size_t slab = grid().dim == 2 ? lane_count : grid().nodes(1);
    const auto sweep_slabs = [&](std::size_t begin, std::size_t end) {
      double squares = 0;
      for (std::size_t first = begin * slab; first < end * slab; first += slab) {
        const std::size_t last = std::min(first + slab, lines);
        squares += stencil_.residual_on_lines(first, last, f.memptr(), y.memptr(), r.memptr());
        for (const LineSweeps& sweeps : leading) sweeps.solve_slab(first, last, r.memptr());
      }
      return squares;
    };
    const double squares = sum_over_ranges((lines + slab - 1) / slab, sweep_slabs, slab * grid().nodes(0));
    return squares_are_safe(squares) ? std::optional(std::sqrt(squares)) : std::nullopt;
  };
}

}  // namespace splitlab::grid_problems
