// The problem `navier-stokes`: Stokes flow with the convective term K(y) y, where K(y) is skew-symmetric.
#include "common/convection.hpp"
#include "stokes.hpp"

namespace splitlab {
namespace {

Vector<double> convection(const StaggeredGrid& grid, const Vector<double>& y) {
  Vector<double> force(grid.velocities());
  add_convective_term(grid, 1, y, force);
  return force;
}

enum class Linearisation { picard, newton };

/// The matrix K(y) for Picard's iteration, or the whole derivative of K(y) y for Newton's.
Sparse<double> linearised(const StaggeredGrid& grid, const Vector<double>& y, Linearisation kind) {
  std::vector<Entry<double>> entries;
  for (const int axis : {0, 1}) {
    for_each_link(grid, axis, [&](const FaceLink& link) {
      entries.push_back({link.from, link.to, link.entry(y)});
      entries.push_back({link.to, link.from, -link.entry(y)});
      if (kind == Linearisation::picard) return;
      for (const Index carrier : link.carriers) {
        entries.push_back({link.from, carrier, link.weight * y[link.to]});
        entries.push_back({link.to, carrier, -link.weight * y[link.from]});
      }
    });
  }
  return {y.n_elem, y.n_elem, entries};
}

class NavierStokes final : public Stokes {
 public:
  static Description describe() {
    return describe_flow("Steady Navier-Stokes flow in a rectangle, on the MAC grid", "cavity");
  }

  explicit NavierStokes(Context& context) : Stokes(context, convection) {}

  bool is_linear() const override { return false; }

  double true_residual(const Vector<double>& y, Vector<double>& r) const override {
    Stokes::true_residual(y, r);
    add_convective_term(staggered_grid(), -1, y, r);
    return norm(r);
  }

  /// Computes the reference solution by Newton's method. Where Newton's step does not lower the residual,
  /// Picard's is taken instead, which converges from further away.
  Vector<double> compute_solution() const override {
    constexpr int most_steps = 100;
    Vector<double> y(given().rhs.n_elem);
    Vector<double> r = y;
    Vector<double> next_r = y;
    const double first_residual = true_residual(y, r);
    double residual = first_residual;
    for (int step = 0; step < most_steps; ++step) {
      Vector<double> next = next_iterate(y, r, Linearisation::newton);
      double next_residual = true_residual(next, next_r);
      if (residual <= 1e-10 * first_residual && next_residual >= residual / 2) return y;
      if (!(next_residual < residual)) {
        next = next_iterate(y, r, Linearisation::picard);
        next_residual = true_residual(next, next_r);
      }
      y.swap(next);
      r.swap(next_r);
      residual = next_residual;
    }
    throw Unsupported("no error can be measured: Newton's method found no steady flow in {} steps",
                      most_steps);
  }

 private:
  /// The iterate after one step of Newton's or Picard's method from y, whose residual is r.
  Vector<double> next_iterate(const Vector<double>& y, const Vector<double>& r, Linearisation kind) const {
    const Sparse<double> matrix = combine(1.0, given().matrix, 1.0, linearised(staggered_grid(), y, kind));
    return y + (*factorise(matrix, layout().null_space))(r);
  }
};

}  // namespace

SPLITLAB_REGISTER(NavierStokes, "navier-stokes");

}  // namespace splitlab
