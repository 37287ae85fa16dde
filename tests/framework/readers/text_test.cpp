#include "reading.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("a table is read as rows or as entries") {
  for (const std::string text :
       {"1.5 0 -2 0\n0 3 0 .25", "1.5, 0, -2, 0\r\n0, 3, 0, 0.25\r\n", "1,5;0;-2;0\n0;3;0;0,25\n",
        "1.5\t0\t-2\t0;\n\n0\t3\t0\t0.25; % two rows\n", "a,b,c,d\n\"1.5\",0,-2,0\n0,3,0,25D-2\n",
        ",0,1,2,3\n0,1.5,0,-2,0\n1,0,3,0,0.25\n", "1 1 1.5\n1 3 -2\n2 2 3\n2 4 0.25\n",
        "row,column,value\n0,0,1.5\n0,2,-2\n1,1,3\n1,3,0.25\n",
        "Col,Row,value\n0,0,1.5\n2,0,-2\n1,1,3\n3,1,0.25\n",
        ",data,i,j\n0,1.5,0,0\n1,-2,0,2\n2,3,1,1\n3,0.25,1,3\n"}) {
    CAPTURE(text);
    CHECK(rows_in_text(text) == sample);
  }
  check_text_refusal(",-2,0,1\n-1,4,3,1\n0,1,5,1\n", "field 1 is empty");
  check_text_refusal("4,(2)\n(1),5\n", "not brackets");
  check_text_refusal("a,b\n1,oops\n3,4\n", "oops");
  check_text_refusal("2 2 3\n1 1 5\n2 1 6\n2 2 7\n", "add the banner");
  CHECK(rows_in_text("2 2 3\n1 1 5\n1 2 6\n2 1 7\n") == Rows{{5, 6}, {7, 0}});
  CHECK(rows_in_text("1 1 1 2\n1 2 0 1\n2 1 3 0\n2 2 1 0\n2 2 1 0\n") == Rows{{{1, 2}, {0, 1}}, {3, 2}});
  CHECK(rows_in_text("1 2 3 4\n2 1 0 0\n1 1 1 1\n2 2 0 5\n")[3] == Column{2, 2, 0, 5});
  CHECK(rows_in_text("1 2 3\n4 -5 6\n7 8 9\n")[1] == Column{4, -5, 6});
}

TEST_CASE("three columns of counts are read as the user chooses") {
  const Scratch folder;
  const std::string file = folder.write("a", "1 1 4\n2 2 5\n3 3 6\n");
  check_file_refusal(file, "choose one with variable=NAME");
  CHECK(rows_in(MatrixFile(file).matrix("triplets")) == diagonal_rows({4, 5, 6}));
  CHECK(rows_in(MatrixFile(file).matrix("dense")) == Rows{{1, 1, 4}, {2, 2, 5}, {3, 3, 6}});
  check_text_refusal("1 0 2.5\n1 1 3.5\n1 2 4\n1 3 6\n1 7 9\n", "ambiguous");
}

TEST_CASE("a spreadsheet's cell that is no number is refused, not taken for a comment or for two cells") {
  check_text_refusal("1,2\n#DIV/0!,4\n5,6\n", "a:2: the value '#DIV/0!' is not a number");
  check_text_refusal("#N/A,#N/A\n1,2\n3,4\n", "a:1: the value '#N/A'");
  check_text_refusal("1;2;#NAME?\n3;4;#NAME?\n", "a:1: the value '#NAME?'");
  check_text_refusal("1 2\n#WERT! 4\n5 6\n", "a:2: the value '#WERT!'");
  check_text_refusal("1,5%\n2,7%\n", "a:1: the value '5%'");
  check_text_refusal("1% 5%\n2% 7%\n", "a:1: the value '1%'");
  check_text_refusal("\"1,000.5\",2\n\"3,000.5\",4\n", "a:1: the value '1,000.5'");
  CHECK(rows_in_text("#TODO!\n#I/O test\n#a/b,c\n1,2% first\n3,4 %\n") == Rows{{1, 2}, {3, 4}});
  CHECK(rows_in_text("\"u, left\",v\n1,2\n3,4\n") == Rows{{1, 2}, {3, 4}});
}

TEST_CASE("a first line may declare the separator") {
  for (const std::string text : {"sep=,\r\n1.5,2\r\n3,4\r\n", "sep=;\nu;v\n1,5;2\n3;4\n",
                                 "\"sep=|\"\n1.5|2\n3|4\n", "sep=\t\nu x\tv\n1.5\t2\n3\t4\n"}) {
    CAPTURE(text);
    CHECK(rows_in_text(text) == Rows{{1.5, 2}, {3, 4}});
  }
  check_text_refusal("1,2\nsep=;\n3;4\n", "a:2:");
  check_text_refusal("sep=,\n", "no numbers");
}

TEST_CASE("a bad table is refused with its line") {
  check_text_refusal("1,2\n3\n", "a:2: this row has 1 fields, but the first has 2");
  check_text_refusal("u,v\nkg,m\n1,2\n3,4\n", "a:2: the value 'kg' is not a number");
  check_text_refusal("1,2,3\n4,,6\n", "a:2: field 2 is empty");
  check_text_refusal("1 2\n3 nan\n", "a:2: the value 'nan' is not a finite number");
  check_text_refusal("1,5 2,5\n3,5 4,5\n", "decimal comma");
  check_text_refusal("1,2;3,4\n", "is not a number");
  check_text_refusal("1 1 1\n2 2 1\n3 3 1\n1e12 1e12 1\n", "over the limit");
  for (const std::string& text : {std::string("Dear reader,\nhello\n"), std::string("\0\1\2\3\4", 5),
                                  std::string("%PDF-1.4\n\xff\xff")})
    check_text_refusal(text, "The formats are Matrix Market, Harwell-Boeing");
}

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
