// The disc or interval of a spectrum plot, from the component that reports it to the series that is drawn.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "observed.hpp"
#include "report/plots/figure.hpp"

namespace splitlab::test {
namespace {

using report::Series;

const std::string small_poisson = "problem = { name = 'poisson', cells = 6 }\n";

/// Runs an experiment of one case. Returns its eigenvalues, followed by the predicted region if there is one.
std::vector<Series> spectrum_plot_of(const Scratch& folder, const std::string& experiment) {
  folder.write("e.toml", experiment + "\n[record]\nspectrum = true\n[[plot]]\nkind = 'spectrum'\n");
  check_ends(shell(folder, "mkdir -p plugins; splitlab run e.toml --db e.db --plugin-path plugins"), 0, "");
  const auto sections = report::read_sections(read_document(folder / "e.toml"));
  Database database(folder / "e.db", Database::Access::read);
  return report::figure_of(report::Results(database, sections), sections.plots.front(),
                           report::method_styles(database))
      .series;
}

/// Checks that the plot has a whole circle around its eigenvalues, and returns the centre and the radius.
std::pair<double, double> checked_disc(const std::vector<Series>& plot) {
  REQUIRE(plot.size() == 2);
  REQUIRE(plot[1].mark == Series::Mark::bound);
  const auto [left, right] = std::ranges::minmax(plot[1].points);
  const double centre = (right[0] + left[0]) / 2, radius = (right[0] - left[0]) / 2;
  for (const auto& point : plot[1].points)
    CHECK(std::hypot(point[0] - centre, point[1]) == doctest::Approx(radius));
  CHECK(plot[0].points.size() == 25);
  for (const auto& point : plot[0].points)
    CHECK(std::hypot(point[0] - centre, point[1]) <= radius * (1 + 1e-9));
  return {centre, radius};
}

}  // namespace

TEST_CASE("the bounds that a strategy takes from theory are drawn as an interval, and an estimate is not") {
  const Scratch folder;
  const std::string method = "method = { solver = 'two-level', strategy = 'chebyshev' }";
  const auto plot = spectrum_plot_of(folder, small_poisson + method);
  REQUIRE(plot.size() == 2);
  CHECK(plot[1].mark == Series::Mark::interval);
  // The extreme eigenvalues of the five-point Laplacian are (8/h^2) sin^2(pi h/2) and (8/h^2) cos^2(pi h/2).
  const double angle = std::numbers::pi / 12;
  CHECK(plot[1].points.at(0)[0] == doctest::Approx(8 * 36 * std::pow(std::sin(angle), 2)));
  CHECK(plot[1].points.at(1)[0] == doctest::Approx(8 * 36 * std::pow(std::cos(angle), 2)));

  folder.write("a.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 1 1\n2 2 2\n3 3 4\n");
  CHECK(spectrum_plot_of(folder, "problem = { name = 'matrix', file = 'a.mtx' }\n" + method).size() == 1);
  check_ends(shell(folder, "splitlab query --db e.db --format csv 'SELECT name, value FROM metrics'"), 0,
             "bounds_estimated,1\n");
}

TEST_CASE("the disc that a splitting reports from analyse() is drawn around its eigenvalues") {
  checked_disc(spectrum_plot_of(Scratch(),
                                "problem = { name = 'convection-diffusion', cells = 6, peclet = 1e4 }\n"
                                "method = { solver = 'gmres', splitting = { name = 'dkm', omega = 1.9 } }"));
}

TEST_CASE("a disc is drawn in preference to an interval, and half a disc is not drawn") {
  const Stored stored({{"a", 8, 10}}, "[[plot]]\nkind = 'spectrum'");
  if (lacks_gnuplot(stored)) return;
  add_observations(stored);
  const auto image_format = [&] {
    stored.output_of("splitlab plot e.toml spectrum --output s.svg");
    return stored.folder.read("s.svg");
  };
  stored.execute("INSERT INTO metrics VALUES (1, 'lower_bound', 2), (1, 'upper_bound', 4)");
  check_has(image_format(), ">predicted by theory<");
  stored.execute("DELETE FROM metrics WHERE name = 'disc_radius'");
  check_has(image_format(), ">predicted interval<");
  stored.execute("DELETE FROM metrics WHERE name = 'upper_bound'");
  CHECK_FALSE(contains(image_format(), "predicted"));
}

TEST_CASE("the manual's Python splitting gets its disc") {
  const Scratch folder;
  folder.write("probe.py",
               "import scipy, splitlab\n@splitlab.splitting('probe')\ndef probe(problem):\n"
               "    return lambda x: x\n");
  if (shell(folder, "splitlab describe splitting probe --plugin-path .").exit_code != 0)
    return skip("no Python plugins, or no SciPy");
  shell(folder, fmt::format("mkdir plugins; sed -n '/^```python$/,/^```$/{{/```/!p}}' '{}/docs/plots.md' "
                            ">plugins/gershgorin.py",
                            source_dir().string()));
  const auto [centre, radius] = checked_disc(
      spectrum_plot_of(folder, small_poisson + "method = { solver = 'cg', splitting = 'gershgorin' }"));
  CHECK(centre == doctest::Approx(1));
  CHECK(radius == doctest::Approx(1));
}

}  // namespace splitlab::test
