#include <numbers>

#include <splitlab/plugin.hpp>

#include "common/grid_problem.hpp"

namespace splitlab {
namespace {

using std::numbers::pi;

/// The two components of the velocity: the formulas v1 and v2 if either is given, or else those of the
/// numbered `field`.
std::array<Formula, 2> velocity_from(Context& context) {
  if (context.has("v1") || context.has("v2")) {
    if (context.has("field")) throw InputError("give either field or the formulas v1 and v2, not both");
  } else if (!context.has("field")) {
    context.use("field", 1);
  }
  const auto component = [&](const char* name, const char* first_field, const char* second_field) {
    if (context.has(name)) return context.formula(name);
    if (!context.has("field")) return Formula("0", {});
    return Formula(context.integer("field") == 1 ? first_field : second_field, {"x", "y"});
  };
  return {component("v1", "x + y", "sin(2*pi*x)"), component("v2", "x - y", "-2*pi*y*cos(2*pi*x)")};
}

/// Example 1 of Krukier and Martynova: -(1/Pe) Laplace u + (v . grad u + div(v u))/2 = F by central
/// differences, which make the convective part skew-symmetric. Every row is multiplied by the area of a cell.
/// Upwinding leaves that part as it is, and adds the diffusion |v| h/2 across each face.
class ConvectionDiffusion final : public GridProblem<double> {
 public:
  static Description describe() {
    return {
        .summary =
            "Steady 2D convection-diffusion with a skew-symmetric convective part and the solution "
            "exp(xy) sin(pi x) sin(pi y)",
        .parameters = grid_parameters(
            2,
            {param::real("peclet", "the Peclet number").above(0).by_default(1000),
             param::integer(
                 "field",
                 "the velocity: 1 (the default) is (x + y, x - y); 2 is (sin 2 pi x, -2 pi y cos 2 pi x)")
                 .at_least(1)
                 .at_most(2),
             param::formula("v1", "the velocity along x, in place of `field`", {"x", "y"}),
             param::formula("v2", "the velocity along y, in place of `field`", {"x", "y"}),
             param::choice("source", "`sampled`: F at the nodes; `discrete`: A times U at the nodes",
                           {"sampled", "discrete"}),
             param::choice("scheme",
                           "of the convection: `central` is of second order, `upwind` of first and monotone",
                           {"central", "upwind"})
                 .added_later(),
             param::choice("scaling",
                           "`equilibrated`: the system is D^-1/2 A D^-1/2, with D the row sums of |A|",
                           {"none", "equilibrated"})
                 .added_later()}),
        .variables = {"h"}};
  }

  explicit ConvectionDiffusion(Context& context)
      : grid_(grid_from(context, 2, bytes_per_node)), peclet_(context.real("peclet")) {
    rhs_.zeros(grid_.size());
    exact_.emplace(grid_.size());
    manufactured_ = context.text("source") == "discrete";
    const auto velocity = velocity_from(context);
    std::array<std::vector<double>, 2> speed;
    for (std::size_t node = 0; node < grid_.size(); ++node) {
      const auto [x, y, z] = grid_.point(node);
      for (int axis = 0; axis < 2; ++axis) speed[axis].push_back(velocity[axis]({x, y}));
      sample(node, speed[0].back(), speed[1].back(), context.has("field") ? 0 : divergence(velocity, x, y));
    }
    assemble(speed, context.text("scheme") == "upwind" ? &velocity : nullptr);
    if (manufactured_) matrix_.apply(*exact_, rhs_);
    if (context.text("scaling") == "equilibrated") equilibrate();
  }

  const Operator<double>& matrix() const override { return matrix_; }
  const Grid& grid() const override { return grid_; }

 private:
  static constexpr double bytes_per_node = 220;

  double area() const { return grid_.h(0) * grid_.h(1); }

  double divergence(const std::array<Formula, 2>& v, double x, double y) const {
    const double dx = grid_.h(0) / 1024, dy = grid_.h(1) / 1024;
    return (v[0]({x + dx, y}) - v[0]({x - dx, y})) / (2 * dx) +
           (v[1]({x, y + dy}) - v[1]({x, y - dy})) / (2 * dy);
  }

  /// Stores the exact solution U and the source F at a node, given the velocity and its divergence there. On
  /// a box other than the unit square, the sines in U are stretched to vanish on its sides.
  void sample(std::size_t node, double v1, double v2, double div_v) {
    const auto [x, y, z] = grid_.point(node);
    const double kx = pi / grid_.length[0], ky = pi / grid_.length[1], growth = std::exp(x * y);
    const double u = growth * std::sin(kx * x) * std::sin(ky * y);
    const double wave_x = growth * kx * std::cos(kx * x) * std::sin(ky * y);
    const double wave_y = growth * ky * std::sin(kx * x) * std::cos(ky * y);
    const double laplacian = (x * x + y * y - kx * kx - ky * ky) * u + 2 * (y * wave_x + x * wave_y);
    (*exact_)[node] = u;
    rhs_[node] =
        area() * (-laplacian / peclet_ + v1 * (y * u + wave_x) + v2 * (x * u + wave_y) + div_v * u / 2);
  }

  /// Assembles A from the velocity at the nodes, `speed`. The upwind scheme needs the velocity on the
  /// boundary too, and so passes its formulas as `upwind`; for the central scheme that is null.
  void assemble(const std::array<std::vector<double>, 2>& speed, const std::array<Formula, 2>* upwind) {
    std::vector<Entry<double>> entries;
    entries.reserve(5 * grid_.size());
    for (std::size_t node = 0; node < grid_.size(); ++node) {
      const auto here = static_cast<Index>(node);
      double diagonal = 0;
      for (int axis = 0; axis < 2; ++axis) {
        const double h = grid_.h(axis), diffusion = area() / (h * h * peclet_);
        diagonal += 2 * diffusion;
        for (const int side : {-1, 1}) {
          const bool is_wall = grid_.place(node)[axis] == (side < 0 ? 0 : grid_.nodes(axis) - 1);
          if (is_wall && upwind == nullptr) continue;
          const Index next = here + side * static_cast<Index>(grid_.stride(axis));
          const double beyond = is_wall ? at_wall((*upwind)[axis], node, axis, side) : speed[axis][next];
          const double convection = side * area() / h * (speed[axis][here] + beyond) / 4;
          const double added = upwind != nullptr ? std::abs(convection) : 0;
          diagonal += added;
          if (!is_wall) entries.push_back({here, next, (convection - added) - diffusion});
        }
      }
      entries.push_back({here, here, diagonal});
    }
    matrix_ = {grid_.size(), grid_.size(), entries};
  }

  /// A formula's value at the boundary node next to `node`, on the given side along `axis`.
  double at_wall(const Formula& value, std::size_t node, int axis, int side) const {
    auto point = grid_.point(node);
    point[axis] = side < 0 ? 0 : grid_.length[axis];
    return value({point[0], point[1]});
  }

  /// Replaces A by D^-1/2 A D^-1/2, where D holds the row sums of |A|, and scales f and the solution to
  /// match.
  void equilibrate() {
    Vector<double> root(grid_.size());
    matrix_.for_each([&](Index row, Index, double value) { root[row] += std::abs(value); });
    root = arma::sqrt(root);
    const auto weights = Sparse<double>::diagonal_matrix(1 / root);
    matrix_ = product(weights, product(matrix_, weights));
    rhs_ /= root;
    *exact_ %= root;
  }

  Grid grid_;
  double peclet_;
  Sparse<double> matrix_;
};
SPLITLAB_REGISTER(ConvectionDiffusion, "convection-diffusion");

}  // namespace
}  // namespace splitlab
