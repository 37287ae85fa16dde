#include "reading.hpp"

namespace splitlab::test {
namespace {

void run_in(const Scratch& folder, const std::string& command) {
  const Output output = shell(folder, command);
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
}

void write_collection_folder(const Scratch& folder) {
  run_in(folder, "mkdir flow");
  write_rows(folder, "flow/flow.mtx", sample);
  write_rows(folder, "flow/flow_coord.mtx", complex_sample);
  write_column(folder, "flow/flow_b.mtx", sample_rhs);
  write_column(folder, "flow/flow_x.mtx", {1, 2, 3, 4});
  folder.write("flow/flow_names.txt", "1\n2\n");
}

TEST_CASE("the collection's archive gives its matrix and its right-hand side") {
  const Scratch folder;
  write_collection_folder(folder);
  run_in(folder, "tar czf renamed flow && tar cf plain ./flow && gzip flow/*.mtx && tar cf twice flow");
  for (const char* name : {"renamed", "plain", "twice"}) {
    CAPTURE(name);
    CHECK(rows_in_file(folder / name) == sample);
    CHECK(own_rhs(folder / name) == sample_rhs);
    CHECK(rows_in(MatrixFile(folder / name).matrix("flow_coord")) == complex_sample);
  }
  check_cuts(folder, "renamed");
}

TEST_CASE("each compression is told by its content") {
  const Scratch folder;
  write_rows(folder, "a", sample);
  for (const std::string packer : {"bzip2", "xz", "zstd", "pzstd"}) {
    if (shell(folder, "command -v " + packer).exit_code != 0) {
      skip("no " + packer);
      continue;
    }
    CAPTURE(packer);
    run_in(folder, fmt::format("{0} <a >packed && head -c 70000000 /dev/zero | {0} -1 >bomb", packer));
    CHECK(rows_in_file(folder / "packed") == sample);
    check_cuts(folder, "packed");
    check_file_refusal(folder / "bomb", "over the limit of 200 times");
  }
}

TEST_CASE("a table in an archive is the matrix, unless a member of a declared format is") {
  const Scratch folder;
  folder.write("A.csv", "1.5,0,-2,0\n0,3,0,0.25\n");
  folder.write("K.txt", "1 1 4\n2 2 5\n3 3 6\n");
  folder.write("flawed.csv", "1,2\n3,oops\n");
  folder.write("f.txt", "1\n2\n");
  write_column(folder, "b.mtx", sample_rhs);
  write_rows(folder, "M.mtx", complex_sample);
  run_in(folder,
         "tar cf table A.csv b.mtx f.txt && tar cf declared A.csv M.mtx flawed.csv f.txt && "
         "tar cf undecided K.txt b.mtx && tar cf flawed flawed.csv b.mtx");
  CHECK(rows_in_file(folder / "table") == sample);
  CHECK(column_in(read_vector(folder / "table")) == sample_rhs);
  CHECK(rows_in_file(folder / "declared") == complex_sample);
  CHECK(column_in(read_vector(folder / "declared")) == Column{1, 2});
  CHECK(rows_in(MatrixFile(folder / "declared").matrix("A")) == sample);
  check_file_refusal(folder / "undecided", "K.triplets");
  CHECK(rows_in(MatrixFile(folder / "undecided").matrix("K.triplets")) == diagonal_rows({4, 5, 6}));
  check_file_refusal(folder / "flawed", "flawed(flawed.csv):2: the value 'oops'");
}

TEST_CASE("a fault inside an archive is refused, and names its member") {
  const Scratch folder;
  folder.write("bad.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n");
  folder.write("huge.mtx", "%%MatrixMarket matrix coordinate real general\n1000000000000 2 1\n1 1 1\n");
  folder.write("README", "Nothing here.\n");
  run_in(folder,
         "tar czf bad bad.mtx README && tar czf huge huge.mtx && tar czf empty README && "
         "truncate -s 1G hole && tar czSf sparse hole && head -c 70000000 hole | gzip >zeros.gz && "
         "tar czf bomb zeros.gz && gzip <bad | gzip | gzip | gzip >deep");
  check_file_refusal(folder / "bad", "bad(bad.mtx):3: fewer entries than declared");
  check_file_refusal(folder / "huge", "huge(huge.mtx):2: the number of rows");
  check_file_refusal(folder / "empty", "The formats are");
  for (const char* name : {"sparse", "bomb"})
    check_file_refusal(folder / name, "over the limit of 200 times");
  check_file_refusal(folder / "deep", "over the limit of 4 layers");
}

}  // namespace
}  // namespace splitlab::test
