// The layouts that subdomains and blocks pass to their nested splittings, as a probing splitting sees them.
#include <doctest/doctest.h>

#include <splitlab/capabilities/grid.hpp>
#include <splitlab/capabilities/saddle.hpp>

#include "host/loading/loader.hpp"
#include "support/components.hpp"

namespace splitlab::test {
namespace {

using Layouts = std::vector<Layout<double>>;

/// The identity as a splitting, which notes the layout of each problem that it is built on.
struct LayoutProbe final : Splitting<double> {
  LayoutProbe(const Problem<double>& problem, Layouts& seen) : Splitting(problem) {
    seen.push_back(problem.layout());
    CHECK((capability<HasGrid>(problem) != nullptr) == problem.layout().grid.has_value());
  }
  void apply(const Vector<double>& x, Vector<double>& y) const override { y = x; }
};

/// Builds a method on `problem`, with the probe in the place of the splitting `ilu`.
Layouts layouts_seen(const Problem<double>& problem, const std::string& splitting,
                     const std::string& solver = "gmres", const std::string& strategy = "") {
  Layouts seen;
  Registration probe{.kind = Kind::splitting, .name = "ilu"};
  probe.describe = [] { return bundled_catalog().find(Kind::splitting, "ilu").description; };
  probe.real.splitting = [&seen](const Problem<double>& nested, Context&) {
    return std::make_unique<LayoutProbe>(nested, seen);
  };
  Registry registry;
  registry.add(probe);
  const Request request = request_for({"poisson", splitting, strategy, solver});
  load_components(request, registry);
  Run run{.registry = &registry};
  const Method<double> method(problem, method_choice(request), run);
  return seen;
}

/// Chains of nodes with `fields` uncoupled unknowns each. A chain has free ends, so it floats.
Sparse<double> floating_chains(const Indices& lengths, Index fields = 1) {
  std::vector<Entry<double>> entries;
  Index end = 0;
  for (const Index length : lengths) {
    for (Index i = end + fields; i < end + length * fields; ++i) {
      const Index j = i - fields;
      entries.insert(entries.end(), {{i, i, 1}, {j, j, 1}, {i, j, -1}, {j, i, -1}});
    }
    end += length * fields;
  }
  return {static_cast<std::size_t>(end), static_cast<std::size_t>(end), entries};
}

TEST_CASE("a subdomain has the smallest box of the grid that holds it") {
  const Components<> poisson({"poisson cells=9 cells_y=5"});
  const Layouts seen = layouts_seen(poisson.problem(), "clusters parts=2 local=ilu");
  REQUIRE(seen.size() == 2);
  for (const Layout<double>& layout : seen) {
    CHECK(layout.grid.value().grid.nodes(0) == 4);
    CHECK(layout.grid->grid.nodes(1) == 4);
    CHECK(layout.grid->grid.h(0) == doctest::Approx(1.0 / 9));
    CHECK(layout.grid->fills_box());
  }
}

TEST_CASE("a subdomain has whole nodes, with their coordinates and their rows of the near-null space") {
  Layout<double> whole{.block_size = 3, .coordinates = arma::regspace(0, 6)};
  whole.near_null_space = arma::regspace(1, 21);
  const MatrixProblem<double> chain(floating_chains({7}, 3), whole);
  const Layouts seen = layouts_seen(chain, "clusters parts=2 overlap=1 local=ilu");
  REQUIRE(seen.size() == 2);
  CHECK(seen[0].block_size == 3);
  CHECK(seen[1].block_size == 3);
  CHECK(arma::approx_equal(seen[0].coordinates, arma::regspace(0, 3), "absdiff", 0));
  CHECK(arma::approx_equal(seen[1].coordinates, arma::regspace(2, 6), "absdiff", 0));
  CHECK(arma::approx_equal(seen[1].near_null_space, arma::regspace(7, 21), "absdiff", 0));
}

TEST_CASE("a subdomain that holds a whole floating room is singular, but not once it is shifted") {
  const std::vector<Indices> rooms = {{0, 1}, {2, 3, 4}, {5, 6, 7, 8, 9, 10, 11}};
  const MatrixProblem<double> chains(
      floating_chains({2, 3, 7}), Layout<double>{.null_space = NullSpace<double>::constants_on(rooms, 12)});
  const Layouts seen = layouts_seen(chains, "clusters parts=2 local=ilu", "multicomponent", "constant tau=1");
  // The blocks of A are built first, and then those of E + tau A_a.
  REQUIRE(seen.size() == 4);
  CHECK(seen[0].null_space.dimension() == 2);
  for (std::size_t k = 1; k < 4; ++k) CHECK(seen[k].null_space.empty());

  Components<> named({"poisson", "clusters parts=2", "", "cg"});
  const Method<double> exact(chains, method_choice(request_for({"poisson", "clusters parts=2", "", "cg"})),
                             named.method().context(Kind::solver)->run());
  Vector<double> f(12), expected(12);
  f.head(5) = {1, -1, 1, 0, -1};
  expected.head(5) = {0.5, -0.5, 1, 0, -1};
  CHECK(norm<double>(exact.splitting()(f) - expected) < 1e-14);
}

TEST_CASE("a flow on one subdomain keeps its free pressure under the shift") {
  const Components<> flow({"stokes cells=4"});
  for (const std::size_t parts : {1, 2}) {
    const Layouts seen =
        layouts_seen(flow.problem(), fmt::format("subdomains parts={} local=ilu", parts), "multicomponent");
    REQUIRE(seen.size() == 2 * parts);
    for (const Layout<double>& layout : seen) CHECK(layout.null_space.dimension() == (parts == 1 ? 1 : 0));
  }
}

TEST_CASE("the blocks of a flow have their grids, and the pressure its constant") {
  const Components<> flow({"stokes cells=6 cells_y=4"});
  const Layouts seen = layouts_seen(flow.problem(), "block velocity=ilu pressure=ilu");
  REQUIRE(seen.size() == 2);
  REQUIRE(seen[0].field_grids.size() == 2);
  CHECK(seen[0].field_grids[0].unknowns() == 5 * 4);
  CHECK(seen[0].field_grids[1].unknowns() == 6 * 3);
  CHECK(seen[0].null_space.empty());
  CHECK(seen[1].field_grids.at(0).unknowns() == 6 * 4);
  CHECK(seen[1].null_space.dimension() == 1);
}

TEST_CASE("the blocks of an interleaved system have their own block sizes and all the coordinates") {
  // Each of two nodes has the unknowns u, v and p.
  GivenSystem<double> given{.rhs = Vector<double>(6),
                            .layout = {.block_size = 3, .coordinates = {{0, 1}, {2, 3}}}};
  std::vector<Entry<double>> entries;
  for (const Index u : {0, 3})
    entries.insert(entries.end(), {{u, u, 2}, {u + 1, u + 1, 2}, {u, u + 2, 1}, {u + 2, u, 1}});
  given.matrix = Sparse<double>(6, 6, entries);
  Run run;
  const Description description = with_saddle_forms({}, "");
  Context context(description, {}, run);
  const Layouts seen = layouts_seen(SaddleProblem<double>(given, context), "block velocity=ilu pressure=ilu");
  REQUIRE(seen.size() == 2);
  CHECK(seen[0].block_size == 2);
  CHECK(seen[1].block_size == 1);
  for (const Layout<double>& layout : seen)
    CHECK(arma::approx_equal(layout.coordinates, given.layout.coordinates, "absdiff", 0));
}

}  // namespace
}  // namespace splitlab::test
