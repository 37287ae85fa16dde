// The problem `elliptic`: -div(k grad u) = f with a variable tensor k, in a box or in a part of it.
#include <splitlab/plugin.hpp>

#include "dirichlet_problem.hpp"
#include "flux_problem.hpp"
#include "mixed_terms.hpp"

namespace splitlab::grid_problems {
namespace {

constexpr Bounds empty_range{.lower = std::numeric_limits<double>::infinity(), .upper = 0};

Indices nodes_inside(const Grid& grid, const Context& context) {
  const Formula domain = context.formula("domain");
  Indices nodes;
  for_each_place(grid, [&](const Place& place) {
    if (value_at(domain, point_at(grid, place)) != 0)
      nodes.push_back(static_cast<Index>(node_at(grid, place)));
  });
  if (nodes.empty()) {
    throw InputError("the domain '{}' is empty: it holds at no interior node", context.text("domain"));
  }
  return nodes;
}

/// Sets the weights k/h^2 of the edges along an axis, and the range of k. Only edges that touch an unknown
/// are sampled, so k need not make sense outside the domain.
void sample_edges(const Tensor& k, int axis, Diffusion& diffusion) {
  const Grid& grid = diffusion.grid;
  const auto k_at = [&](const Place& place, int half_back_along) {
    return k.positive(axis, grid, point_at(grid, place, half_back_along));
  };
  const double h_squared = grid.h(axis) * grid.h(axis);
  diffusion.k[axis] = empty_range;
  double* weight = diffusion.weights[axis].data();
  const auto sample_edge = [&](const Place& end) {
    const Place start = moved(end, axis, -1);
    double value = 0;
    if (is_unknown(diffusion, end) || is_unknown(diffusion, start)) {
      value = k.is_mixed() ? (k_at(start, -1) + k_at(end, -1)) / 2 : k_at(end, axis);
      extend(diffusion.k[axis], {value, value});
    }
    *weight++ = value / h_squared;
  };
  for_each_place(grid, sample_edge, axis);
}

Diffusion sampled_diffusion(const Context& context, const Tensor& k) {
  const auto dim = static_cast<int>(context.integer("dim"));
  const double bytes_per_node = k.is_mixed() ? 250.0 * dim : 8.0 * (4 + dim);
  Diffusion diffusion{.grid = box_from(context, bytes_per_node)};
  for (int axis = 0; axis < dim; ++axis) {
    if (!k.is_constant(axis, axis)) continue;
    const double value = k.positive(axis, diffusion.grid, {});
    diffusion.k[axis] = {value, value};
  }
  if (context.has("domain")) diffusion.restrict_to(nodes_inside(diffusion.grid, context));
  for (int axis = 0; axis < dim; ++axis) {
    if (k.is_constant(axis, axis)) continue;
    diffusion.store_weights();
    sample_edges(k, axis, diffusion);
  }
  return diffusion;
}

/// The problem with Dirichlet data on the whole boundary; create() passes other boundaries to flux_problem.
/// Without mixed terms the matrix is a stencil, and with them it is assembled.
class Elliptic final : public DirichletProblem {
 public:
  static Description describe() {
    std::vector<Parameter> parameters = Tensor::parameters();
    parameters.push_back(param::formula("domain", "true at the nodes inside; by default the whole box"));
    return description(
        "-div(k grad u) = f in a box or a part of it, with Dirichlet data, a flux or periodic axes",
        parameters);
  }

  static std::unique_ptr<AnyProblem> create(Context& context) {
    if (!needs_finite_volumes(context)) return std::make_unique<Elliptic>(context);
    const Tensor tensor(context);
    const Grid grid = box_from(context, flux_bytes_per_node);
    const auto k = [&](int i, int j, const Point& point) {
      if (i == 0 && j == 1) tensor.eigenvalue_range(grid, point);
      return i == j ? tensor.positive(i, grid, point) : tensor(i, j, point);
    };
    return flux_problem(grid, {.k = k, .is_mixed = tensor.is_mixed()}, context);
  }

  explicit Elliptic(Context& context) : Elliptic(context, Tensor(context)) {}

