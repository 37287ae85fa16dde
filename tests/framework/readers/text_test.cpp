#include "reading.hpp"

namespace splitlab::test {
namespace {

std::string harwell_boeing(const std::string& type_and_sizes, const std::string& rest, int rhs_lines = 0) {
  return fmt::format("# any title\n 9 1 1 1 {}\n{} 0\n{}", rhs_lines, type_and_sizes, rest);
}

TEST_CASE("Harwell-Boeing fields are read as Fortran reads them") {
  const std::string pattern = "12345\n1212\n";
  for (const std::string& values :
       {"(4E8.1)\n" + pattern + " 1.5E+00+3.0D+00-2.0E+00 2.5-001\n",
        "(1P,2D8.1)\n" + pattern + " 1.5D+00 3.0D 00\n-2.0D+00 2.5D-01\n",
        "(1P4F5.1)\n" + pattern + " 15.0 30.0-20.0  2.5\n", "(4F4.2)\n" + pattern + " 150 300-200  25\n",
        "(2(1X,ES8.1E2))\n" + pattern + "  1.5E+00  3.0E+00\n -2.0E+00  2.5E-01\n"}) {
    CAPTURE(values);
    CHECK(rows_in_text(harwell_boeing("RRA 2 4 4", "(5I1) (4i1) " + values)) == sample);
  }
}

TEST_CASE("Harwell-Boeing symmetries are expanded") {
  const std::string rest = "(3I2) (3I2) (4F3.0)\n 1 2 2\n 2\n 3. 4.\n";
  CHECK(rows_in_text(harwell_boeing("csa 2 2 1", rest)) == Rows{{0, {3, 4}}, {{3, 4}, 0}});
  CHECK(rows_in_text(harwell_boeing("cha 2 2 1", rest)) == Rows{{0, {3, -4}}, {{3, 4}, 0}});
  CHECK(rows_in_text(harwell_boeing("rza 2 2 1", rest)) == Rows{{0, -3}, {3, 0}});
  CHECK(rows_in_text(harwell_boeing("psa 2 2 1", rest)) == Rows{{0, 1}, {1, 0}});
  check_text_refusal(harwell_boeing("rse 2 2 1", rest), "assemble it first");
  check_text_refusal(harwell_boeing("rua 1 2 1", rest), "a:6: the row index 2 is out of the range 1 to 1");
  check_text_refusal(harwell_boeing("rua 2 2 2", rest), "a:5: the column pointers do not rise");
  check_text_refusal(harwell_boeing("rua 1000000000000 2 1", rest), "over the limit");
  check_text_refusal(harwell_boeing("rua 2 2 1", "(3I2) (3I2) (A8)\n"), "a:4: the Fortran format '(A8)'");
}

TEST_CASE("a Harwell-Boeing file's right-hand sides are read, full or sparse") {
  const Scratch folder;
  const std::string formats = "(3I2) (3I2) (4F3.0) (3F4.0)\n", matrix = " 1 2 3\n 1 2\n 1. 1.\n";
  const std::string full = folder.write(
      "full", harwell_boeing("RUA 2 2 2", formats + "F X 2 0\n" + matrix + "  1.  2.  7.\n -8.\n  9.\n", 3));
  CHECK(own_rhs(full, 2) == sample_rhs);
  check_refusal([&] { own_rhs(full); }, "choose one with rhs_column=1 to 2");
  check_refusal([&] { own_rhs(full, 3); }, "has only 2");
  CHECK(own_rhs(folder.write(
            "sparse", harwell_boeing("RUA 2 2 2", formats + "M 1 1\n" + matrix + " 1 2\n 2\n  5.\n", 3))) ==
        Column{0, 5});
}

TEST_CASE("a damaged Octave text is refused with its line") {
  const std::string head = "# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n1 1 1\n";
  check_text_refusal(head + "\n# name: b\n# type: scalar\n1\n", "fewer entries than declared");
  check_text_refusal(head + "3 1 1\n", "a:7: the row index 3 is out of the range");
  check_text_refusal(head + "2 2 1\n2 1 1\n", "a:8: more entries");
  check_text_refusal("# name: A\n# type: matrix\n# rows: 1e12\n# columns: 1\n1\n", "over the limit");
}

}  // namespace
}  // namespace splitlab::test
