#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

const std::string dense_matrix = "4,1\n1,3\n";

TEST_CASE("no plot or report replaces an input") {
  for (const std::string file : {"'A.csv'", "{ glob = '[A]*.csv' }"}) {
    const Workspace here;
    here.write("A.csv", dense_matrix);
    here.write("e.toml", "[[problem]]\nname = 'matrix'\nfile = " + file + "\n[[method]]\nsolver = 'cg'\n");
    here.write("other.toml", small_problem + "[[method]]\nsolver = 'gmres'\n");
    here.expect(0, "splitlab run e.toml other.toml; ln -s A.csv link.csv");
    for (const std::string command :
         {"plot e.toml --output A.svg", "plot e.toml --output ./A.csv", "plot e.toml --output link.svg",
          "plot other.toml --output A.svg", "report --output A.csv", "report e.toml --output e.toml",
          "report --output e.toml", "report --output results/results.db",
          "report --output new/../results/results.db", "plot e.toml --output new/../link.svg"})
      here.expect(2, "splitlab " + command, "would overwrite");
    CHECK(here.read("A.csv") == dense_matrix);
    CHECK(!std::filesystem::exists(here / "A.svg"));
  }
}

TEST_CASE("solve and export replace no input, but an answer may replace its start") {
  const Workspace here;
  here.write("A.csv", dense_matrix);
  here.write("f.txt", "5\n4\n");
  const std::string problem = " --problem matrix file=A.csv rhs=f.txt ";
  for (const std::string& command :
       {"solve --solver cg" + problem + "--output A.csv",
        "solve --solver cg" + problem + "--output $PWD/f.txt",
        "solve --solver faulty" + problem + "--output plugins/faulty.so",
        "export" + problem + "--matrix f.txt", "export" + problem + "--rhs A.csv"})
    here.expect(2, "splitlab " + command, "would overwrite");
  here.expect(2, "splitlab export" + problem + "--matrix B.mtx --rhs ./B.mtx", "the same file");
  CHECK(here.read("A.csv") + here.read("f.txt") == dense_matrix + "5\n4\n");

  here.write("y.mtx", "7\n7\n");
  CHECK(here.expect(0, "splitlab solve --solver direct" + problem + "--start y.mtx --output y.mtx")
            .err.empty());
  CHECK(here.read("y.mtx").starts_with("%%MatrixMarket"));
}

TEST_CASE("on a full disk the old file stays, and no draft is left") {
  const Workspace here;
  here.write_grid(1, 0);
  here.expect(0, "splitlab run e.toml; mkdir out");
  const std::string problem = " --problem poisson cells=64 'f=sin(9*x*y)' ";
  for (const auto& [command, file] : {std::pair{"solve --solver cg" + problem + "--output", "out/y.mtx"},
                                      {"solve --solver cg" + problem + "--output", "out/y.npy"},
                                      {"export" + problem + "--matrix", "out/A.mtx.gz"},
                                      {"export" + problem + "--rhs", "out/f.mtx"},
                                      {"report --output", "out/r.html"}}) {
    here.write(file, "the old content");
    here.expect(2, "ulimit -f 4; splitlab " + command + " " + file, "cannot write");
    CHECK(here.read(file) == "the old content");
  }
  CHECK(here.expect(0, "ls -A out | wc -l").out == "5\n");
}

TEST_CASE("an output keeps the links to it and its permissions, and a stream is written directly") {
  const Workspace here;
  const std::string export_to = "splitlab export --problem poisson cells=2 --rhs ";
  CHECK(here.expect(0, "touch f.mtx; chmod 640 f.mtx; ln -s f.mtx link; " + export_to +
                           "link; test -L link && test -s f.mtx && stat -c %a f.mtx")
            .out == "640\n");
  CHECK(here.expect(0, export_to + "/dev/stdout | cat").out == here.read("f.mtx"));
}

}  // namespace
}  // namespace splitlab::test
