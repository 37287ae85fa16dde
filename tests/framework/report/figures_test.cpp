#include <algorithm>
#include <cmath>

#include "observed.hpp"
#include "report/plots/figure.hpp"

namespace splitlab::test {
namespace {

report::Figure figure_from(const Stored& stored, const std::string& plot) {
  stored.describe("[[plot]]\n" + plot);
  const auto sections = report::read_sections(read_document(stored.folder / "e.toml"));
  Database database(stored.database_file(), Database::Access::read);
  return report::figure_of(report::Results(database, sections), sections.plots.front(),
                           report::method_styles(database));
}

using Mark = report::Series::Mark;
using Point = std::vector<double>;

}  // namespace

TEST_CASE("a long history is thinned, and keeps its ends, its spikes and its bound") {
  const Stored stored(two_methods());
  add_observations(stored);
  stored.execute("UPDATE history SET value = 77 WHERE step = 501");
  const auto series = figure_from(stored, "kind = 'history'\nwhere = { problem.cells = 32 }").series;
  REQUIRE(series.size() == 4);
  CHECK(series[0].points.size() <= 402);
  CHECK(series[0].points.front() == Point{0, 1});
  CHECK(series[0].points.back()[0] == 1024);
  CHECK(std::ranges::count(series[0].points, Point{501, 77}) == 1);
  CHECK((series[1].mark == Mark::bound && series[1].style == series[0].style));
  CHECK(series[1].points.back()[1] == doctest::Approx(1e-6).scale(0));
  CHECK(series[2].points.size() == 33);
}

TEST_CASE("a method keeps its style whatever is selected, and scaling gives the order") {
  const Stored stored(two_methods());
  const auto both = figure_from(stored, "kind = 'scaling'").series;
  REQUIRE(both.size() == 2);
  CHECK(both[0].label == "slow (order 2.00)");
  CHECK(both[0].points.back() == Point{32, 1024});
  CHECK(both[0].style != both[1].style);
  const auto one =
      figure_from(stored, "kind = 'scaling'\nx = 'unknowns'\nwhere = { method = 'fast' }").series;
  CHECK(one.at(0).label == "fast (order 0.50)");
  CHECK(one.at(0).style == both[1].style);
}

TEST_CASE("a scaling plot finds the size among parameters of any names") {
  std::vector<StoredCase> cases;
  for (const int dim : {2, 3}) {
    for (const int cells : {8, 16, 32})
      cases.push_back({.method = "a", .cells = cells, .iterations = cells, .seed = dim});
  }
  const Stored stored(cases);
  for (const char* table : {"cases", "runs"}) {
    stored.execute(fmt::format(
        "UPDATE {} SET problem_params = replace(replace(problem_params, 'cells', 'm'), 'seed', 'axes')",
        table));
  }
  stored.execute("UPDATE runs SET unknowns = unknowns / iif(problem_params->>'axes' = 3, h, 1)");
  const auto labels = [&] {
    Names all;
    for (const auto& series : figure_from(stored, "kind = 'scaling'").series) all.push_back(series.label);
    return join(all, "; ");
  };
  CHECK(labels() == "a, axes = 2 (order 1.00); a, axes = 3 (order 1.00)");
  stored.execute("UPDATE runs SET h = NULL");
  CHECK(labels() == "a, axes = 2 (order 0.50); a, axes = 3 (order 0.33)");
}

TEST_CASE("a profile counts a failure as never solved, however soon it stopped") {
  const Stored stored({{"a", 8, 10}, {"b", 8, 40}, {"a", 16, 1, "diverged"}, {"b", 16, 50}});
  const auto series = figure_from(stored, "kind = 'profile'").series;
  REQUIRE(series.size() == 2);
  CHECK(series[0].points.back()[1] == 0.5);
  CHECK(series[1].points.at(0) == Point{1, 0.5});
  CHECK(series[1].points.at(1) == Point{4, 1});
}

TEST_CASE("a profile of many methods ranks them all, draws the best and exports all") {
  std::vector<StoredCase> cases;
  for (const int cells : {8, 16}) {
    for (int number = 1; number <= 14; ++number)
      cases.push_back({fmt::format("m{}", number), cells, 15 - number});
  }
  const Stored stored(cases);
  const auto series = figure_from(stored, "kind = 'profile'").series;
  REQUIRE(series.size() == 14);
  CHECK(series[13].points.at(0) == Point{1, 1});
  CHECK(series[11].points.at(1) == Point{3, 1});
  for (std::size_t i = 0; i < series.size(); ++i) CHECK(series[i].is_drawn == (i >= 2));
  if (lacks_gnuplot(stored)) return;
  check_ends(stored.run("splitlab plot e.toml profile --output p.svg"), 0, "The best 12 of 14");
  CHECK(count_of(stored.folder.read("p.csv"), ".x,") == 14);
  check_has(stored.folder.read("p.svg"), ">m14<");
  CHECK_FALSE(contains(stored.folder.read("p.svg"), ">m2<"));
}

TEST_CASE("the report's command names the folders of the user's plugins, and not splitlab's own") {
  const Stored stored({{"a", 8, 10}});
  stored.execute(R"(UPDATE provenance SET plugins = json_object('/usr/lib/splitlab/splitlab-worker', '1',
      '/usr/lib/python3/dist-packages/splitlab/api.py', '6',
      '/usr/lib/splitlab/plugins/krylov.so', '2', '/opt/libhypre.so', '5', '/my plugins/a.so', '3', '/my plugins/b.so', '4'))");
  stored.output_of("splitlab report --output page.html");
  check_has(stored.folder.read("page.html"),
            "results.db --plugin-path &#39;/my plugins&#39;\nsplitlab check");
}

