#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "experiment/document.hpp"
#include "store/database.hpp"
#include "support/environment.hpp"

namespace splitlab::test {

/// A made-up result, so that a test knows every number that a table must show.
struct StoredCase {
  std::string method;
  int cells = 8;
  int iterations = 0;
  /// The status is empty for a case that has not been run.
  std::string status = "converged";
  /// The time of each repetition, in ascending order.
  std::vector<double> seconds = {1};
  int seed = 1;
  std::string cpu = "Alpha";
};

/// A folder with the experiment `e.toml` and its results in `results/results.db`.
class Stored {
 public:
  explicit Stored(const std::vector<StoredCase>& cases, const std::string& sections = "") {
    describe(sections);
    Database database(database_file(), Database::Access::write);
    const Document document = read_document(folder / "e.toml");
    database.prepare("INSERT INTO experiments VALUES ('e', 'e', 'e.toml', ?, ?, 'today')")
        .run(document.text, document.grid_digest());
    for (const StoredCase& one : cases) add(database, one);
  }

  /// Rewrites `e.toml` with these sections. Its cases do not change, so the stored results stay valid.
  void describe(const std::string& sections) const {
    folder.write("e.toml", sections + "\n[stop]\ntolerance = 1e-8\n");
  }

  std::string database_file() const { return folder / "results/results.db"; }
  void execute(const std::string& sql) const {
    Database(database_file(), Database::Access::write).execute(sql);
  }
  Output run(const std::string& command) const { return shell(folder, command); }

  /// The output of a command that must succeed, with runs of spaces squeezed.
  std::string output_of(const std::string& command) const {
    const Output output = run("set -o pipefail; " + command + " | tr -s ' '");
    INFO(output.out, output.err);
    REQUIRE(output.exit_code == 0);
    return output.out;
  }

  Scratch folder;

 private:
  void add(Database& database, const StoredCase& one) {
    const std::int64_t id = ++count_;
    const std::string case_id = fmt::format("{}-{}-{}", one.method, one.cells, one.seed);
    const std::string problem = fmt::format(R"({{"cells":{},"seed":{}}})", one.cells, one.seed);
    database
        .prepare(
            "INSERT INTO cases VALUES (?, 'poisson', ?, 'ssor', '{}', NULL, '{}', 'cg', '{}', 'residual', "
            "1e-8, 1, '{}')")
        .run(case_id, problem);
    if (!one.status.empty()) {
      database
          .prepare(
              "INSERT INTO provenance VALUES (?1, ?1, 'today', 'splitlab run e.toml', '0.1', 'abc', 'gcc', "
              "'-O2', "
              "'blas', ?2, 'host', 1, '{}', '{}', 'e', '')")
          .run(id, one.cpu);
      database
          .prepare(
              "INSERT INTO runs (run_id, uid, case_id, fingerprint, provenance_id, finished_at, status, "
              "message, problem_params, splitting_params, strategy_params, solver_params, iterations, "
              "cycles, residual, error, setup_seconds, solve_seconds, seconds, unknowns, h, "
              "peak_memory_bytes) "
              "VALUES (?1, ?1, ?2, 'f', ?1, 'today', ?3, 'the reason', ?4, "
              "'{\"omega\":1.5}', '{}', '{}', "
              "?5, 1, 1e-9, NULL, 0, ?6, ?6, ?7 * ?7, 1.0 / ?7, 1)")
          .run(id, case_id, one.status, problem, std::int64_t{one.iterations},
               one.seconds[one.seconds.size() / 2], std::int64_t{one.cells});
      for (std::size_t i = 0; i < one.seconds.size(); ++i) {
        database.prepare("INSERT INTO timings VALUES (?, ?, 0, ?)")
            .run(id, static_cast<std::int64_t>(i + 1), one.seconds[i]);
      }
    }
    database
        .prepare(
            "INSERT INTO entries VALUES ('e', ?1, ?2, 'poisson', ?3, (SELECT run_id FROM runs WHERE run_id = "
            "?3))")
        .run(one.method, case_id, id);
  }

  std::int64_t count_ = 0;
};

/// Two methods on three grids: "slow" needs 1/h^2 steps, and "fast" 1/h.
inline std::vector<StoredCase> two_methods() {
  return {{"slow", 8, 64, "converged", {2}},     {"fast", 8, 8, "converged", {0.5}},
          {"slow", 16, 256, "converged", {8}},   {"fast", 16, 16, "converged", {1}},
          {"slow", 32, 1024, "converged", {32}}, {"fast", 32, 32, "converged", {2}}};
}

inline const Names hostile_labels = {"<script>alert(1)</script>",
                                     "Метод Ёж ω≤2 中",
                                     "=1+1",
                                     R"([a]_b^c & 100% #1 $x {y} \input ~)",
                                     "`touch pwned` 'q' \"d\" @m",
                                     "*a*|b\nsystem 'touch pwned'",
                                     "&#x3c; </svg>"};

inline std::vector<StoredCase> hostile_cases() {
  std::vector<StoredCase> cases;
  for (const int cells : {8, 16}) {
    for (const auto& label : hostile_labels)
      cases.push_back({label, cells, cells + static_cast<int>(cases.size())});
  }
  return cases;
}

inline void check_has(const std::string& text, const std::string& part) {
  CHECK_MESSAGE(contains(text, part), "no '", part, "' in:\n", text.substr(0, 3000));
}

inline void check_ends(const Output& output, int exit_code, const std::string& part) {
  CHECK_MESSAGE(output.exit_code == exit_code, output.out, output.err);
  check_has(output.out + output.err, part);
}

}  // namespace splitlab::test
