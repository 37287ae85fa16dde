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

TEST_CASE("the files of a complex PETSc with 64-bit indices are told by their length") {
  std::string bytes;
  const auto put = [&](auto number) {
    const auto word = std::bit_cast<std::array<char, 8>>(number);
    bytes.append(word.rbegin(), word.rend());
  };
  for (const std::int64_t integer : {1211216, 1, 2, 1, 1, 1}) put(integer);
  for (const double part : {3, -4}) put(part);
  CHECK(rows_in_text(bytes) == Rows{{0, {3, -4}}});
  bytes[10] = 1;
  check_text_refusal(bytes, "damaged");
}

}  // namespace
}  // namespace splitlab::test