TEST_CASE("trials, spectra and fields are drawn as stored") {
  const Stored stored({{"a", 8, 10}});
  CHECK(figure_from(stored, "kind = 'spectrum'").series.empty());
  add_observations(stored);
  const auto trials = figure_from(stored, "kind = 'tuning'").series;
  REQUIRE(trials.size() == 3);
  CHECK(trials[0].points.at(3) == Point{1.25, 10});
  CHECK((trials[1].mark == Mark::failed && trials[1].points.at(0)[0] == 1.75));
  CHECK(trials[1].points.at(0)[1] > trials[2].points.at(0)[1]);
  // Its residual does not tell how many steps a trial would have needed that was stopped after 50.
  stored.execute("UPDATE trials SET residual = 1e-4 WHERE pruned; UPDATE runs SET residual = 1e-8");
  CHECK(figure_from(stored, "kind = 'tuning'").series.at(2).points.at(0)[1] == 50);
  const auto spectrum = figure_from(stored, "kind = 'spectrum'").series;
  CHECK(spectrum.at(0).points.size() == 30);
  for (const Point& point : spectrum.at(1).points) {
    CHECK(std::hypot(point[0] - 3, point[1]) == doctest::Approx(2));
  }
  CHECK(figure_from(stored, "kind = 'field'").series.at(0).points.at(9 + 2) == Point{0.25, 0.125, 12});
  const Point corner_arrow = figure_from(stored, "kind = 'flow'").series.at(1).points.at(0);
  CHECK((corner_arrow[2] < 0 && corner_arrow[3] == -corner_arrow[2]));
}

TEST_CASE("plot data, tables and a note come out without gnuplot") {
  const Stored stored(two_methods());
  const std::string bare = "PATH=/nonexistent " + (build_dir() / "bin/splitlab").string();
  check_ends(stored.run(bare + " plot e.toml scaling --output data.csv"), 0, "data.csv");
  check_has(stored.folder.read("data.csv"),
            "slow.order.2.00.x,slow.order.2.00.y,fast.order.1.00.x,fast.order.1.00.y\n8,64,8,8\n");
  check_ends(stored.run(bare + " plot e.toml scaling --output image_format.svg"), 2,
             "gnuplot is not installed");
  check_ends(stored.run(bare + " report --output page.html"), 0, "gnuplot is not installed");
  check_has(stored.folder.read("page.html"), "<td>1024</td>");
  check_has(stored.folder.read("page.html"), "A plot is missing");
}

TEST_CASE("an empty or unfinished database gives a report, and no input is overwritten") {
  const Stored stored({{"a", 8, 10}, {"b", 8, 0, ""}});
  stored.folder.write("new.toml", "title = 'Not yet'");
  check_ends(stored.run("splitlab report e.toml new.toml --output out/page.html"), 0,
             "1 of 2 cases have no result");
  for (const std::string part : {">unfinished<", "not run", "Not yet", "splitlab run new.toml"})
    check_has(stored.folder.read("out/page.html"), part);
  check_ends(stored.run("touch empty.db; splitlab report --db empty.db --output page.html"), 0, "page.html");
  check_has(stored.folder.read("page.html"), "no experiments");
  check_ends(stored.run("splitlab report --output results/results.db"), 2, "would overwrite");
  check_ends(stored.run("splitlab report --output e.toml/page.html"), 2, "cannot write");
  check_ends(stored.run("splitlab plot e.toml histroy --output a.svg"), 2, "did you mean 'history'");
}

}  // namespace splitlab::test
