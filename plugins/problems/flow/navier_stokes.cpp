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

/// K(y), or the whole derivative of K(y) y.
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

  /// Newton's method. Where its step does not lower the residual, Picard's is taken, which converges from
  /// further away.
  Vector<double> compute_solution() const override {
    constexpr int most_steps = 100;
    Vector<double> y(given().rhs.n_elem);
    Vector<double> r = y;
    Vector<double> next_r = y;
    const double first = true_residual(y, r);
    double size = first;
    for (int step = 0; step < most_steps; ++step) {
      Vector<double> next = corrected(y, r, Linearisation::newton);
      double next_size = true_residual(next, next_r);
      if (size <= 1e-10 * first && next_size >= size / 2) return y;
      if (!(next_size < size)) {
        next = corrected(y, r, Linearisation::picard);
        next_size = true_residual(next, next_r);
      }
      y.swap(next);
      r.swap(next_r);
      size = next_size;
    }
    throw Unsupported("no error can be measured: Newton's method found no steady flow in {} steps",
                      most_steps);
  }

 private:
  Vector<double> corrected(const Vector<double>& y, const Vector<double>& r, Linearisation kind) const {
    const Sparse<double> matrix = combine(1.0, given().matrix, 1.0, linearised(staggered_grid(), y, kind));
    Vector<double> next = (*factorise(matrix, layout().null_space))(r);
    axpy(1.0, y, next);
    return next;
  }
};

}  // namespace

SPLITLAB_REGISTER(NavierStokes, "navier-stokes");

}  // namespace splitlab
