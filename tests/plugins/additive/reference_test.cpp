// The product's iterates beside those of the dense schemes in reference.hpp.
#include "reference.hpp"

#include "sweep_counts.hpp"

namespace splitlab::test::reference {
namespace {

constexpr int sweeps = 4;

/// `expected` may leave out the last unknowns.
void check_iterate(Case asked, const Column& expected) {
  asked.stop.max_iterations = sweeps;
  const Result result = solve(asked);
  INFO(asked.problem, " | ", asked.splitting, " | ", asked.solver, ": ", result.message);
  REQUIRE(result.iterations == sweeps);
  Column y = answer_of(result);
  y.resize(expected.size());
  CHECK(length_of(y - expected) < 1e-11 * length_of(expected));
}

/// Checks (1.6), (1.3) and (2.1). `answer` gives that of a scheme, which may be the parallel one.
template <class Answer>
void check_schemes(Case asked, const Scheme& start, Answer answer) {
  asked.strategy = fmt::format("constant tau={}", start.tau);
  for (const std::string name : {"sequential", "plain", "parallel sigma=2.5"}) {
    const bool parallel = name.starts_with("parallel");
    Scheme scheme = start;
    for (int s = 0; s < sweeps; ++s)
      parallel ? scheme.parallel(2.5) : scheme.sequential(name == "sequential");
    asked.solver = "multicomponent scheme=" + name;
    check_iterate(asked, answer(scheme, parallel));
  }
}

Column first_or_mean(const Scheme& scheme, bool parallel) { return parallel ? scheme.mean() : scheme.y[0]; }

/// Minus the second difference on `size` points a step h apart.
Rows second_difference(std::size_t size, double h) { return 1 / (h * h) * tridiagonal_rows(size, -1, 2, -1); }

TEST_CASE("the schemes by directions in 3D") {
  const Rows d = second_difference(3, 0.25), e = unit(3);
  check_schemes({.problem = "poisson dim=3 cells=4 k2=2 k3=5"},
                {{tensor(tensor(d, e), e), 2 * tensor(tensor(e, d), e), 5 * tensor(tensor(e, e), d)},
                 Column(27, 1),
                 0.03},
                first_or_mean);
}

TEST_CASE("the schemes on four overlapping boxes") {
  // Five cells along each axis, cut at line 2 and widened by 1: the lines 0..3 and 1..5, of which 1..4 are
  // unknown.
  const std::array<Column, 2> holds = {Column{1, 1, 1, 0}, Column{1, 1, 1, 1}};
  const std::array<Column, 2> node_shares = {Column{0.5, 0.5, 0.5, 0}, Column{0.5, 0.5, 0.5, 1}};
  // An edge to the wall goes with its inner node.
  const std::array<Column, 2> edge_shares = {Column{0.5, 0.5, 0.5, 0, 0}, Column{0.5, 0.5, 0.5, 1, 1}};
  const Rows d = rows_of(5, 4, [](auto edge, auto node) {
    return edge == node ? 5 : edge == node + 1 ? -5 : 0;
  });
  Scheme scheme{std::vector<Rows>(4), Column(16, 1), 0.05};
  for (int a = 0; a < 4; ++a) {
    const auto along = [&](int piece) { return adjoint(d) * diagonal_rows(edge_shares[piece]) * d; };
    scheme.parts[a] = tensor(along(a % 2), diagonal_rows(node_shares[a / 2])) +
                      tensor(diagonal_rows(node_shares[a % 2]), along(a / 2));
    scheme.holds[a] = tensor({holds[a % 2]}, {holds[a / 2]})[0];
  }
  check_schemes({.problem = "poisson cells=5", .splitting = "subdomains parts=2 parts_y=2 overlap=1"}, scheme,
                [](const Scheme& s, bool) { return s.mean(); });
}

TEST_CASE("cluster aggregation with complex G_a that are neither diagonal nor definite") {
  const Number i(0, 1);
  const Rows a = tridiagonal_rows(4, -1.0 + i / 2.0, 3, -0.5);
  const Rows first = {{1, i, 0, 0}, {0, 1, 2, 0}}, second = {{0, 0, 1, -i}}, third = {{1, 0, 0, 3}};
  const std::vector<Rows> g = {adjoint(first) * first, adjoint(second) * second, adjoint(third) * third};
  const DenseSystem system(a, {1, 2, i, -1});
  Scheme scheme{{a * g[0], a * g[1], a * g[2]}, {1, 2, i, -1}, 0.1};
  scheme.holds = {{1, 1, 1, 0}, {0, 0, 1, 1}, {1, 0, 0, 1}};
  scheme.y.assign(3, solved(g[0] + g[1] + g[2], Column(4, 1)));
  std::string files;
  for (int k = 0; k < 3; ++k)
    files += (k > 0 ? "," : "") + write_rows(system.folder(), fmt::format("g{}.mtx", k), g[k]);
  check_schemes({.problem = system.problem(), .splitting = "clusters files=" + files, .start = "ones"},
                scheme, [&](const Scheme& s, bool) { return g[0] * s.y[0] + g[1] * s.y[1] + g[2] * s.y[2]; });
}

TEST_CASE("(3.7) and its parallel substitute") {
  // On all 5 x 5 nodes. Of k12 = 0.5 + 2xy and k21 = 0.5 - 2xy, the skew part gives b = (-2x, 2y).
  const auto at_nodes = [](auto k) {
    Column values;
    for (int j = 0; j <= 4; ++j) {
      for (int i = 0; i <= 4; ++i) values.emplace_back(k(i / 4.0, j / 4.0));
    }
    return diagonal_rows(values);
  };
  const auto along = [](int axis, const Rows& d) {
    return axis == 0 ? tensor(d, unit(5)) : tensor(unit(5), d);
  };
  const Rows forward = tridiagonal_rows(5, 0, -4, 4), backward = tridiagonal_rows(5, -4, 4, 0);
  const Rows inner = rows_of(3, 5, [](auto i, auto j) { return j == i + 1 ? 1 : 0; });
  const auto inside = [r = tensor(inner, inner)](const Rows& m) { return r * m * adjoint(r); };
  const auto a = [&](int i, int j, const Rows& k) {
    return -0.5 *
           inside(along(i, backward) * k * along(j, forward) + along(i, forward) * k * along(j, backward));
  };
  const auto b = [&](int i, const Rows& speed) {
    const Rows central = along(i, 0.5 * (forward + backward));
    return -0.5 * inside(central * speed + speed * central);
  };
  const Rows m1 = 0.5 * (a(0, 0, at_nodes([](double x, double) { return 1 + x; })) +
                         b(0, at_nodes([](double x, double) { return -2 * x; })));
  const Rows m2 = 0.5 * (a(1, 1, at_nodes([](double, double y) { return 1 + y; })) +
                         b(1, at_nodes([](double, double y) { return 2 * y; })));
  const Rows half = 0.5 * unit(25), none = 0 * m1;
  check_schemes({.problem = "elliptic cells=4 k11=1+x k22=1+y k12=0.5+2*x*y k21=0.5-2*x*y"},
                {{m1, m2, m2, m1}, Column(9, 1), 0.02, {none, a(1, 0, half), none, a(0, 1, half)}},
                first_or_mean);
}

/// The cavity on 4 x 4 cells with viscosity 0.1: u(i, j) is unknown i + 3j, and v(i, j) is 12 + i + 4j.
struct Cavity {
  std::array<Rows, 2> viscous;
  Rows gradient;
  Column f = Column(24);