  const Operator<double>& matrix() const override {
    return assembled_ ? *assembled_ : DirichletProblem::matrix();
  }
  double coefficient(int i, int j, const Point& point) const override { return k_(i, j, point); }
  bool has_mixed_terms() const override { return k_.is_mixed(); }
  Bounds ellipticity() const override {
    return k_.is_mixed() ? ellipticity_ : DirichletProblem::ellipticity();
  }

  Sparse<double> term(int i, int j) const override {
    const Indices numbers = unknown_numbers(diffusion());
    std::vector<Entry<double>> entries;
    for_each_mixed(i, j, [&](Index row, const Place& node, double value) {
      if (is_unknown(diffusion(), node)) entries.push_back({row, numbers[node_at(grid(), node)], value});
    });
    const std::size_t order = diffusion().unknowns();
    return combine(1, DirichletProblem::term(i, j), 1, Sparse<double>(order, order, entries));
  }

  std::optional<Bounds> bounds() const override {
    if (!k_.is_mixed()) return DirichletProblem::bounds();
    if (!assembled_->is_hermitian()) return std::nullopt;
    const Bounds laplacian = Diffusion{.grid = grid()}.bounds();
    return Bounds{ellipticity_.lower * laplacian.lower, ellipticity_.upper * laplacian.upper};
  }

 private:
  Elliptic(Context& context, Tensor&& k) : DirichletProblem(sampled_diffusion(context, k)), k_(std::move(k)) {
    if (k_.is_mixed()) {
      find_ellipticity();
      assemble();
    }
    read_data(context);
  }

  /// Finds the range of the eigenvalues of k over the nodes that the scheme uses. At a boundary node its
  /// quadratic form has the whole of k only in a re-entrant corner, and only k_ii elsewhere, so k may be
  /// singular on the sides of the box.
  void find_ellipticity() {
    const auto include = [&](const Place& place) {
      extend(ellipticity_, k_.eigenvalue_range(grid(), point_at(grid(), place)));
    };
    for_each_unknown(diffusion(), [&](std::size_t, const Place& place) {
      include(place);
      for (int axis = 0; axis < grid().dim; ++axis) {
        for (const int side : {-1, 1}) {
          const Place neighbour = moved(place, axis, side);
          if (is_unknown(diffusion(), neighbour)) continue;
          if (static_cast<std::size_t>(neighbour[axis]) < grid().nodes(axis)) include(neighbour);
          const double k_ii = k_(axis, axis, point_at(grid(), neighbour));
          extend(ellipticity_, {k_ii, k_ii});
        }
      }
    });
  }

  void assemble() {
    const int dim = grid().dim;
    assembled_ = term(0, 0);
    for (int pair = 1; pair < dim * dim; ++pair) {
      assembled_ = combine(1, *assembled_, 1, term(pair / dim, pair % dim));
    }
  }

  /// Calls add(row, node, coefficient) for the entries of term(i, j) that the stencil lacks, including those
  /// at boundary nodes.
  template <class Add>
  void for_each_mixed(int i, int j, Add add) const {
    if (!k_.is_mixed()) return;
    for_each_unknown(diffusion(), [&](std::size_t row, const Place& place) {
      for_each_mixed_entry(grid(), k_, i, j, place, [&](const Place& node, double value) {
        add(static_cast<Index>(row), node, value);
      });
    });
  }

  void add_boundary(const Formula& boundary, Vector<double>& f) const override {
    DirichletProblem::add_boundary(boundary, f);
    const int dim = grid().dim;
    for (int pair = 0; pair < dim * dim; ++pair) {
      for_each_mixed(pair / dim, pair % dim, [&](Index row, const Place& node, double value) {
        if (!is_unknown(diffusion(), node)) f[row] -= value * value_at(boundary, point_at(grid(), node));
      });
    }
  }

  Tensor k_;
  Bounds ellipticity_ = empty_range;
  std::optional<Sparse<double>> assembled_;
};

SPLITLAB_REGISTER(Elliptic, "elliptic");

}  // namespace
}  // namespace splitlab::grid_problems
