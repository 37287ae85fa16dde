#include <cmath>
#include <numbers>

#include "observed.hpp"

namespace splitlab::test {
namespace {

std::string example(const std::string& name) {
  return "'" + (source_dir() / "experiments/examples" / name).string() + "'";
}

}  // namespace

TEST_CASE("the shell example refines until the error of the five-point scheme meets its target") {
  const Scratch folder;
  if (shell(folder, "command -v jq").exit_code != 0) return skip("no jq");
  const Output output = shell(folder, example("refine.sh") + " 1e-3");
  check_ends(output, 0, "\n32\t");
  CHECK(count_of(output.out, "\n") == 5);
  // The solution is an eigenvector, so the error is that of its eigenvalue.
  const double angle = std::numbers::pi / 64;
  CHECK(std::stod(output.out.substr(output.out.rfind('\t'))) ==
        doctest::Approx(std::pow(angle / std::sin(angle), 2) - 1).epsilon(1e-3).scale(0));
  check_ends(shell(folder, example("refine.sh") + " small"), 2, "usage");
}

TEST_CASE("the Python example finds the reduction per step") {
  const Stored stored({{"a", 8, 8}, {"b", 16, 4}, {"c", 8, 4, "diverged"}});
  if (stored.run("python3 -c 'import sqlite3'").exit_code != 0) return skip("no Python with sqlite3");
  add_observations(stored);
  CHECK(stored.output_of(example("rates.py")).ends_with("factor\ne\ta\t8\t8\t0.1000\ne\tb\t16\t4\t0.0100\n"));
  check_ends(stored.run(example("rates.py") + " absent.db"), 2, "absent.db");
  CHECK_FALSE(std::filesystem::exists(stored.folder / "absent.db"));
}

TEST_CASE("the study over a folder exports its matrices and ranks the methods") {
  const Scratch folder;
  check_ends(shell(folder, example("folder/run")), 0, "laplacian");
  check_has(folder.read("folder-study/profile.csv"), "ilut");
  check_ends(shell(folder,
                   "splitlab query --db folder-study/study.db --format csv \"SELECT count(*) FROM results "
                   "WHERE method = 'ilut' AND status = 'converged'\""),
             0, "\n7\n");
}

TEST_CASE("the tour runs and holds, and the manual's snippets read its database") {
  const Scratch folder;
  check_ends(shell(folder, "splitlab run " + example("tour.toml")), 0, "order in 1/h");
  check_ends(shell(folder, "splitlab check " + example("tour.toml")), 0, "holds");
  if (shell(folder, "command -v sqlite3 && python3 -c 'import sqlite3'").exit_code != 0)
    return skip("no sqlite3 shell or no Python");
  const auto snippet = [&](const std::string& language, const std::string& interpreter) {
    return shell(folder, fmt::format("sed -n '/^```{}$/,/^```$/{{/```/!p}}' '{}/docs/database.md' | {}",
                                     language, source_dir().string(), interpreter));
  };
  std::filesystem::create_directory_symlink(source_dir() / "results/queries", folder / "results/queries");
  const Output commands = snippet("sh", "bash -e");
  check_ends(commands, 0, "\nCG + SSOR,64,");
  check_has(commands.out, "times_faster");
  check_ends(snippet("python", "python3"), 0, "\nCG + SSOR 64 ");
}

}  // namespace splitlab::test
