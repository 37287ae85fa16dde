#include <unistd.h>

#include "observed.hpp"

namespace splitlab::test {
namespace {

/// Opens the page in Chromium, which prints its DOM on standard output and its console on standard error.
Output opened_in_chromium(const Stored& stored, const std::string& page) {
  return stored.run(
      fmt::format("timeout 300 chromium --headless --disable-gpu --disable-quic --no-first-run "
                  "--disable-background-networking "
                  "--disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' {} "
                  "--user-data-dir=\"$PWD/profile\" --enable-logging=stderr "
                  "--dump-dom \"file://$PWD/{}\"",
                  geteuid() == 0 ? "--no-sandbox" : "", page));
}

}  // namespace

TEST_CASE("the report opens in a browser with its plots, no console message and no request") {
  const Stored stored(hostile_cases(), R"toml(
      title = "</title><script>console.log('ran')</script>"
      description = '<img src="other.png" onerror="console.log(1)">'
      [[claim]]
      statement = "Все <b>сходятся</b>"
      source = "</p><iframe>"
      condition = "SELECT method, iterations AS margin FROM current -- </pre><script>")toml");
  if (lacks_gnuplot(stored)) return;
  if (stored.run("command -v chromium").exit_code != 0) return skip("no chromium");
  add_observations(stored);
  stored.output_of("splitlab report --output page.html");

  const Output page = opened_in_chromium(stored, "page.html");
  REQUIRE(page.exit_code == 0);
  CHECK_MESSAGE(!contains(page.err, "CONSOLE"), page.err);
  CHECK(count_of(page.out, "<svg") == 7);
  for (const std::string tag : {"<script", "<img", "<iframe", "<b>"}) CHECK_FALSE(contains(page.out, tag));
  check_has(page.out, "Все &lt;b&gt;сходятся&lt;/b&gt;");
  CHECK(count_of(page.out, "Метод Ёж ω≤2 中") > 5);

  // As a control, show that the console check notices a page that makes a request. Under the report's
  // security policy, any request gives a console message.
  stored.folder.write("bad.html", stored.folder.read("page.html") + "<img src='other.png'>");
  check_has(opened_in_chromium(stored, "bad.html").err, "CONSOLE");
}

}  // namespace splitlab::test
