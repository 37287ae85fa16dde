// The text that finite-element codes and solver libraries write of their systems.
#include "reading.hpp"

namespace splitlab::test {
namespace {

const Rows unsymmetric = {{4, -1}, {-2, 5}};

TEST_CASE("Abaqus's nodes and degrees of freedom are numbered in order") {
  check_reading("1,1, 1,1, 2.0\n1,2, 1,1, 1.0\n1,2, 1,2, 3.0\n", {{2, 1}, {1, 3}});
  const std::string scattered =
      "-1,3, -1,3, 2.\n40,1, -1,3, 1.\n40,1, 40,1, 3.\n40,1, 7,2, -1.\n7,2, 7,2, 5.\n";
  check_reading(scattered, {{2, 0, 1}, {0, 5, -1}, {1, -1, 3}}, "variable=dense");
  CHECK(seen_in_text(scattered, "dense").rows[1] == Column{40, 1, -1, 3, 1});
  CHECK(column_in_text(scattered, 5) == Column{2, 1, 3, -1, 5});
  check_reading("1 1 1 1 4\n1 1 2 1 -1\n2 1 1 1 -2\n2 1 2 1 5\n", unsymmetric);
}

TEST_CASE("deal.II's pairs are indices") {
  check_reading("(0,0) 5\n(1,1) 4\n", diagonal_rows({5, 4}));
  check_reading("(0,0) 4\n(0,1) -1\n(1,1) 5\n(1,0) -2\n", unsymmetric);
  check_reading("  (0, 0)\t4.0\n  (0, 1)\t-1.0\n  (1, 0)\t-2.0\n  (1, 1)\t5.0\n", unsymmetric);
  check_reading("(0,0) (4,1)\n(0,1) (-1,0)\n(1,0) (0,2)\n", {{{4, 1}, -1}, {{0, 2}, 0}});
  CHECK(read_matrix(Scratch().write("a", "(0,0) 5\n(1,1) 4\n")).index() == 0);
}

TEST_CASE("hypre's IJ text is read from one file") {
  check_reading("0 1 0 1\n0 0 4\n0 1 -1\n1 1 5\n1 0 -2\n", unsymmetric);
  check_reading("1 2 1 3\n1 1 4\n2 2 5\n", {{4, 0, 0}, {0, 5, 0}});
  for (const char* text : {"0 1\n0 7.0e+00\n1 -8.0e+00\n", "1 2\n1 7\n2 -8\n"})
    CHECK(column_in_text(text) == sample_rhs);
  CHECK(column_in_text("1 2\n1 7\n2 -8\n", 2) == Column{2, 7, -8});
}

TEST_CASE("hypre's first part brings the others, and a missing one is refused") {
  const Scratch folder;
  const std::string first = folder.write("A.00000", "0 0 0 0\n0 0 4\n0 1 -1\n");
  check_file_refusal(first, "a part of this hypre matrix is missing");
  folder.write("A.00001", "1 0 1 0\n");
  check_file_refusal(folder.write("A.00002", "1 1 1 1\n1 1 5\n1 0 -2\n"),
                     "name the file that ends in .00000");
  const Seen seen = seen_in_file(first);
  CHECK(seen.rows == unsymmetric);
  CHECK(contains(seen.summary, "hypre's IJ text in 3 parts, 2 x 2, 4 entries"));
  folder.write("A.00003", "5 5 5 5\n5 5 1\n");
  check_file_refusal(first, "A.00003: its rows begin at 5");

  folder.write("D.00002", "2 2 2 2\n2 2 1\n");
  check_file_refusal(folder.write("D.00000", "0 0 0 0\n0 0 4\n"), "D.00001: this part is missing");
  const std::string vector = folder.write("b.00000", "0 0\n0 7\n");
  folder.write("b.00001", "1 1\n1 -8\n");
  CHECK(column_in(read_vector(vector)) == sample_rhs);
  folder.write("b.00001", "1 2\n1 -8\n");
  check_refusal([&] { read_vector(vector); }, "b.00001: it is not a whole part");
}

TEST_CASE("a public hypre system from two ranks reads to its known figures") {
  const auto file = shared_matrix("other-formats/beam/b.IJ.00000");
  if (!file) return;
  const Column rhs = column_in(read_vector(*file));
  CHECK(rhs.size() == 459);
  CHECK(length_of(rhs) / 0.00375 == doctest::Approx(1).epsilon(2e-3));
}

TEST_CASE("PETSc's ASCII view is read") {
  const Scratch folder;
  const std::string rows = "row 0: (0, 4.)  (1, -1.) \nrow 1: (0, -2.)  (1, 5.) \n",
                    vector = "Vec Object: 2 MPI processes\n  type: mpi\nProcess [0]\n7.\nProcess [1]\n-8.\n";
  const std::string both = folder.write(
      "both", "Assembled\nMat Object: 2 MPI processes\n  type: mpiaij\n" + rows + vector + "Norm 3\n");
  CHECK(rows_in_file(both) == unsymmetric);
  CHECK(own_rhs(both) == sample_rhs);
  check_reading(rows, unsymmetric);
  check_reading("Mat Object: 1 MPI process\n  type: seqdense\n4.0e+00 -1.0e+00 \n-2.0e+00 5.0e+00 \n",
                unsymmetric);
  check_reading("Mat Object: 1 MPI process\n  type: seqsbaij\nrow 0: (0, 4.)  (1, -1.) \nrow 1: (1, 5.) \n",
                {{4, -1}, {-1, 5}});
  check_reading(
      "Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (1, 4. + 1e-05 i)\nrow 1: (0, 0. - 2. i) (1, 5.) \n",
      {{0, {4, 1e-5}}, {{0, -2}, 5}});
  CHECK(column_in_text(vector) == sample_rhs);
  CHECK(column_in_text("Vec Object: b 1 MPI process\n  type: seq\n0: 7.\n1: -8. - 2. i\n") ==
        Column{7, {-8, -2}});
  check_text_refusal("row 0: (0, 4.) \nrow 2: (1, 5.) \n", "a:2: row 2 does not follow");
  check_text_refusal("row 0: (0, 4.) \nrow 1: (1, 5", "a:2: expected an entry");
}

TEST_CASE("PETSc's MATLAB view is read") {
  const Scratch folder;
  const std::string head = "%Mat Object: 1 MPI process\n%  type: seqaij\n% Size = 2 3 \n% Nonzeros = 2 \n";
  const std::string file = folder.write(
      "a", head +
               "zzz = zeros(3,3);\nzzz = [\n1 1  4.0e+00\n2 2  5.0e+00\n2 3  0.0e+00\n];\n Mat_0x56_0 = "
               "spconvert(zzz);\n"
               "%Vec Object: 1 MPI process\n%  type: seq\nVec_0x56_1 = [\n7.0e+00\n-8.0e+00\n];\n");
  const Seen seen = seen_in_file(file);
  CHECK(seen.rows == Rows{{4, 0, 0}, {0, 5, 0}});
  CHECK(contains(seen.summary, "PETSc's MATLAB view, 2 x 3, 2 entries"));
  CHECK(own_rhs(file) == sample_rhs);
  CHECK(seen_in_text(head + "zzz = zeros(2,4);\nzzz = [\n1 1  4 1\n2 3  5 0\n];\n K = spconvert(zzz);\n", "K")
            .rows == Rows{{{4, 1}, 0, 0}, {0, 0, 5}});
  check_reading("% Size = 2 2 \nM = zeros(2,2);\nM = [\n4 -1 \n-2 5 \n];\n", unsymmetric);
  CHECK(column_in_text("f = [\n7.0e+00 + 1.0e+00i\n-8.0e+00\n];\n") == Column{{7, 1}, -8});
  check_text_refusal(head + "zzz = [\n1 1  4.0e+00\n", "cut short");
  check_text_refusal(head + "zzz = [\n1 1  4.0e+00\n];\n", "fewer entries than declared");
}

}  // namespace
}  // namespace splitlab::test
