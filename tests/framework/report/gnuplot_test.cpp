#include "observed.hpp"

namespace splitlab::test {

TEST_CASE("every kind of plot is saved in every format, with its data") {
  const Stored stored(two_methods());
  if (lacks_gnuplot(stored)) return;
  add_observations(stored);
  check_has(stored.output_of("splitlab plot e.toml"), "history Convergence: cells = 32\n");
  for (const std::string kind : {"history", "scaling", "tuning", "spectrum", "profile", "field", "flow"}) {
    stored.describe("[[plot]]\nkind = '" + kind + "'");
    for (const auto& [type, signature] : {std::pair{"svg", "<?xml"}, {"pdf", "%PDF"}, {"png", "\x89PNG"}}) {
      check_ends(stored.run(fmt::format("splitlab plot e.toml {0} --output {0}.{1}", kind, type)), 0,
                 kind + ".csv");
      CHECK(stored.folder.read(kind + '.' + type).starts_with(signature));
    }
    CHECK(count_of(stored.folder.read(kind + ".csv"), "\n") > 2);
  }
  check_ends(stored.run("splitlab plot e.toml flow --output flow.gif"), 2, "unknown file type");
}

TEST_CASE("labels, titles and file names are drawn as text and never run") {
  const Stored stored(hostile_cases(), R"toml([[plot]]
      kind = "scaling"
      title = '''a_b^2 {/Symbol w} `touch pwned` '; system "touch pwned" #\''')toml");
  if (lacks_gnuplot(stored)) return;
  check_ends(stored.run("splitlab plot e.toml scaling --output '|touch pwned `touch pwned`.png'"), 0, ".csv");
  check_ends(stored.run("splitlab plot e.toml scaling --output plot.svg"), 0, "plot.csv");
  CHECK_FALSE(std::filesystem::exists(stored.folder / "pwned"));
  const std::string svg = stored.folder.read("plot.svg");
  check_has(svg, R"(a_b^2 {/Symbol w} `touch pwned` &#39;; system &#34;touch pwned&#34; &#35;\<)");
  check_has(svg, "&#60;script&#62;alert(1)&#60;/script&#62;");
  check_has(svg, "Метод Ёж ω≤2 中");
  check_has(svg, "&#38;&#35;x3c; &#60;/svg&#62;");
  CHECK_FALSE(contains(svg, "<script"));
}

TEST_CASE("digits after punctuation are not read as part of its escape") {
  const Stored stored(two_methods(), "[[plot]]\nkind = 'scaling'\ntitle = 'GMRES(10), Pe = 1e-4, 0.78 [1]'");
  if (lacks_gnuplot(stored)) return;
  stored.output_of("splitlab plot e.toml scaling --output plot.svg");
  check_has(stored.folder.read("plot.svg"), ">GMRES(10), Pe = 1e-4, 0.78 [1]<");
}

TEST_CASE("flat and extreme data still make a plot") {
  const Stored stored({{"a", 8, 5}, {"a", 16, 5}});
  if (lacks_gnuplot(stored)) return;
  stored.execute(
      "INSERT INTO history VALUES (2, 'residual', 0, 1e-320, NULL), (2, 'residual', 1, 0, NULL), (2, "
      "'residual', 2, 1.7e308, NULL);"
      "INSERT INTO spectrum VALUES (2, 1, 1, 0);"
      "INSERT INTO fields VALUES (2, 'solution', 0, 0, 0), (2, 'solution', 0, 1, 0), (2, 'solution', 1, 0, "
      "0), (2, 'solution', 1, 1, 0)");
  CHECK(stored.run("splitlab report --output page.html").err == "");
  CHECK(count_of(stored.folder.read("page.html"), "<svg") == 5);
}

}  // namespace splitlab::test
