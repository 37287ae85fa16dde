// The splitting `amg` keeps its interpolations from one matrix of a series to the next, while they suit it.
#include "changing_method.hpp"

namespace splitlab::test {
namespace {

const std::string square = "fem-diffusion cells=90";

/// The same matrix with its unknowns in an order that `amg` takes for random, and so changes.
Sparse<double> scattered(const Sparse<double>& a) {
  Indices order(a.rows());
  std::iota(order.begin(), order.end(), 0);
  const Vector<double> keys = random_vector<double>(a.rows());
  std::ranges::sort(order, {}, [&](Index k) { return keys[k]; });
  return a.submatrix(order, order);
}

std::string turned_anisotropy(double degrees) {
  const double c = std::cos(degrees * arma::datum::pi / 180), s = std::sin(degrees * arma::datum::pi / 180),
               weak = 1e-3;
  return fmt::format("elliptic cells=80 k11={0} k22={1} k12={2} k21={2}", c * c + weak * s * s,
                     s * s + weak * c * c, (1 - weak) * s * c);
}

/// Changes the matrix, checks that the method is then about as good as a fresh one, and returns whether `amg`
/// was updated.
template <class T>
bool follows(ChangingMethod<T>& method, const Case& components, const Sparse<T>& a,
             const Layout<T>& layout = {}) {
  const bool is_updated = method.change_to(a, layout);
  const std::int64_t fresh_steps = ChangingMethod<T>(components, a, layout).steps();
  CHECK(fresh_steps < 60);
  CHECK(method.steps() <= fresh_steps + (is_updated ? 2 : 0));
  return is_updated;
}

template <class T>
bool is_updated(const Sparse<T>& first, const Sparse<T>& second, const std::string& options = "",
                const Layout<T>& layout = {}) {
  const Case components{.splitting = "amg " + options, .solver = first.is_hermitian() ? "cg" : "gmres"};
  ChangingMethod<T> method(components, first, layout);
  return follows(method, components, second, layout);
}

/// Goes from A to `other` and on to 4 A. Scaling changes no interpolation, so B must then be exactly 4 times
/// the first B, unless some level has kept values of an earlier matrix.
template <class T>
void check_every_level_is_renewed(const std::string& options, const Sparse<T>& a, const Sparse<T>& other,
                                  const Layout<T>& layout = {}) {
  INFO(options);
  ChangingMethod<T> method({.splitting = "amg " + options}, a, layout);
  const Vector<T> x = random_vector<T>(a.rows()), first = method.inverse_b_times(x);
  const Numbers metrics = method.metrics();
  const bool is_hermitian = method.splitting().is_hermitian();
  REQUIRE(method.change_to(other, layout));
  CHECK(relative_distance(method.inverse_b_times(x), first) > 1e-3);
  REQUIRE(method.change_to(scaled<T>(4, a), layout));
  CHECK(relative_distance<Vector<T>>(4 * method.inverse_b_times(x), first) < 1e-12);
  CHECK(method.metrics() == metrics);
  CHECK(method.splitting().is_hermitian() == is_hermitian);
}

TEST_CASE_TEMPLATE("an update of amg renews every level", T, double, Complex) {
  const Sparse<double> a = matrix_of(square), other = matrix_of(square + " k=1+x*y");
  for (const std::string options : {"", "method=classical", "precision=double cycle=w", "smoother=ilu",
                                    "levels=1", "levels=3 coarse=direct"}) {
    check_every_level_is_renewed(options, hermitian_variant<T>(a, 0), hermitian_variant<T>(other, 0.002));
    check_every_level_is_renewed(options, general_variant<T>(a, 0), general_variant<T>(other, 0.002));
  }
  check_every_level_is_renewed("", hermitian_variant<T>(scattered(a), 0),
                               hermitian_variant<T>(scattered(other), 0));
}

TEST_CASE("an update of amg renews every level of an awkward system") {
  Components<> beam({.problem = "elasticity cells=40"});
  for (const std::string options : {"", "method=classical"})
    check_every_level_is_renewed(options, beam.matrix().entries(), matrix_of("elasticity cells=40 young=1+x"),
                                 beam.problem().layout());
  const std::string flow = "convection-diffusion cells=50 peclet=";
  check_every_level_is_renewed("", matrix_of(flow + "200"), matrix_of(flow + "230"));
  const Sparse<double> a = matrix_of(square), other = matrix_of(square + " k=1+x*y");
  check_every_level_is_renewed("", with_mass(a, 50), with_mass(a, 30));
  const auto with_empty_rows = [](const Sparse<double>& full) {
    return with_values<double>(
        full, [](Index row, Index column, double value) { return row < 200 || column < 200 ? 0 : value; });
  };
  check_every_level_is_renewed("", with_empty_rows(a), with_empty_rows(other));
}

TEST_CASE_TEMPLATE("the updated cycle of two levels makes the Galerkin correction for the new matrix", T,
                   double, Complex) {
  // Without postsmoothing, I - B^-1 A ends in the projection along the range of P that is orthogonal in A's
  // inner product. So its rank falls short by the number of coarse unknowns, which it would not with a stale
  // P* A P.
  const Sparse<T> a = hermitian_variant<T>(matrix_of("fem-diffusion cells=12 k=2+x"), 0.01);
  const Case components{.splitting =
                            "amg levels=2 precision=double before=1 after=0 smoother=jacobi damping=0.1"};
  const auto coarse_unknowns = [](const ChangingMethod<T>& method, const Sparse<T>& matrix) {
    const arma::Mat<T> transition =
        arma::eye<arma::Mat<T>>(matrix.rows(), matrix.rows()) - dense(method.splitting()) * dense(matrix);
    return matrix.rows() - arma::rank(transition, 1e-10);
  };
  const Sparse<T> first = hermitian_variant<T>(matrix_of("fem-diffusion cells=12"), 0);
  ChangingMethod<T> method(components, first);
  const std::size_t expected = coarse_unknowns(method, first);
  CHECK(expected > 5);
  REQUIRE(method.change_to(a));
  CHECK(coarse_unknowns(method, a) == expected);
}

TEST_CASE("amg keeps its coarsening through mild changes") {
  const Sparse<double> a = matrix_of(square);
  for (const std::string options : {"", "method=classical"}) {
    for (const std::string k : {"exp(3*x*y)", "1+0.3*sin(1e5*x*y)", "x>0.37?2:1"}) {
      INFO(options, " k=", k);
      CHECK(is_updated(a, matrix_of(fmt::format("{} k={}", square, k)), options));
    }
  }
  CHECK(is_updated(with_mass(a, 0.02), with_mass(a, 0.01)));
  CHECK(is_updated(with_mass(a, 0.01), with_mass(a, 0.02)));
  CHECK(is_updated(matrix_of(square + " k=x>0.37?1e3:1"), matrix_of(square + " k=x>0.37?1e5:1")));
  CHECK(is_updated(matrix_of(turned_anisotropy(30)), matrix_of(turned_anisotropy(33))));
  Components<> beam({.problem = "elasticity cells=40"});
  CHECK(is_updated(beam.matrix().entries(), matrix_of("elasticity cells=40 poisson_ratio=0.35"), "",
                   beam.problem().layout()));
}

TEST_CASE("amg coarsens anew after a harsh change") {
  const Sparse<double> a = matrix_of(square);
  const auto with_inclusion = [](double x) {
    return matrix_of(fmt::format("{} k=(x-{})^2+(y-0.5)^2<0.002?1e4:1", square, x));
  };
  CHECK_FALSE(is_updated(with_inclusion(0.5), with_inclusion(0.6)));
  CHECK_FALSE(is_updated(matrix_of(turned_anisotropy(30)), matrix_of(turned_anisotropy(60))));
  // No row changes by much here, but all of them change.
  CHECK_FALSE(
      is_updated(matrix_of("elliptic cells=80 k11=1"), matrix_of("elliptic cells=80 k11=3.3"), "levels=2"));
  CHECK_FALSE(is_updated(with_mass(a, 50), a));
  // The loss of so small a mass term shows only on the coarse levels.
  CHECK_FALSE(is_updated(with_mass(a, 0.1), a));
  // The nodes that lose their mass term here have no interpolation, so only the finest level shows it.
  const auto heavy_at_first = [](Index row, Index column, double value) {
    return row == column && row < 2000 ? 100 * value : value;
  };
  CHECK_FALSE(is_updated(with_values<double>(a, heavy_at_first), a));
  const Vector<double> scales = 1 + 0.04 * random_vector<double>(a.rows());
  CHECK_FALSE(is_updated(a, with_values<double>(a, [&](Index row, Index column, double value) {
                           return scales[row] * scales[column] * value;
                         })));
}

TEST_CASE("amg follows stored zeros that become weak couplings, and not those that become strong ones") {
  const auto with_vertical = [grid = matrix_of("elliptic cells=80")](double strength) {
    return with_values<double>(grid, [strength](Index row, Index column, double /*value*/) {
      return row == column ? 2 + 2 * strength : std::abs(row - column) == 1 ? -1 : -strength;
    });
  };
  const Case components{.splitting = "amg", .solver = "cg"};
  ChangingMethod<double> method(components, with_vertical(0));
  const double sparse_complexity = method.metrics().at("operator_complexity");
  CHECK(follows(method, components, with_vertical(1e-5)));
  CHECK(method.metrics().at("operator_complexity") > sparse_complexity);
  CHECK_FALSE(follows(method, components, with_vertical(0.05)));
}

TEST_CASE("amg measures the drift from the matrix that it coarsened, and not from the last one") {
  const Case components{.splitting = "amg", .solver = "cg"};
  const Sparse<double> a = matrix_of(square);
  ChangingMethod<double> method(components, with_mass(a, 1));
  constexpr int changes = 20;
  int updates = 0;
  for (int k = 1; k <= changes; ++k)
    updates += follows(method, components, with_mass(a, std::pow(0.7, k))) ? 1 : 0;
  CHECK(updates >= changes / 2);
  CHECK(updates < changes);
}

TEST_CASE("amg is built anew for another pattern or other near-null vectors") {
  Components<> beam({.problem = "elasticity cells=20"});
  const Sparse<double>& a = beam.matrix().entries();
  ChangingMethod<double> method({.splitting = "amg"}, a, {.block_size = 2});
  CHECK_FALSE(method.change_to(a, beam.problem().layout()));
  CHECK(method.change_to(a, beam.problem().layout()));
  CHECK_FALSE(
      method.change_to(combine<double>(1, a, 1, {a.rows(), a.rows(), {{0, 500, 1e-9}, {500, 0, 1e-9}}}),
                       beam.problem().layout()));
}

TEST_CASE("amg keeps nothing for updates until the run expects them, and has the same B either way") {
  const Sparse<double> a = matrix_of(square);
  ChangingMethod<double> single({.splitting = "amg"}, a, {}, false), in_series({.splitting = "amg"}, a);
  const Vector<double> x = random_vector<double>(a.rows());
  CHECK(relative_distance(single.inverse_b_times(x), in_series.inverse_b_times(x)) == 0);
  CHECK_FALSE(single.change_to(a));
  CHECK(single.change_to(a));
}

}  // namespace
}  // namespace splitlab::test
