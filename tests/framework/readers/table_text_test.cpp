#include "reading.hpp"

namespace splitlab::test {
namespace {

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
  check_text_refusal("1,2\nsep=;\n3;4\n", "a:2: this row has 1 fields");
  check_text_refusal("sep=,\n", "no numbers");
}

TEST_CASE("a bad table is refused with its line") {
  check_text_refusal("1,2\n3\n", "a:2: this row has 1 fields, but the first has 2");
  check_text_refusal("u,v\nkg,m\n1,2\n3,4\n", "a:2: the value 'kg' is not a number");
  check_text_refusal("1,2,3\n4,,6\n", "a:2: field 2 is empty");
  check_text_refusal("1 2\n3 nan\n", "a:2: the value 'nan' is not a finite number");
  check_text_refusal("1,5 2,5\n3,5 4,5\n", "decimal comma");
  check_text_refusal("1,2;3,4\n", "the value '1,2' is not a number");
  check_text_refusal("1 1 1\n2 2 1\n3 3 1\n1e12 1e12 1\n", "over the limit");
  for (const std::string& text : {std::string("Dear reader,\nhello\n"), std::string("\0\1\2\3\4", 5),
                                  std::string("%PDF-1.4\n\xff\xff")})
    check_text_refusal(text, "The formats are Matrix Market, Harwell-Boeing");
}

TEST_CASE("a failed formula alone on its line is refused") {
  for (const std::string cell : {"#DIV/0!", "#N/A", "#WERT!", "#NV", "#¡VALOR!", "1.#INF"}) {
    check_text_refusal("1\n" + cell + "\n3\n", "a:2: the value");
    check_text_refusal(cell + "\n2\n3\n", "a:1: the value");
  }
  check_text_refusal("1 2 #REF!\n3 4 #REF!\n", "a:1: the value '#REF!'");
  CHECK(column_in_text("7\n#TODO!\n#N/A cells were removed\n-8\n") == sample_rhs);
}

TEST_CASE("a file has one decimal mark") {
  check_text_refusal("500;-250;0\n-250;2.000;-500,5\n0;-500,5;1.500\n", "a:2: '-500,5' and '2.000'");
  check_reading("1,5;2\n3;4.5\n", {{1.5, 2}, {3, 4.5}}, "different decimal marks");
  check_text_refusal("1,500;2\n3;4.5\n", "different decimal marks");
  for (const char* text : {"4\t-1\n2,5\t3\n", "\"4\",\"-1\"\n\"2,5\",\"3\"\n", "4;-1\n2.5;3\n"})
    check_reading(text, {{4, -1}, {2.5, 3}});
  check_reading("2.000;-5\n-5;1.500\n", {{2, -5}, {-5, 1.5}}, "if it separates thousands");
  check_reading("2,000;-5,000\n-5,000;1,500\n", {{2, -5}, {-5, 1.5}});
  check_text_refusal("2,000\t-5\n-5\t1,500\n", "a:1: the value '2,000' may have");
}

TEST_CASE("a blank cell between tabs is refused, and tabs that line up the columns are not") {
  check_text_refusal("4\t\t1\t2\n1\t4\t\t2\n\t1\t4\t2\n2\t1\t4\t\n", "a:1: field 2 is empty");
  check_text_refusal("4\t\t1\t2\n1\t4\t\t2\n\t1\t4\t2\n2\t1\t4\n", "a:1: field 2 is empty");
  check_text_refusal("\t1.5\t2\n3\t\t4\n", "a:1: field 1 is empty");
  check_text_refusal("4\t\n\t5\n", "a:2: field 1 is empty");
  check_text_refusal("u\tv\tw\n4\t\t1\n1\t4\t\n\t1\t4\n", "a:2: field 2 is empty");
  for (const char* text : {"\t1.5\t\t2\t\n\t3\t\t4\t\n", "\t1.5 2\n3 4\n"})
    check_reading(text, {{1.5, 2}, {3, 4}});
  check_reading("1\t\t2.50000000\t3\n4.50000000\t5\t\t6\n", {{1, 2.5, 3}, {4.5, 5, 6}}, "was passed over");
  check_reading("1.5000000\t2\n3\t\t4\n", {{1.5, 2}, {3, 4}}, "a:2: field 2 is empty and was passed over");
}

TEST_CASE("titles, headers and labels are skipped") {
  for (const std::string text :
       {"\t0\t1\t2\n0\t1\t2\t3\n1\t2\t5\t6\n2\t3\t6\t9\n",
        "\tu\tv x\tw\n5\t1\t2\t3\n7\t2\t5\t6\n9\t3\t6\t9\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 3\n\"2\" 2 5 6\n\"3\" 3 6 9\n",
        "V1 V2 V3\n1 1 2 3\n2 2 5 6\n3 3 6 9\n", "u v w\n1 1 2 3\n2 2 5 6\n3 3 6 9\n",
        "\"1\" 1 2 3\n\"2\" 2 5 6\n\"3\" 3 6 9\n", "node,u,v,w\nleft,1,2,3\nmiddle,2,5,6\nright,3,6,9\n"}) {
    CAPTURE(text);
    // The first two columns are counts, so only a table of four columns can be read without being asked.
    const bool has_number_column = text[0] == 'u' || text.starts_with("\"1");
    CHECK(seen_in_text(text, has_number_column ? "" : "dense").rows == Rows{{1, 2, 3}, {2, 5, 6}, {3, 6, 9}});
  }
  for (const char* text :
       {"Stiffness matrix\nu,v\n1.5,2\n3,4\n", "Run 3, 2024-01-05;;\n;;\nu;v\n1,5;2\n3;4\n",
        "Table 1\nu v\n1.5 2\n3 4\n", "2D Laplacian, order 2\n\n1.5\t2\n3\t4\n", "Title\n1.5 2\n3 4\n",
        "2024-01-05\nu,v\n1.5,2\n3,4\n", "Run 3 12 2024\nu v\n1.5 2\n3 4\n",
        "Stiffness matrix, first run\nu,v\n1.5,2\n3,4\n", "\"Title\",\"\"\nu,v\n1.5,2\n3,4\n", "1.5|2\n3|4\n",
        "index,0,1\n7,1.5,2\n4,3,4\n"})
    check_reading(text, {{1.5, 2}, {3, 4}});
  check_reading("My matrix\n1 2 -3\n2 -5 6\n3 6 9\n", {{1, 2, -3}, {2, -5, 6}, {3, 6, 9}}, "variable=values");
  check_reading("Exported\ncol,row,value\n0,0,4\n1,0,-1\n0,1,2\n", {{4, -1}, {2, 0}});
  for (const char* text : {"\t0\n0\t7\n1\t-8\n", "\"x\"\n\"1\" 7\n\"2\" -8\n", "Load case 1\n7\n-8\n"})
    CHECK(column_in_text(text) == sample_rhs);
}

TEST_CASE("a flawed first row is not skipped as a title") {
  check_text_refusal("oops,2\n3,4\n5,6\n", "a:1: the value 'oops'");
  check_text_refusal("u,v\nn/a,2\n3,4\n", "a:2: the value 'n/a' is not a number");
  check_text_refusal("u,v,w\n1,2,\n3,4,\n", "a:2: field 3 is empty");
  check_text_refusal("row col value\n1 1\n2 2\n", "a:2: field 3 is empty");
  check_text_refusal("\t1\t2\n3\t4\t5\n6\t7\t8\n", "if a blank cell is a zero");
  check_text_refusal("1 oops\n3 4\n5 6\n", "a:1: the value 'oops'");
  check_text_refusal("u v\nNA NA\n3 4\n5 6\n", "a:2: the value 'NA'");
  check_text_refusal("u,v\n1,oops\n3,oops\n", "a:2: the value 'oops'");
  check_text_refusal("$1,$2\n$3,$4\n5,6\n", "not a Matrix Market file");
  check_reading("\u22121,\u22122\n3,4\n", {{-1, -2}, {3, 4}});
}

TEST_CASE("a complex number may have blanks in it, as Julia writes it") {
  for (const char* text : {"4.0 + 0.0im\t1.0e-2 - 2.0im\n-3.0 + 1.0e2im\t0.0 - 0.5im\n",
                           "4.0 + 0.0im,1.0e-2 - 2.0im\n-3.0 + 1.0e2im,0.0 - 0.5im\n",
                           " 4.0+0.0im  0.01-2.0im\n-3.0+100.0im 0.0-0.5im\n", "4;0,01-2i\n-3+100i;-0,5i\n"})
    check_reading(text, {{4, {0.01, -2}}, {{-3, 100}, {0, -0.5}}});
  CHECK(column_in_text("1.0 + 2.0im\n3.0f0 - 40.0f-1im\n") == Column{{1, 2}, {3, -4}});
}

TEST_CASE("what pandas writes is read") {
  const Scratch folder;
  if (!run_python(folder, "pandas", R"(
import numpy as np, pandas as pd
A = np.array([[1.5, 0, -2, 0], [0, 3, 0, 0.25]])
row, col = A.nonzero()
entries = pd.DataFrame(dict(value=A[row, col], col=col, row=row))
for k, frame in enumerate([pd.DataFrame(A), pd.DataFrame(A, index=["p", "q"], columns=list("abcd")), entries]):
    for n, form in enumerate([{}, dict(sep="\t"), dict(sep=";", decimal=","), dict(index_label="index")]):
        frame.to_csv(f"table-{k}{n}", **form)
)"))
    return;
  for (const int frame : {0, 1, 2}) {
    for (const int form : {0, 1, 2, 3}) {
      const std::string name = fmt::format("table-{}{}", frame, form);
      CHECK_MESSAGE(rows_in_file(folder / name) == sample, folder.read(name));
    }
  }
}

}  // namespace
}  // namespace splitlab::test
