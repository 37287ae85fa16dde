#include <doctest/doctest.h>

#include <cstring>

#include <splitlab/core/errors.hpp>
#include <splitlab/linalg/files.hpp>

#include "reading.hpp"

namespace splitlab {
namespace {

using test::Rows, test::rows_in_file, test::rows_in_text;

std::string matrix_text(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }

template <class Read>
std::string refusal_by(Read read, const std::string& text) {
  try {
    read(test::Scratch().write("a.mtx", text));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

template <class T>
bool same_bits(const T* a, const T* b, std::size_t count) {
  return std::memcmp(static_cast<const void*>(a), static_cast<const void*>(b), count * sizeof(T)) == 0;
}

TEST_CASE("Matrix Market symmetries are expanded") {
  const Complex i(0, 1);
  const std::vector<std::pair<std::string, Rows>> cases = {
      {"coordinate real skew-symmetric\n2 2 1\n2 1 3\n", {{0, -3}, {3, 0}}},
      {"array real skew-symmetric\n3 3\n1\n2\n3\n", {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}},
      {"array real skew-symmetric\n1 1\n", {{0}}},
      {"coordinate real symmetric\n2 2 2\n1 1 5\n2 1 3\n", {{5, 3}, {3, 0}}},
      {"coordinate real symmetric\n2 2 2\n1 1 5\n1 2 3\n", {{5, 3}, {3, 0}}},
      {"coordinate real symmetric\n3 3 2\n2 1 5\n2 3 3\n", {{0, 5, 0}, {5, 0, 3}, {0, 3, 0}}},
      {"coordinate complex hermitian\n2 2 2\n1 1 5 0\n2 1 0 1\n", {{5, -i}, {i, 0}}},
      {"coordinate complex symmetric\n2 2 2\n1 1 0 1\n2 1 0 1\n", {{i, i}, {i, 0}}},
      {"array complex hermitian\n2 2\n1 0\n0 1\n2 0\n", {{1, -i}, {i, 2}}},
      {"array integer general\n2 3\n1\n2\n3\n4\n5\n6\n", {{1, 3, 5}, {2, 4, 6}}},
      {"coordinate pattern symmetric\n2 2 1\n2 1\n", {{0, 1}, {1, 0}}},
      {"coordinate real general\n1 1 2\n1 1 2\n1 1 0.5\n", {{2.5}}},
      {"coordinate real general\n1 2 1\n1.0 2.000e+00 7\n", {{0, 7}}},
  };
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    CHECK(rows_in_text(matrix_text(entry.first)) == entry.second);
  }
}

TEST_CASE("Matrix Market numbers are read as C and Fortran write them") {
  const std::vector<std::pair<std::string, double>> cases = {
      {"1.5D-02", 0.015}, {"+1.5", 1.5},          {"1.", 1},     {".5", 0.5},        {"1E+003", 1000},
      {"-.5d1", -5},      {"0.15-101", 1.5e-102}, {"1e-400", 0}, {"5e-324", 5e-324}, {"2 % two", 2}};
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    CHECK(rows_in_text(matrix_text("array real general\n1 1\n" + entry.first))[0][0] == entry.second);
  }
}

TEST_CASE("a matrix is the same however its file was saved") {
  const test::Scratch folder;
  folder.write("clean", matrix_text("coordinate real general\n% \xcc\xe0\xf2\n2 2 2\n1 1 1.5\n2 1 -2\n"));
  for (const std::string filter :
       {"sed G", "tr ' ' '\\t'", "sed 's/^/  /'", "sed 's/$/\\r/'", "tr '\\n' '\\r'", "tr a-z A-Z",
        "head -c -1", "gzip", "sed '1s/^/\\xef\\xbb\\xbf/'", "iconv -f CP1251 -t UTF-16",
        "iconv -f CP1251 -t UTF-16BE"}) {
    CAPTURE(filter);
    REQUIRE(test::shell(folder, "LC_ALL=C " + filter + " <clean >'saved as.mtx'").exit_code == 0);
    CHECK(rows_in_file(folder / "saved as.mtx") == Rows{{1.5, 0}, {-2, 0}});
  }
}

TEST_CASE("a vector is the same in every layout") {
  for (const std::string& text :
       std::vector<std::string>{matrix_text("array real general\n3 1\n1\n2\n0\n"),
                                matrix_text("array real general\n1 3\n1\n2\n0\n"),
                                matrix_text("coordinate real general\n3 1 3\n2 1 1.5\n1 1 1\n2 1 0.5\n"),
                                "%%MatrixMarket vector array real general\n3\n1\n2\n0\n",
                                "%%MatrixMarket vector coordinate real general\n3 2\n1 1\n2 2\n", "1\n2\n0",
                                "# f\r\n1\r\n\r\n2\r\n0\r\n"}) {
    CAPTURE(text);
    const auto vector = std::get<Vector<double>>(read_vector(test::Scratch().write("f", text)));
    CHECK(std::vector<double>(vector.begin(), vector.end()) == std::vector<double>{1, 2, 0});
  }
}

TEST_CASE("a bad matrix file is refused with its line and the cause") {
  const std::string general = "coordinate real general\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {general + "2 2 2\n1 1 1\n", "a.mtx:3: fewer entries than declared"},
      {general + "2 2 1\n1 1 1\n\n2 2 1\n", "a.mtx:5: more entries than the 1 declared"},
      {general + "2 2 1\r\n0 1 1\r\n", "a.mtx:3: the row index 0 is out of the range 1 to 2"},
      {general + "2 2 1\r1 3 1\r", "a.mtx:3: the column index 3 is out of the range"},
      {general + "2 2 1\n1.5 1 1\n", "a.mtx:3: the row index 1.5 is not a whole number"},
      {general + "2 2 1\n1 1 NaN\n", "a.mtx:3: the value 'NaN' is not a finite number"},
      {general + "2 2 1\n1 1 1e999\n", "a.mtx:3: the value '1e999' is outside the range"},
      {general + "2 2 1\n1 1 1,5\n", "a.mtx:3: the value '1,5' is not a number; write a decimal point"},
      {general + "2 2 1\n1 1 1-2\n", "a.mtx:3: the value '1-2' is not a number"},
      {general + "2 2 2\n1 1\n2 2 1\n", "a.mtx:3: the line ends before its value"},
      {general + "2 2 1\n1 1 1 2\n", "a.mtx:3: '2' follows the entry"},
      {general + "1 1 2\n1 1 1e308\n1 1 1e308\n", "the sum of repeated entries"},
      {general + "0 0 0\n", "a.mtx:2: the matrix is empty"},
      {general + "-2 2 0\n", "a.mtx:2: the number of rows, -2, is not a count"},
      {general, "a.mtx:1: the file ends before its size line"},
      {"coordinate real symmetric\n2 2 2\n2 1 3\n1 2 3\n", "a.mtx:4: both (1, 2) and (2, 1) are stored"},
      {"coordinate real symmetric\n2 3 0\n", "a.mtx:2: a matrix with a symmetry must be square"},
      {"coordinate real skew-symmetric\n2 2 1\n1 1 3\n", "a.mtx:3: the diagonal of a skew-symmetric"},
      {"coordinate complex hermitian\n2 2 1\n1 1 3 1\n", "a.mtx:3: the diagonal of a Hermitian"},
      {"coordinate real symetric\n", "did you mean 'symmetric'"},
      {"coordinate real\n", "a.mtx:1: the banner lacks its symmetry"},
  };
  for (const auto& entry : cases) {
    const std::string refusal = refusal_by(read_matrix, matrix_text(entry.first));
    CAPTURE(refusal);
    CHECK(test::contains(refusal, entry.second));
  }
  CHECK(test::contains(refusal_by(read_matrix, ""), "the file is empty"));
  CHECK(test::contains(refusal_by(read_matrix, "some words\n"), "not a Matrix Market file"));
  CHECK(test::contains(refusal_by(read_vector, "1\n2 3\n"), "a.mtx:2: this row has 2 fields"));
  CHECK(test::contains(refusal_by(read_vector, matrix_text(general + "2 2 0\n")), "expected a vector"));
  CHECK(test::contains(refusal_by(read_vector_as<double>, matrix_text("array complex general\n1 1\n1 1\n")),
                       "complex numbers"));
}

TEST_CASE("a size line is not taken at its word") {
  for (const std::string sizes :
       {"coordinate real general\n1000000000000 1 1", "coordinate real general\n2 2 1e12",
        "coordinate real general\n99999999999999999999999 1 1", "array real general\n1000000 1000000"}) {
    CAPTURE(sizes);
    CHECK(test::contains(refusal_by(read_matrix, matrix_text(sizes + "\n1 1 1\n")), "limit of 2147483647"));
  }
  CHECK(
      test::contains(refusal_by(read_matrix, matrix_text("coordinate real general\n2 2 2000000000\n1 1 1\n")),
                     "fewer entries"));
}

TEST_CASE_TEMPLATE("written matrices and vectors read back to the same bits", T, double, Complex) {
  Vector<T> values = random_vector<T>(6000);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] *= std::pow(10.0, static_cast<int>(i % 630) - 322);
  values[0] = -T(0);
  values[1] = std::numeric_limits<double>::max();
  const auto matrix = Sparse<T>::diagonal_matrix(values);
  const test::Scratch folder;
  for (const std::string name : {"a.mtx", "a.mtx.gz"}) {
    write_vector(folder / name, values);
    const auto vector = std::get<Vector<T>>(read_vector(folder / name));
    REQUIRE(vector.size() == values.size());
    CHECK(same_bits(vector.memptr(), values.memptr(), values.size()));
    write_matrix(folder / name, matrix);
    const auto again = std::get<Sparse<T>>(read_matrix(folder / name));
    REQUIRE(again.indices() == matrix.indices());
    CHECK(same_bits(again.values().data(), matrix.values().data(), matrix.values().size()));
  }
  CHECK(test::shell(folder, "gzip --test a.mtx.gz").exit_code == 0);
  CHECK_THROWS_AS(write_vector(folder / "absent/f.mtx", values), InputError);
  CHECK_THROWS_AS(write_vector("/dev/full", values), InputError);
}

}  // namespace
}  // namespace splitlab
