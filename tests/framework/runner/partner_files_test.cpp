// Paths that quote other parameters, as `rhs = "{file.stem}_b.mtx"` does.
#include "framework/runner/workspace.hpp"

namespace splitlab::test {
namespace {

const std::string by_cg = "[[method]]\nsolver = 'cg'\n";

std::string diagonal_ending_in(const std::string& first_two, int last) {
  return "%%MatrixMarket matrix coordinate real general\n3 3 3\n" + first_two + "3 3 " +
         std::to_string(last) + "\n";
}

/// Writes study/m/NAME.mtx, a diagonal matrix of order 3, and NAME_b.mtx, on which CG takes `steps` steps.
void write_partnered_system(const Workspace& here, const std::string& name, int steps) {
  here.expect(0, "mkdir -p study/m");
  here.write("study/m/" + name + ".mtx", diagonal_ending_in("1 1 2\n2 2 4\n", 10 * steps));
  std::string rhs = "%%MatrixMarket matrix array real general\n3 1\n";
  for (int k = 0; k < 3; ++k) rhs += k < steps ? "1\n" : "0\n";
  here.write("study/m/" + name + "_b.mtx", rhs);
}

/// Writes two systems, and study/e.toml with the problem `matrix`, whose settings begin on line 3.
void write_partner_study(const Workspace& here, const std::string& settings,
                         const std::string& methods = by_cg) {
  write_partnered_system(here, "A", 1);
  write_partnered_system(here, "B", 2);
  here.write("study/e.toml", "[[problem]]\nname = 'matrix'\n" + settings + "\n" + methods);
}

const std::string all_with_partners = "rhs = '{file.stem}_b.mtx'\nfile = { glob = 'm/*.mtx' }";
const std::string listed_with_partners = "rhs = '{file.stem}_b.mtx'\nfile = ['m/A.mtx', 'm/B.mtx']";

std::string case_id_of(const Workspace& here, const std::string& arguments) {
  const std::string json =
      here.expect(0, "splitlab solve --json --solver cg --problem matrix " + arguments).out;
  const std::size_t key = json.find("\"case_id\"");
  return json.substr(key, json.find(',', key) - key);
}

TEST_CASE("each match of a glob gets its own partner, and the partners are no matches") {
  const Workspace here;
  write_partner_study(here, all_with_partners);
  here.expect(0, "splitlab run study/e.toml", "e.toml:4: m/A_b.mtx and 1 more are left out of the glob");
  CHECK(here.rows("SELECT problem_params->>'rhs', iterations FROM results ORDER BY position") ==
        "m/A_b.mtx,1;m/B_b.mtx,2;");
  write_partner_study(
      here, "file = ['m/A.mtx', 'm/B.mtx']\nrhs = ['m/A_b.mtx', 'm/B_b.mtx']\nzip = ['file', 'rhs']");
  here.expect(0, "splitlab run study/e.toml", "0 computed");
}

TEST_CASE("the command line takes placeholders, and gives the case of the paths spelt out") {
  const Workspace here;
  write_partnered_system(here, "A", 2);
  here.expect(0, "cd study/m; for copy in A.mtx.rhs A_b_y.mtx A_1.mtx; do cp A_b.mtx $copy; done");
  const std::string file = " file=study/m/A.mtx ", plain = file + "rhs=study/m/A_b.mtx ";
  for (const std::string rhs : {"rhs={file.stem}_b.mtx", "rhs={FILE.Stem}_b.mtx", "rhs={file}.rhs",
                                "rhs=../m/{file.stem}_b.mtx", "rhs=$PWD/study/m/{file.stem}_b.mtx"})
    CHECK(case_id_of(here, file + rhs) == case_id_of(here, plain));
  CHECK(case_id_of(here, "'solution={rhs.stem}_y.mtx' 'rhs={file.stem}_b.mtx'" + file) ==
        case_id_of(here, plain + "solution=study/m/A_b_y.mtx"));
  CHECK(case_id_of(here, file + "block_size=1 'rhs={file.stem}_{block_size}.mtx'") ==
        case_id_of(here, plain + "block_size=1"));
  CHECK(case_id_of(here, plain + "--start '{problem.file.stem}_b.mtx'") ==
        case_id_of(here, plain + "--start study/m/A_b.mtx"));
  const std::string problem = "--problem matrix 'rhs={file.stem}_b.mtx'" + file;
  here.expect(0, "splitlab export --rhs f.mtx " + problem);
  here.expect(2, "splitlab export --rhs study/m/A_b.mtx " + problem, "would overwrite the input");
  here.expect(2, "splitlab solve --solver cg --output study/m/A_b.mtx " + problem,
              "would overwrite the input");
  here.expect(2, "splitlab solve --solver cg --problem matrix 'rhs={file.stem}_c.mtx'" + file,
              "study/m/A_c.mtx");
}

TEST_CASE("a file whose name has braces is read as it is") {
  const Workspace here;
  write_partner_study(here, "file = { glob = 'm/*.mtx' }\nrhs = '{file.stem}_b.mtx'");
  write_partnered_system(here, "{rhs}", 3);
  here.expect(0, "splitlab run study/e.toml");
  CHECK(here.rows("SELECT iterations FROM results ORDER BY position") == "1;2;3;");
  write_partner_study(here, "file = 'm/A.mtx'\nrhs = '{file.stem}_b.mtx'");
  here.expect(0, "cp study/m/B_b.mtx 'study/{file.stem}_b.mtx'; splitlab run study/e.toml");
  CHECK(here.rows("SELECT iterations FROM results WHERE position IS NOT NULL") == "2;");
}

TEST_CASE("a mistake in a placeholder, or a missing partner, is reported with its line") {
  const Workspace here;
  std::string too_many;
  for (int k = 0; k < 11; ++k) too_many += "{file}";
  for (const auto& [settings, message] : std::vector<std::pair<std::string, std::string>>{
           {"rhs = '{file.stem}_c.mtx'", "e.toml:4: rhs = {file.stem}_c.mtx: cannot read study/m/A_c.mtx"},
           {"rhs = '{flie.stem}_b.mtx'",
            "e.toml:4: rhs = {flie.stem}_b.mtx names no file, and has an unknown placeholder 'flie.stem'; "
            "did you mean 'file.stem'?"},
           {"rhs = '{solution.stem}.mtx'",
            "e.toml:4: rhs = {solution.stem}.mtx names no file, and quotes solution, which is not given"},
           {"block_size = 1\nrhs = '{block_size.stem}.mtx'",
            "e.toml:5: rhs = {block_size.stem}.mtx names no file, and quotes block_size = 1, which is not a "
            "file"},
           {"rhs = '{rhs}'", "e.toml:4: the placeholders form a cycle: rhs quotes rhs"},
           {"rhs = '{solution}'\nsolution = '{rhs.stem}'",
            "e.toml:4: the placeholders form a cycle: rhs quotes solution quotes rhs"},
           {"solution = '{rhs}{rhs}{rhs}{rhs}{rhs}{rhs}{rhs}{rhs}{rhs}'\nrhs = '" + too_many + "'",
            "solution is over the limit of 100 placeholders"},
           {by_cg + "start = '{file.stem}_b.mtx'",
            "e.toml:6: start = {file.stem}_b.mtx names no file, and has an unknown placeholder 'file.stem'; "
            "did you mean 'problem.file.stem'?"},
           {by_cg + "start = '{problem.file.stem}_c.mtx'",
            "e.toml:6: start = {problem.file.stem}_c.mtx: cannot read"}}) {
    write_partner_study(here, "file = 'm/A.mtx'\n" + settings);
    here.expect(2, "splitlab run study/e.toml", message);
  }
}

TEST_CASE("a matrix that is excluded needs no partner") {
  const Workspace here;
  write_partner_study(here, all_with_partners + "\nlabel = '{rhs.stem}'",
                      by_cg + "[[exclude]]\nproblem.file.stem = 'B'\n");
  here.expect(0, "rm study/m/B_b.mtx; splitlab run study/e.toml", "1 computed");
  CHECK(here.rows("SELECT problem_label FROM entries") == "A_b;");
}

TEST_CASE("a method's files may quote the problem's") {
  const Workspace here;
  write_partner_study(here, "file = { glob = 'm/*.mtx' }",
                      "[[method]]\nsolver = 'gmres'\nstart = '{problem.file.stem}_b.mtx'\n"
                      "splitting = { name = 'parts', files = "
                      "'{problem.file.stem}_half.mtx,{problem.file.stem}_half.mtx' }\n");
  here.write("study/m/A_half.mtx", diagonal_ending_in("1 1 1\n2 2 2\n", 5));
  here.write("study/m/B_half.mtx", diagonal_ending_in("1 1 1\n2 2 2\n", 10));
  const std::string table = here.expect(0, "splitlab run study/e.toml", "and 3 more are left out").out;
  CHECK(
      here.rows("SELECT status, substr(splitting_params->>'files', 1, 12) FROM results ORDER BY position") ==
      "converged,m/A_half.mtx;converged,m/B_half.mtx;");
  CHECK_FALSE(contains(table, "_b.mtx"));
  CHECK_FALSE(contains(table, "_half.mtx"));
}

TEST_CASE("a partner is a key of the default table only if it tells cases apart") {
  const Workspace here;
  write_partner_study(here, listed_with_partners);
  const std::string table = here.expect(0, "splitlab run study/e.toml").out;
  CHECK(contains(table, "B.mtx"));
  CHECK_FALSE(contains(table, "B_b.mtx"));
  write_partner_study(here, "file = 'm/A.mtx'\nrhs = ['{file.stem}_b.mtx', '{file.stem}_c.mtx']");
  CHECK(contains(here.expect(0, "cp study/m/B_b.mtx study/m/A_c.mtx; splitlab run study/e.toml").out,
                 "A_c.mtx"));
}

TEST_CASE("a partner is an input like any other") {
  const Workspace here;
  write_partner_study(here, listed_with_partners);
  here.expect(0, "splitlab run study/e.toml");
  here.expect(2, "splitlab report study/e.toml --output study/m/B_b.mtx", "would overwrite the input");
  here.expect(0, "cp study/m/B_b.mtx study/m/A_b.mtx; splitlab table study/e.toml", "m/A_b.mtx has changed");
  here.expect(0, "splitlab run study/e.toml", "1 computed");
  // The database does not know this partner, since the file has not been run with it.
  write_partnered_system(here, "C", 3);
  write_partner_study(here, "file = 'm/C.mtx'\nrhs = '{file.stem}_b.mtx'");
  here.expect(2, "splitlab report study/e.toml --output study/m/C_b.mtx", "would overwrite the input");
}

}  // namespace
}  // namespace splitlab::test
