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
  check_text_refusal("a,b\n1,oops\n3,4\n", "a:2: the value 'oops' is not a number");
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

TEST_CASE("a first line that may be sizes or an entry is named in a warning, with the way to choose") {
  const std::string entries = "1 1 2\n1 2 1\n2 1 1\n2 2 3\n";
  check_reading("2 2 4\n" + entries, {{2, 1}, {1, 3}});
  check_reading("2 2 5\n" + entries, {{2, 1}, {1, 8}}, "may be the sizes, though it would declare 5 entries");
  check_reading("2,2,3\n0,0,2\n0,1,1\n1,0,1\n1,1,3\n", {{2, 1, 0}, {1, 3, 0}, {0, 0, 3}}, "variable=sized");
  CHECK(seen_in_text("2 2 5\n" + entries, "sized").rows == Rows{{2, 1}, {1, 3}});

  const std::string reversed = "2 2 3\n2 1 1\n1 2 1\n1 1 2\n";
  check_reading(reversed, {{2, 1}, {1, 0}},
                "taken for the sizes, but may be an entry; if so, say variable=entries");
  CHECK(seen_in_text(reversed, "entries").rows == Rows{{2, 1}, {1, 3}});
  const Seen confirmed = seen_in_text(reversed, "triplets");
  CHECK(confirmed.rows == Rows{{2, 1}, {1, 0}});
  CHECK(confirmed.warnings == "");
  // Sizes of 2 leave no room for the indices 0 to 2.
  check_reading("2 2 3\n0 0 1\n1 1 2\n2 2 4\n", diagonal_rows({1, 2, 7}));
}

TEST_CASE("CHOLMOD's size line says which triangle is stored") {
  const Number i(0, 1);
  check_reading("2 2 4 0\n1 1 2 0\n1 2 0 1\n2 1 1 0\n2 2 3 0\n", {{2, i}, {1, 3}});
  check_reading("2 2 3 1\n1 1 2 0\n1 2 0 1\n2 2 3 0\n", {{2, i}, {-i, 3}}, "variable=dense");
  check_reading("% from 0\n2 2 3 -1\n0 0 2\n1 0 1\n1 1 3\n", {{2, 1}, {1, 3}});
  check_reading("2 2 3 0\n1 1 2\n2 1 1\n2 2 3\n", {{2, 0}, {1, 3}});
  check_reading("2 3 2 0\n1 1 2\n2 2 3\n", {{2, 0, 0}, {0, 3, 0}});
  check_reading("2 2 3\n1 1 2 0\n1 2 0 1\n2 1 3 0\n", {{2, i}, {3, 0}});
  check_text_refusal("2 2 3 1\n1 1 2\n2 1 1\n2 2 3\n", "the upper triangle is stored, but the other");
  check_text_refusal("2 2 4 -1\n1 1 2\n2 1 1\n2 2 3\n", "declares 4 entries, and 3 follow");
  check_text_refusal("2 2 2 7\n1 1 2\n2 2 3\n", "a:2: this row has 3 fields, but the first has 4");
  check_reading("2 2 5 0\n1 1 2 0\n1 2 0 1\n2 1 1 0\n2 2 3 0\n", {{2, i}, {1, 8}}, "may be the sizes");
  // The first line is the only one in its place, so it may well be an entry.
  check_reading("2 2 4 0\n1 1 1 0\n1 1 1 0\n1 2 0 1\n2 1 1 0\n", {{2, i}, {1, 4}}, "variable=sized");
}

