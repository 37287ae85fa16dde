#include "reading.hpp"

namespace splitlab::test {
namespace {

TEST_CASE("what PETSc's binary viewer writes is read") {
  const Scratch folder;
  if (shell(folder, "pkg-config --exists PETSc mpi-c").exit_code != 0) return skip("no PETSc");
  folder.write("write.c", R"(
    #include <petscmat.h>
    int main(int count, char** words) {
      PetscInt starts[] = {0, 2, 4}, columns[] = {0, 2, 1, 3};
      PetscScalar values[] = {1.5, -2, 3, 0.25}, entries[] = {7, -8};
      Mat a; Vec b; PetscViewer file;
      PetscInitialize(&count, &words, NULL, NULL);
      MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, 2, 4, starts, columns, values, &a);
      VecCreateSeqWithArray(PETSC_COMM_SELF, 1, 2, entries, &b);
      PetscViewerBinaryOpen(PETSC_COMM_SELF, "system", FILE_MODE_WRITE, &file);
      MatView(a, file); VecView(b, file); PetscViewerDestroy(&file);
      PetscViewerBinaryOpen(PETSC_COMM_SELF, "vector", FILE_MODE_WRITE, &file);
      VecView(b, file); PetscViewerDestroy(&file);
      MatConvert(a, MATDENSE, MAT_INPLACE_MATRIX, &a);
      PetscViewerBinaryOpen(PETSC_COMM_SELF, "dense", FILE_MODE_WRITE, &file);
      PetscViewerPushFormat(file, PETSC_VIEWER_NATIVE);
      MatView(a, file); PetscViewerDestroy(&file);
      return PetscFinalize();
    })");
  const Output output = shell(folder,
                              "cc write.c -o write $(pkg-config --cflags --libs PETSc mpi-c) && "
                              "OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self ./write");
  REQUIRE_MESSAGE(output.exit_code == 0, output.err);
  CHECK(rows_in_file(folder / "system") == sample);
  CHECK(rows_in_file(folder / "dense") == sample);
  CHECK(own_rhs(folder / "system") == sample_rhs);
  for (const char* name : {"system", "vector"}) CHECK(column_in(read_vector(folder / name)) == sample_rhs);
  check_cuts(folder, "system");
}

template <class Number>
std::string big_endian(std::initializer_list<Number> numbers) {
  std::string bytes;
  for (const Number number : numbers) {
    const auto word = std::bit_cast<std::array<char, sizeof(Number)>>(number);
    bytes.append(word.rbegin(), word.rend());
  }
  return bytes;
}

TEST_CASE("the files of a complex PETSc with 64-bit indices are told by their length") {
  std::string bytes = big_endian<std::int64_t>({1211216, 1, 2, 1, 1, 1}) + big_endian<double>({3, -4});
  CHECK(rows_in_text(bytes) == Rows{{0, {3, -4}}});
  bytes[10] = 1;
  check_text_refusal(bytes, "its sizes do not fit its length");
  for (const int length : {-1, 0, 2}) {
    check_text_refusal(
        big_endian({1211216, 2, 2, 2, length, length < 0 ? 3 : 1, 1, 0}) + big_endian<double>({3, 5}),
        "lengths do not sum to its 2 entries");
  }
}

TEST_CASE_TEMPLATE("each PETSc object has scalars of its own kind", Real, double, float) {
  const Scratch folder;
  const std::string pattern = big_endian({1211216, 2, 2, 2, 1, 1, 1, 0}), vector = big_endian({1211214, 2});
  const std::string real_a = pattern + big_endian<Real>({3, 5}), real_b = vector + big_endian<Real>({7, -8}),
                    complex_a = pattern + big_endian<Real>({3, -4, 5, 0}),
                    complex_b = vector + big_endian<Real>({7, 1, -8, 0});
  const std::string mixed = folder.write("mixed", complex_a + complex_b + real_b + real_b);
  CHECK(rows_in_file(mixed) == Rows{{0, {3, -4}}, {5, 0}});
  CHECK(own_rhs(mixed) == Column{{7, 1}, -8});
  CHECK(own_rhs(folder.write("real", real_a + real_b)) == Column{7, -8});
  CHECK(own_rhs(folder.write("complex-b", real_a + complex_b)) == Column{{7, 1}, -8});
  // This is also what a cut in the middle of a complex vector leaves.
  check_text_refusal(complex_a + real_b, "cut short");
}

}  // namespace
}  // namespace splitlab::test