  Cavity() {
    const Rows normal = second_difference(3, 0.25);
    const Rows tangential = second_difference(4, 0.25) + diagonal_rows({16, 0, 0, 16});
    const auto both = [](const Rows& u, const Rows& v) {
      return 0.1 * (tensor(u, diagonal_rows({1, 0})) + tensor(v, diagonal_rows({0, 1})));
    };
    viscous = {both(tensor(normal, unit(4)), tensor(tangential, unit(3))),
               both(tensor(unit(3), tangential), tensor(unit(4), normal))};
    const Rows d = rows_of(3, 4, [](auto face, auto cell) {
      return cell == face ? -4 : cell == face + 1 ? 4 : 0;
    });
    gradient = tensor(tensor(d, unit(4)), {{1}, {0}}) + tensor(tensor(unit(4), d), {{0}, {1}});
    std::fill_n(f.begin() + 9, 3, 2 * 0.1 * 16);
  }

  /// The gradient whose removal frees w of divergence.
  Column gradient_in(const Column& w) const {
    return gradient * solved(adjoint(gradient) * gradient + Rows(16, Column(16, 1)), adjoint(gradient) * w);
  }

  static Rows convection(int axis, const Column& w) {
    Rows k(24, Column(24));
    const auto u = [](int i, int j) { return i + 3 * j; };
    const auto v = [](int i, int j) { return 12 + i + 4 * j; };
    // The mean of two speeds over 2h is their sum.
    const auto link = [&](int from, int to, int first, int second) {
      k[to][from] = -(k[from][to] = w[first] + w[second]);
    };
    for (int m = 0; m < 2; ++m) {
      for (int n = 0; n < 4; ++n) {
        axis == 0 ? link(u(m, n), u(m + 1, n), u(m, n), u(m + 1, n))
                  : link(v(n, m), v(n, m + 1), v(n, m), v(n, m + 1));
      }
    }
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        axis == 0 ? link(v(i, j), v(i + 1, j), u(i, j), u(i, j + 1))
                  : link(u(i, j), u(i, j + 1), v(i, j), v(i + 1, j));
      }
    }
    return k;
  }
};