TEST_CASE("the columns of a table go by their names") {
  const Rows matrix = {{4, -1}, {-2, 5}};
  for (const char* text :
       {"index,row,col,value\n0,0,0,4\n1,0,1,-1\n2,1,0,-2\n3,1,1,5\n",
        "row,col,value,abs\n0,0,4,4\n0,1,-1,1\n1,0,-2,2\n1,1,5,5\n",
        "row,col,value,value_err\n0,0,4,1\n0,1,-1,1\n1,0,-2,1\n1,1,5,1\n",
        "row,col,value,imag_err\n0,0,4,1\n0,1,-1,1\n1,0,-2,1\n1,1,5,1\n",
        "Unnamed: 0;Val;Column;Row;note\n7;4;1;1;a\n5;-1;2;1;b c\n3;-2;1;2;\"x\"\n1;5;2;2;d\n",
        "nr row col stiffness\n1 1 1 4\n2 1 2 -1\n3 2 1 -2\n4 2 2 5\n",
        "i j x\n1 1 1 4\n2 1 2 -1\n3 2 1 -2\n4 2 2 5\n", "# j i value\n0 0 4\n1 0 -1\n0 1 -2\n1 1 5\n"})
    check_reading(text, matrix);
  const Rows complex = diagonal_rows({{1, 2}, {3, 4}});
  for (const char* text : {"row,col,imag,real\n0,0,2,1\n1,1,4,3\n", "Im(A),i,Re(A),j\n2,1,1,1\n4,2,3,2\n",
                           "index,row,col,value_im,value_re,abs\n0,0,0,2,1,2.2\n1,1,1,4,3,5\n"})
    check_reading(text, complex);
  check_reading("row,col,p,q\n0,0,1,2\n1,1,3,4\n", complex, "taken for the real and imaginary parts");
  check_reading("row,col,value,q\n0,0,1,2\n1,1,3,4\n", diagonal_rows({1, 3}), "'q' was left out");
  check_reading("i,j,k\n1.5,2,0\n3,4,0\n0,0,1\n", {{1.5, 2, 0}, {3, 4, 0}, {0, 0, 1}});
  check_text_refusal("row,col,k,m,c\n0,0,1,2,3\n", "name that column `value`");
  check_text_refusal("row,col,value\n0,-1,1\n1,1,3\n", "must hold whole numbers");

  check_reading("index,u,v\n0,4,-1\n1,-2,5\n", matrix);
  CHECK(column_in_text("index,f\n0,7\n1,-8\n") == sample_rhs);
  CHECK(column_in_text("index,f\n0,7\n1,-8\n", 2) == sample_rhs);
  check_reading("0,1\n4,-1\n-2,5\n", {{0, 1}, {4, -1}, {-2, 5}}, "if it only numbers the columns");
}

TEST_CASE("a small dense matrix is warned of only if it makes sense as a list of entries") {
  check_reading("2 1 0 0\n1 2 1 0\n0 1 2 1\n0 0 1 2\n", tridiagonal_rows(4, 1, 2, 1));
  check_reading("1 1 2 0\n1 2 0 1\n2 1 1 0\n2 2 3 0\n",
                {{1, 1, 2, 0}, {1, 2, 0, 1}, {2, 1, 1, 0}, {2, 2, 3, 0}}, "variable=triplets");
  // The first line has the form of CHOLMOD's, but the others belie it.
  check_reading("3 3 3 1\n1 2 2 2\n2 3 1 3\n3 3 2 3\n",
                {{3, 3, 3, 1}, {1, 2, 2, 2}, {2, 3, 1, 3}, {3, 3, 2, 3}}, "variable=sized");
  const Rows pascal = {
      {1, 1, 1, 1, 1}, {1, 2, 3, 4, 5}, {1, 3, 6, 10, 15}, {1, 4, 10, 20, 35}, {1, 5, 15, 35, 70}};
  check_reading("1 1 1 1 1\n1 2 3 4 5\n1 3 6 10 15\n1 4 10 20 35\n1 5 15 35 70\n", pascal);
  check_reading("1 1\n1 2\n", {{1, 1}, {1, 2}});
  check_reading("(1,0) (2,1)\n(0,1) (3,0)\n", {{1, {2, 1}}, {{0, 1}, 3}});
  CHECK(column_in_text("3 4 1\n") == Column{3, 4, 1});
}

}  // namespace
}  // namespace splitlab::test
