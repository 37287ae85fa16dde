#include "reading.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("what Octave saves is read") {
  const Scratch folder;
  if (shell(folder, "command -v octave-cli").exit_code != 0) return skip("no Octave");
  folder.write("script.m", R"(
    D = [1.5 0 -2 0; 0 3 0 0.25]; A = sparse(D); Z = D * (1 + 2i); S = sparse(Z); b = [7; -8];
    F = single(D); I = int32(4 * D); L = A > 0; E = 2 * eye(2); note = "1 2"; c = {D, {D}};
    Problem.notes = c; Problem.aux.A = Z; Problem.A = A; Problem.b = b;
    for form = {"-text", "-v6", "-v7"}
      save(form{1}, ["all" form{1}], "c", "note", "A", "D", "Z", "S", "F", "I", "L", "E", "b");
      save(form{1}, ["problem" form{1}], "Problem", "Z");
    end
    save -text -z zipped A
    save -ascii ascii D
    save -binary binary A
    csvwrite("csv", Z);
    [i, j, v] = find(A); dlmwrite("triplets", [i j v], " ");
  )");
  const Output output = shell(folder, "octave-cli --norc --no-history script.m");
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
  for (const std::string form : {"-text", "-v6", "-v7"}) {
    CAPTURE(form);
    const MatrixFile all(folder / ("all" + form));
    for (const char* name : {"", "D", "F"}) CHECK(rows_in(all.matrix(name)) == sample);
    for (const char* name : {"Z", "S"}) CHECK(rows_in(all.matrix(name)) == complex_sample);
    CHECK(rows_in(all.matrix("I")) == times(4, sample));
    CHECK(rows_in(all.matrix("E")) == diagonal_rows({2, 2}));
    CHECK(rows_in(all.matrix("L")) == Rows{{1, 0, 0, 0}, {0, 1, 0, 1}});
    CHECK(column_in(all.rhs("", std::nullopt)) == sample_rhs);
    CHECK(rows_in_file(folder / ("problem" + form)) == sample);
    CHECK(own_rhs(folder / ("problem" + form)) == sample_rhs);
  }
  for (const char* name : {"zipped", "ascii", "triplets"}) CHECK(rows_in_file(folder / name) == sample);
  CHECK(rows_in_file(folder / "csv") == complex_sample);
  check_file_refusal(folder / "binary", "use save -v7");
}

TEST_CASE("a variable of Octave's is the one that `load` would give") {
  const Scratch folder;
  if (shell(folder, "command -v octave-cli").exit_code != 0) return skip("no Octave");
  folder.write("script.m", R"(
    A = [1.5 0 -2 0; 0 3 0 0.25]; b = [2; 4]; g = @(x) b - A * x; h = @(x) g(x); k = @sin; b = [7; -8];
    note = "# name: b\n# type: scalar\n5"; r = 1:2; tenths = 0:0.1:0.3;
    save -text functions g h k A b note r tenths
    save -text range A r
    letters = ['ab'; 'cd']; S.letters = letters; S.nested = {letters, {letters}}; S.K = A;
    old = A; gone = A;
    for form = {"-text", "-v6", "-v7"}
      save(form{1}, ["letters" form{1}], "letters", "S", "A");
      A = 2 * old; gone = old; save(form{1}, ["appended" form{1}], "A", "gone");
      A = old; gone = "text"; save(form{1}, "-append", ["appended" form{1}], "A", "gone");
    end
  )");
  const Output output = shell(folder, "octave-cli --norc --no-history script.m");
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
  const MatrixFile functions(folder / "functions");
  for (const char* name : {"", "b"}) CHECK(column_in(functions.rhs(name, std::nullopt)) == sample_rhs);
  CHECK(column_in(functions.rhs("tenths", std::nullopt)) == Column{0, 0.1, 0.2, 0.3});
  CHECK(column_in(read_vector(folder / "range")) == Column{1, 2});
  for (const std::string form : {"-text", "-v6", "-v7"}) {
    CAPTURE(form);
    for (const char* name : {"", "S.K"})
      CHECK(rows_in(MatrixFile(folder / ("letters" + form)).matrix(name)) == sample);
    CHECK(rows_in_file(folder / ("appended" + form)) == sample);
    CHECK(!MatrixFile(folder / ("appended" + form)).holds("gone"));
  }
}

}  // namespace
}  // namespace splitlab::test
