// CHOLMOD by itself, as the peer of a series: one factorisation, and a solve for each column of a right-hand
// side. It prints the seconds that these take, without reading the files and without any check of the
// answers.
#include <cholmod.h>

#include <chrono>
#include <cstdio>
#include <memory>
#include <string_view>

int main(int argc, char** argv) {
  if (argc != 4) {
    std::fputs("usage: cholmod-steps A.mtx F.mtx supernodal|simplicial\n", stderr);
    return 2;
  }
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = std::string_view(argv[3]) == "supernodal" ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  const File matrix_file(std::fopen(argv[1], "r"), std::fclose),
      rhs_file(std::fopen(argv[2], "r"), std::fclose);
  if (!matrix_file || !rhs_file) return 2;
  cholmod_sparse* a = cholmod_read_sparse(matrix_file.get(), &common);
  const cholmod_dense* f = cholmod_read_dense(rhs_file.get(), &common);
  if (a == nullptr || f == nullptr || a->stype == 0) return 2;

  const auto start = std::chrono::steady_clock::now();
  cholmod_factor* factor = cholmod_analyze(a, &common);
  cholmod_factorize(a, factor, &common);
  cholmod_dense *answer = nullptr, *first_work = nullptr, *second_work = nullptr;
  for (std::size_t k = 0; k < f->ncol; ++k) {
    cholmod_dense column = *f;
    column.ncol = 1;
    column.x = static_cast<double*>(f->x) + k * f->d;
    cholmod_solve2(CHOLMOD_A, factor, &column, nullptr, &answer, nullptr, &first_work, &second_work, &common);
  }
  std::printf("%.6f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  return common.status == CHOLMOD_OK ? 0 : 1;
}
