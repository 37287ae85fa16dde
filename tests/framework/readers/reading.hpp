#pragma once

#include <doctest/doctest.h>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/matrix_file.hpp>

#include "base/reading_log.hpp"
#include "support/dense.hpp"

namespace splitlab::test {

inline Rows rows_in(const AnyMatrix& any) {
  return std::visit(
      [](const auto& matrix) {
        Rows rows(matrix.rows(), Column(matrix.columns()));
        matrix.for_each([&](Index row, Index column, Complex value) { rows[row][column] = value; });
        return rows;
      },
      any);
}

inline Column column_in(const AnyVector& any) {
  return std::visit([](const auto& vector) { return Column(vector.begin(), vector.end()); }, any);
}

inline Rows rows_in_file(const std::string& file) { return rows_in(read_matrix(file)); }
inline Rows rows_in_text(const std::string& text) { return rows_in_file(Scratch().write("a", text)); }

/// The right-hand side that the file declares.
inline Column own_rhs(const std::string& path, std::optional<std::int64_t> column = std::nullopt) {
  const MatrixFile file(path);
  REQUIRE(file.rhs_of("") != "");
  return column_in(file.rhs(file.rhs_of(""), column));
}

template <class Read>
void check_refusal(Read read, const std::string& part) {
  std::string refusal = "accepted";
  try {
    read();
  } catch (const InputError& error) {
    refusal = error.what();
  }
  CAPTURE(part);
  CHECK_MESSAGE(contains(refusal, part), refusal);
}

inline void check_file_refusal(const std::string& file, const std::string& part) {
  check_refusal([&] { MatrixFile(file).matrix(""); }, part);
}

inline void check_text_refusal(const std::string& text, const std::string& part) {
  CAPTURE(text);
  check_file_refusal(Scratch().write("a", text), part);
}

/// A file read as the problem `matrix` reads it, with what the user is told.
struct Seen {
  Rows rows;
  std::string summary;
  std::string warnings;
};

inline Seen seen_in_file(const std::string& file, const std::string& variable = "",
                         const std::string& symmetry = "declared") {
  take_reading_log();
  const Rows rows = rows_in(MatrixFile(file).matrix(variable, symmetry));
  const ReadingLog log = take_reading_log();
  return {rows, join(log.summaries, "\n"), join(log.warnings, "\n")};
}

inline Seen seen_in_text(const std::string& text, const std::string& variable = "",
                         const std::string& symmetry = "declared") {
  return seen_in_file(Scratch().write("a", text), variable, symmetry);
}

/// Checks the matrix, and that the warnings contain `warning`, or without one that there are none.
inline void check_reading(const std::string& text, const Rows& matrix, const std::string& warning = "") {
  CAPTURE(text);
  const Seen seen = seen_in_text(text);
  CHECK(seen.rows == matrix);
  CHECK_MESSAGE((warning.empty() ? seen.warnings.empty() : contains(seen.warnings, warning)), seen.warnings);
}

inline Column column_in_text(const std::string& text, std::optional<std::int64_t> column = std::nullopt) {
  return column_in(MatrixFile(Scratch().write("f", text)).rhs("", column));
}

/// Cut anywhere, a file is refused, unless all of its matrix was before the cut.
inline void check_cuts(const Scratch& folder, const std::string& name) {
  const std::string whole = folder.read(name);
  const Rows matrix = rows_in_file(folder / name);
  constexpr std::size_t shortest = 8, most_cuts = 150;
  std::size_t cuts = 0, refusals = 0;
  for (std::size_t size = shortest; size < whole.size(); size += 1 + whole.size() / most_cuts) {
    ++cuts;
    try {
      const Rows read = rows_in_file(folder.write("cut", whole.substr(0, size)));
      CHECK_MESSAGE(read == matrix, name, " cut at ", size);
    } catch (const InputError& error) {
      CHECK(contains(error.what(), folder / "cut"));
      ++refusals;
    }
  }
  CHECK_MESSAGE(2 * refusals > cuts, name);
}

/// Runs a script in the folder. False, after reporting a skip, if Python lacks `module`.
inline bool run_python(const Scratch& folder, const std::string& module, const std::string& script) {
  if (shell(folder, "/usr/bin/python3 -c 'import " + module + "'").exit_code != 0) {
    skip("no " + module);
    return false;
  }
  folder.write("script.py", script);
  const Output output = shell(folder, "/usr/bin/python3 script.py");
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
  return true;
}

/// What the tests' scripts call A, Z and b. Neither matrix is square, so a transposition shows.
inline const Rows sample = {{1.5, 0, -2, 0}, {0, 3, 0, 0.25}};
inline const Rows complex_sample = {{{1.5, 3}, 0, {-2, -4}, 0}, {0, {3, 6}, 0, {0.25, 0.5}}};
inline const Column sample_rhs = {7, -8};

}  // namespace splitlab::test