TEST_CASE("(3.9)-(3.10), and (3.11) with implicit and with explicit convection") {
  const Cavity cavity;
  const Column& f = cavity.f;
  const double tau = 0.2;
  Case asked{.problem = "stokes flow=cavity cells=4 viscosity=0.1",
             .strategy = "constant tau=0.2",
             .solver = "multicomponent"};
  std::vector<Column> y(3, Column(24));
  for (int s = 0; s < sweeps; ++s) {
    const auto old = y;
    const auto& [l1, l2] = cavity.viscous;
    const Column w = y[0] + tau * (f - l1 * y[1] - l2 * y[2]);
    const Column force = 1 / tau * cavity.gradient_in(w);
    y[0] = w - tau * force;
    y[1] = shifted_solve(tau, l1, 0.5 * (old[1] + old[0]) + tau * (f - force - l2 * y[2]));
    y[2] = shifted_solve(tau, l2, 0.5 * (old[2] + old[1]) + tau * (f - force - l1 * y[1]));
  }
  check_iterate(asked, y[0]);

  asked.problem = "navier-stokes cells=4 viscosity=0.1";
  for (const bool implicit : {true, false}) {
    y.assign(3, Column(24));
    Column force(24);
    for (int s = 0; s < sweeps; ++s) {
      const auto old = y;
      const Rows k1 = Cavity::convection(0, y[2]), k2 = Cavity::convection(1, y[2]);
      const Rows n1 = cavity.viscous[0] + (implicit ? 1 : 0) * k1,
                 n2 = cavity.viscous[1] + (implicit ? 1 : 0) * k2;
      const Column g = implicit ? f : f - (k1 + k2) * y[2];
      y[0] = shifted_solve(tau, n1, old[0] + tau * (g - force - n2 * y[1]));
      y[1] = shifted_solve(tau, n2, 0.5 * (old[1] + old[0]) + tau * (g - force - n1 * y[0]));
      const Column w = 0.5 * (old[2] + old[1]) + tau * (g - n1 * y[0] - n2 * y[1]);
      force = 1 / tau * cavity.gradient_in(w);
      y[2] = w - tau * force;
    }
    asked.solver = implicit ? "multicomponent" : "multicomponent convection=explicit";
    check_iterate(asked, y[2]);
  }
}

}  // namespace
}  // namespace splitlab::test::reference
